#pragma once

#include <sys/types.h>

#include <optional>
#include <string>
#include <vector>

#include "base/spool.hpp"

namespace texrender {

/// Another program, found on the PATH. It is killed if it outlives this object.
class Process {
public:
  /// The `descriptors` become the child's 0, 1, 2 and so on; a -1 stands for a log file. If it cannot be started,
  /// the error is made of `need`, the cause and `remedy`.
  Process(std::vector<std::string> arguments, const std::vector<int>& descriptors, std::string_view need,
          std::string_view remedy);
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  /// Whether it ended well; nothing if it was killed after that many seconds.
  std::optional<bool> wait(std::optional<double> seconds = {});
  /// The end of its log.
  std::string last_words() const;

private:
  Spool log_;
  pid_t id_ = 0;
};

}  // namespace texrender
