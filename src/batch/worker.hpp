#pragma once

#include <sys/types.h>

#include <functional>
#include <optional>
#include <string>

#include "base/descriptor.hpp"
#include "base/error.hpp"

namespace texrender {

/// A forked process, as its parent sees it. It answers each task that it is given, and dies with its parent.
class Worker {
public:
  struct Answer {
    ExitCode code = ExitCode::Done;
    std::string text;  ///< The reply, or the message of an Error.
  };

  /// No other thread may be running. `work` runs in the new process, and returns the reply to a task.
  explicit Worker(const std::function<std::string(const std::string& task)>& work);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() { stop(); }

  int process_id() const { return process_id_; }
  /// Readable when there is an answer, or the process has died.
  int socket() const { return socket_.get(); }

  void assign(const std::string& task);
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
