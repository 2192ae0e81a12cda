#pragma once

#include <poll.h>

#include <cerrno>

namespace texrender {

/// Whether the read or write that has just failed should be tried again. If the parent process has left the
/// descriptor non-blocking, this waits for `event`.
inline bool should_retry(int descriptor, short event) {
  if (errno != EAGAIN) return errno == EINTR;
  pollfd waiting{descriptor, event, 0};
  return poll(&waiting, 1, -1) >= 0 || errno == EINTR;
}

}  // namespace texrender
