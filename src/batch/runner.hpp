#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "batch/inputs.hpp"
#include "job/job.hpp"
#include "report/result.hpp"

namespace texrender {

/// What `batch` and `test` have in common.
struct RunPlan {
  std::vector<Input> all_inputs;  ///< Of every shard.
  std::optional<Shard> shard;
  std::optional<int> jobs;
  std::optional<double> timeout;
  RenderOptions render;
  bool writes_outputs = true;
  std::function<void(const Result&)> on_result;
};

/// Deals with one scene in a worker process. `result` comes with its names and its device filled in.
using SceneWork = std::function<void(const Input& input, Job& job, Result& result)>;

/// Runs `work` on this shard's scenes, in worker processes that share the machine's cores.
/// Refuses to start if an output would replace a file that a scene reads.
Run run_scenes(const RunPlan& plan, const SceneWork& work);

/// The options as command-line arguments.
std::vector<std::string> arguments_of(const RenderOptions& options);

/// The work of `batch`.
SceneWork batch_work(const RenderOptions& options, const std::string& output_folder, bool skip_unchanged);

}  // namespace texrender
