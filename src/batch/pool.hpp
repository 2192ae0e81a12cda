#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <string>

#include "base/error.hpp"

namespace texrender {

/// Does one task in a worker process, and returns the reply for the parent.
using Work = std::function<std::string(std::size_t task)>;

struct Outcome {
  std::size_t task = 0;
  std::string reply;
  std::optional<Error> failure;  ///< The work threw, crashed or ran out of time.
  double seconds = 0;
};

/// Numbered tasks for long-lived child processes. A worker that throws, crashes or runs out of time is replaced.
struct PoolPlan {
  std::size_t tasks = 0;
  int workers = 1;
  std::optional<double> timeout;  ///< Seconds for each task.
  /// Runs once in each worker. What it throws ends the whole run, if no worker is left.
  std::function<Work()> start_worker;
  /// If set, only so many workers start at once. The others follow if `has_room_for_all` says so, which runs in a
  /// worker that has started.
  std::optional<int> first_workers;
  std::function<bool()> has_room_for_all;
  /// Runs in the parent, in the order in which tasks end.
  std::function<void(const Outcome&)> on_outcome;
  /// Runs in the parent once a worker has died in the middle of a task. Optional.
  std::function<void(std::size_t task, int process_id)> clean_up;
};

/// A signal such as Ctrl-C stopped the run, and the workers are gone.
class Interrupted : public Error {
public:
  explicit Interrupted(int signal_number) : Error(ExitCode::MachineFailed, "interrupted"), signal_(signal_number) {}

  int signal() const { return signal_; }

private:
  int signal_;
};

/// Forks, so no other thread may be running. The workers die with this process.
void run_pool(const PoolPlan& plan);

}  // namespace texrender
