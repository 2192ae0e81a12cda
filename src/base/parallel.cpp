#include "base/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <future>
#include <mutex>
#include <system_error>
#include <thread>
#include <vector>

#include "base/machine.hpp"

namespace texrender {
namespace {

int& most_threads() {
  static int count = available_cores();
  return count;
}

std::atomic<int>& idle_threads() {
  static std::atomic<int> count = most_threads() - 1;
  return count;
}

bool claim_thread() {
  int idle = idle_threads().load();
  while (idle > 0) {
    if (idle_threads().compare_exchange_weak(idle, idle - 1)) return true;
  }
  return false;
}

}  // namespace

void limit_threads(int count) {
  idle_threads() += count - most_threads();
  most_threads() = count;
}

int thread_limit() {
  return most_threads();
}

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) {
  std::atomic<std::size_t> next = 0;
  std::mutex failure_mutex;
  std::exception_ptr failure;
  std::size_t failed_index = count;
  const auto work_on_next = [&] {
    const std::size_t index = next++;
    if (index >= count) return false;
    try {
      work(index);
    } catch (...) {
      const std::lock_guard lock(failure_mutex);
      if (index < failed_index) {
        failed_index = index;
        failure = std::current_exception();
      }
      next = count;
    }
    return true;
  };

  {
    std::vector<std::jthread> helpers;
    do {
      while (next + helpers.size() + 1 < count && claim_thread()) {
        try {
          helpers.emplace_back([&] {
            while (work_on_next()) continue;
            ++idle_threads();
          });
        } catch (const std::system_error&) {
          break;  // No thread to be had: the claim is kept, and this thread does the work.
        }
      }
    } while (work_on_next());
  }
  if (failure) std::rethrow_exception(failure);
}

std::function<void()> in_background(std::function<void()> work) {
  const auto policy = thread_limit() > 1 ? std::launch::async | std::launch::deferred : std::launch::deferred;
  auto once = [task = std::move(work)]() mutable { std::exchange(task, nullptr)(); };
  return [done = std::async(policy, std::move(once)).share()] { done.get(); };
}

void parallel_ranges(int count, int step, const std::function<void(int, int)>& work) {
  parallel_for(static_cast<std::size_t>((count + step - 1) / step), [&](std::size_t index) {
    const int begin = static_cast<int>(index) * step;
    work(begin, std::min(begin + step, count));
  });
}

}  // namespace texrender
