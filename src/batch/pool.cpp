#include "batch/pool.hpp"

#include <poll.h>
#include <sys/signalfd.h>

#include <algorithm>
#include <cmath>
#include <csignal>
#include <memory>
#include <vector>

#include "base/stopwatch.hpp"
#include "batch/worker.hpp"

namespace texrender {
namespace {

/// Turns the signals that ask a program to end into input, for as long as it lives.
class Interruptions {
public:
  Interruptions() {
    sigset_t wanted;
    sigemptyset(&wanted);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
      struct sigaction action{};
      sigaction(signal, nullptr, &action);
      if (action.sa_handler != SIG_IGN) sigaddset(&wanted, signal);  // as under nohup
    }
    input_ = Descriptor(signalfd(-1, &wanted, SFD_NONBLOCK | SFD_CLOEXEC));
    sigprocmask(SIG_BLOCK, input_ ? &wanted : nullptr, &before_);
  }
  Interruptions(const Interruptions&) = delete;
  Interruptions& operator=(const Interruptions&) = delete;
  ~Interruptions() { sigprocmask(SIG_SETMASK, &before_, nullptr); }

  int descriptor() const { return input_.get(); }

  void throw_if_any() const {
    signalfd_siginfo signal{};
    if (read(input_.get(), &signal, sizeof signal) > 0) throw Interrupted(static_cast<int>(signal.ssi_signo));
  }

private:
  sigset_t before_{};
  Descriptor input_;
};

class Pool {
public:
  explicit Pool(const PoolPlan& plan) : plan_(plan) {}
  Pool(const Pool&) = delete;
  Pool& operator=(const Pool&) = delete;
  ~Pool() {
    for (Slot& slot : slots_) stop_worker(slot);
  }

  void run() {
    slots_wanted_ = std::min(plan_.workers, plan_.first_workers.value_or(plan_.workers));
    while (finished_ < plan_.tasks) {
      while (slots_.size() < std::min(slots_wanted_, plan_.tasks)) start_worker(slots_.emplace_back());
      const std::vector<pollfd> events = wait();
      const double now = seconds_now();
      interruptions_.throw_if_any();
      for (std::size_t i = 0; i < slots_.size(); ++i) {
        if (events[i].revents != 0) {
          take_answer(slots_[i]);
        } else if (now >= deadline(slots_[i])) {
          time_out(slots_[i]);
        }
      }
    }
  }

private:
  /// A worker with no task is starting. One that is needed no more leaves its slot empty.
  struct Slot {
    std::unique_ptr<Worker> worker;
    std::optional<std::size_t> task;
    double since = 0;
  };

  double deadline(const Slot& slot) const {
    constexpr double least_seconds_to_start = 60;
    if (!slot.worker || !plan_.timeout) return HUGE_VAL;
    return slot.since + (slot.task ? *plan_.timeout : std::max(*plan_.timeout, least_seconds_to_start));
  }

  std::vector<pollfd> wait() const {
    std::vector<pollfd> events;
    double seconds = 3600;
    for (const Slot& slot : slots_) {
      events.push_back({.fd = slot.worker ? slot.worker->socket() : -1, .events = POLLIN});
      seconds = std::clamp(deadline(slot) - seconds_now(), 0.0, seconds);
    }
    events.push_back({.fd = interruptions_.descriptor(), .events = POLLIN});
    poll(events.data(), events.size(), static_cast<int>(std::ceil(seconds * 1000)));
    return events;
  }

  /// A worker's first task is "start", which it answers with "room" if there is room for all workers.
  void start_worker(Slot& slot) {
    if (next_task_ >= plan_.tasks) return;
    const auto answer = [this, work = Work()](const std::string& task) mutable {
      if (work) return work(std::stoull(task));
      work = plan_.start_worker();
      return std::string(plan_.has_room_for_all && plan_.has_room_for_all() ? "room" : "");
    };
    slot = {std::make_unique<Worker>(answer), std::nullopt, seconds_now()};
    slot.worker->assign("start");
  }

  void stop_worker(Slot& slot) {
    if (!slot.worker) return;
    slot.worker->stop();
    if (slot.task && plan_.clean_up) plan_.clean_up(*slot.task, slot.worker->process_id());
    slot = {};
  }

  void take_answer(Slot& slot) {
    auto answer = slot.worker->receive();
    if (!answer) return fail_worker(slot, machine_error("the rendering process crashed ({})", slot.worker->stop()));
    if (answer->code != ExitCode::Done) return fail_worker(slot, Error(answer->code, answer->text));

    const std::optional<std::size_t> task = std::exchange(slot.task, std::nullopt);
    const double seconds = seconds_now() - slot.since;
    if (!task && !answer->text.empty()) slots_wanted_ = plan_.workers;
    if (next_task_ < plan_.tasks) {
      slot.task = next_task_;
      slot.since = seconds_now();
      slot.worker->assign(std::to_string(next_task_++));
    } else {
      stop_worker(slot);
    }
    if (task) finish({.task = *task, .reply = std::move(answer->text), .seconds = seconds});
  }

  void time_out(Slot& slot) {
    fail_worker(slot, slot.task ? machine_error("timed out after {} s (--timeout)", plan_.timeout.value_or(0))
                                : machine_error("timed out while starting the driver"));
  }

  /// A worker that could not start is not replaced, as the next would fare no better.
  void fail_worker(Slot& slot, const Error& cause) {
    const std::optional<std::size_t> task = slot.task;
    const double seconds = seconds_now() - slot.since;
    stop_worker(slot);
    if (task) {
      finish({.task = *task, .failure = cause, .seconds = seconds});
      start_worker(slot);
    } else if (std::none_of(slots_.begin(), slots_.end(), [](const Slot& other) { return bool(other.worker); })) {
      if (finished_ == 0) throw Error(cause);
      while (next_task_ < plan_.tasks) finish({.task = next_task_++, .failure = cause});
    }
  }

  void finish(const Outcome& outcome) {
    ++finished_;
    plan_.on_outcome(outcome);
  }

  const PoolPlan& plan_;
  Interruptions interruptions_;
  std::vector<Slot> slots_;
  std::size_t slots_wanted_ = 0;
  std::size_t next_task_ = 0;
  std::size_t finished_ = 0;
};

}  // namespace

void run_pool(const PoolPlan& plan) {
  Pool(plan).run();
}

}  // namespace texrender
