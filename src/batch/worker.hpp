#pragma once

#include <sys/types.h>

#include <optional>
#include <string>

#include "base/descriptor.hpp"
#include "batch/pool.hpp"

namespace texrender {

/// A forked process that does tasks, as its parent sees it. It answers once when it has started, with text if
/// there is room for all workers, and once for each task.
class Worker {
public:
  struct Answer {
    ExitCode code = ExitCode::Done;
    std::string text;  ///< The reply, or the message of an Error.
  };

  explicit Worker(const PoolPlan& plan);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() { stop(); }

  int process_id() const { return process_id_; }
  /// Readable when there is an answer, or the process has died.
  int socket() const { return socket_.get(); }

  void assign(std::size_t task);
  /// Nothing if the process has died.
  std::optional<Answer> receive();
  /// Ends the process if it still runs, and says how it ended.
  std::string stop();

private:
  Descriptor socket_;
  pid_t process_id_ = 0;
  bool stopped_ = false;
};

}  // namespace texrender
