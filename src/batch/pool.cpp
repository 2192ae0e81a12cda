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
      struct sigaction action {};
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
    for (Seat& seat : seats_) dismiss(seat);
  }

  void run() {
    seats_wanted_ = std::min(plan_.workers, plan_.first_workers.value_or(plan_.workers));
    while (finished_ < plan_.tasks) {
      while (seats_.size() < std::min(seats_wanted_, plan_.tasks)) hire(seats_.emplace_back());
      const std::vector<pollfd> events = wait();
      const double now = seconds_now();
      interruptions_.throw_if_any();
      for (std::size_t i = 0; i < seats_.size(); ++i) {
        if (events[i].revents != 0) {
          hear(seats_[i]);
        } else if (now >= deadline(seats_[i])) {
          time_out(seats_[i]);
        }
      }
    }
  }

private:
  /// A worker with no task is starting. One that is needed no more leaves its seat empty.
  struct Seat {
    std::unique_ptr<Worker> worker;
    std::optional<std::size_t> task;
    double since = 0;
  };

  double deadline(const Seat& seat) const {
    constexpr double least_seconds_to_start = 60;
    if (!seat.worker || !plan_.timeout) return HUGE_VAL;
    return seat.since + (seat.task ? *plan_.timeout : std::max(*plan_.timeout, least_seconds_to_start));
  }

  std::vector<pollfd> wait() const {
    std::vector<pollfd> events;
    double seconds = 3600;
    for (const Seat& seat : seats_) {
      events.push_back({.fd = seat.worker ? seat.worker->socket() : -1, .events = POLLIN});
      seconds = std::clamp(deadline(seat) - seconds_now(), 0.0, seconds);
    }
    events.push_back({.fd = interruptions_.descriptor(), .events = POLLIN});
    poll(events.data(), events.size(), static_cast<int>(std::ceil(seconds * 1000)));
    return events;
  }

  void hire(Seat& seat) {
    if (next_task_ < plan_.tasks) seat = {std::make_unique<Worker>(plan_), std::nullopt, seconds_now()};
  }

  void dismiss(Seat& seat) {
    if (!seat.worker) return;
    seat.worker->stop();
    if (seat.task && plan_.clean_up) plan_.clean_up(*seat.task, seat.worker->process_id());
    seat = {};
  }

  void hear(Seat& seat) {
    auto answer = seat.worker->receive();
    if (!answer) return lose(seat, machine_error("the rendering process crashed ({})", seat.worker->stop()));
    if (answer->code != ExitCode::Done) return lose(seat, Error(answer->code, answer->text));

    const std::optional<std::size_t> task = std::exchange(seat.task, std::nullopt);
    const double seconds = seconds_now() - seat.since;
    if (!task && !answer->text.empty()) seats_wanted_ = plan_.workers;
    if (next_task_ < plan_.tasks) {
      seat.task = next_task_;
      seat.since = seconds_now();
      seat.worker->assign(next_task_++);
    } else {
      dismiss(seat);
    }
    if (task) finish({.task = *task, .reply = std::move(answer->text), .seconds = seconds});
  }

  void time_out(Seat& seat) {
    lose(seat, seat.task ? machine_error("timed out after {} s (--timeout)", plan_.timeout.value_or(0))
                         : machine_error("timed out while starting the driver"));
  }

  /// A worker that could not start is not replaced, as the next would fare no better.
  void lose(Seat& seat, const Error& cause) {
    const std::optional<std::size_t> task = seat.task;
    const double seconds = seconds_now() - seat.since;
    dismiss(seat);
    if (task) {
      finish({.task = *task, .failure = cause, .seconds = seconds});
      hire(seat);
    } else if (std::none_of(seats_.begin(), seats_.end(), [](const Seat& other) { return bool(other.worker); })) {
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
  std::vector<Seat> seats_;
  std::size_t seats_wanted_ = 0;
  std::size_t next_task_ = 0;
  std::size_t finished_ = 0;
};

}  // namespace

void run_pool(const PoolPlan& plan) {
  Pool(plan).run();
}

}  // namespace texrender
