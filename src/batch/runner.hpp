#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "batch/inputs.hpp"
#include "batch/pool.hpp"
#include "report/result.hpp"

namespace texrender {

/// What `batch`, `test` and `compare` on folders have in common.
struct RunPlan {
  std::vector<Input> all_inputs;  ///< Of every shard.
  std::optional<Shard> shard;
  std::optional<int> jobs;
  std::optional<double> timeout;
  std::function<void(const Result&)> on_result;

  std::vector<Input> own_inputs() const { return inputs_of_shard(all_inputs, shard.value_or(Shard{})); }
  PoolPlan pool_for(std::size_t tasks) const;
};

/// Deals with one input in a worker process. `result` comes with its names filled in.
using InputWork = std::function<void(const Input& input, Result& result)>;

/// Gives this worker its part of the machine's cores.
void share_cores(int workers);

/// Runs this shard's inputs in the workers of `pool`, each of which first calls `start_worker`.
RunResults run_inputs(const RunPlan& plan, PoolPlan pool, const std::function<InputWork()>& start_worker);

}  // namespace texrender
