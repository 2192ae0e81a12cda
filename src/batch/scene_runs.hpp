#pragma once

#include <string>

#include "batch/runner.hpp"
#include "job/job.hpp"

namespace texrender {

/// Deals with one scene in a worker process. `result` comes with its names and its device filled in.
using SceneWork = std::function<void(const Input& input, Job& job, Result& result)>;

/// Adds the job's warnings, outputs and times, however far it came.
void add_to_result(const Job& job, Result& result);

/// Runs `work` on this shard's scenes, in workers that each keep a GL context.
/// If it `writes_outputs`, it refuses to start where one would replace a file that a scene reads.
RunResults run_scenes(const RunPlan& plan, const RenderOptions& options, bool writes_outputs,
                      const SceneWork& work);

/// The work of `batch`.
SceneWork batch_work(const RenderOptions& options, const std::string& output_folder, bool skip_unchanged);

}  // namespace texrender
