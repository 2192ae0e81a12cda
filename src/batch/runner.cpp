#include "batch/runner.hpp"
#include "report/formats.hpp"

#include <algorithm>

#include "base/file_writer.hpp"
#include "base/machine.hpp"
#include "base/memory.hpp"
#include "base/parallel.hpp"
#include "base/path.hpp"

namespace texrender {
namespace {

/// One for each core, as far as there is a gigabyte for each.
int default_jobs() {
  return static_cast<int>(std::clamp<std::int64_t>(available_memory() >> 30, 1, available_cores()));
}

Result result_for(const Input& input) {
  return {.name = input.name, .input = input.path, .output = input.output};
}

}  // namespace

PoolPlan RunPlan::pool_for(std::size_t tasks) const {
  const auto workers = static_cast<int>(std::min<std::size_t>(jobs.value_or(default_jobs()), tasks));
  return {.tasks = tasks, .workers = workers, .timeout = timeout};
}

void share_cores(int workers) {
  limit_threads(std::max(available_cores() / workers, 1));
}

RunResults run_inputs(const RunPlan& plan, PoolPlan pool, const std::function<InputWork()>& start_worker) {
  const double started_at = seconds_now();
  const std::vector<Input> inputs = plan.own_inputs();
  RunResults run{.shard = plan.shard};
  pool.start_worker = [&]() -> Work {
    share_cores(pool.workers);
    return [&, work = start_worker()](std::size_t task) {
      release_free_memory_at_times();
      Result result = result_for(inputs[task]);
      work(inputs[task], result);
      return to_json(result);
    };
  };
  pool.on_outcome = [&](const Outcome& outcome) {
    Result result = outcome.failure ? result_for(inputs[outcome.task]) : result_from_json(outcome.reply);
    if (outcome.failure) result.fail(*outcome.failure);
    result.seconds = outcome.seconds;
    run.results.push_back(std::move(result));
    plan.on_result(run.results.back());
  };
  pool.clean_up = [&](std::size_t task, int process_id) {
    remove_unfinished_files(folder_of(real_path(inputs[task].output)), process_id);
  };
  run_pool(pool);
  run.sort();
  run.seconds = seconds_now() - started_at;
  return run;
}

}  // namespace texrender
