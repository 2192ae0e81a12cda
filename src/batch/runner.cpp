#include "batch/runner.hpp"

#include <malloc.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <map>
#include <memory>

#include "base/file_writer.hpp"
#include "base/parallel.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "batch/ledger.hpp"
#include "batch/pool.hpp"
#include "report/json.hpp"

namespace texrender {
namespace {

/// One for each core, as far as there is a gigabyte for each.
int default_jobs() {
  std::int64_t memory = std::int64_t{sysconf(_SC_PHYS_PAGES)} * sysconf(_SC_PAGESIZE);
  if (std::int64_t quota = 0; std::ifstream("/sys/fs/cgroup/memory.max") >> quota) memory = std::min(memory, quota);
  return static_cast<int>(std::clamp<std::int64_t>(memory >> 30, 1, available_cores()));
}

PoolPlan pool_for(const RunPlan& plan, std::size_t tasks) {
  const auto workers = static_cast<int>(std::min<std::size_t>(plan.jobs.value_or(default_jobs()), tasks));
  return {.tasks = tasks, .workers = workers, .timeout = plan.timeout};
}

std::shared_ptr<Session> start_session(const RenderOptions& options, int workers) {
  if (workers > 1) {
    const int threads = std::max(available_cores() / workers, 1);
    limit_threads(threads);
    // With 0, llvmpipe draws on the calling thread. The user's own setting stands.
    setenv("LP_NUM_THREADS", std::to_string(threads == 1 ? 0 : threads).c_str(), 0);
  }
  return std::make_shared<Session>(options);
}

bool is_foreign_file(const std::string& path) {
  if (stamp_of(path).kind != FileStamp::Kind::File) return false;
  std::string head(512, '\0');
  std::ifstream(path, std::ios::binary).read(head.data(), static_cast<std::streamsize>(head.size()));
  return head.find(std::string(software_keyword) + '\0' + "texrender") == std::string::npos;
}

/// Finds scenes that read what the run writes. Their pictures would depend on the order of the work.
class OutputGuard {
public:
  explicit OutputGuard(const RunPlan& plan) : plan_(plan) {
    if (!plan.writes_outputs) return;
    for (const Input& input : plan.all_inputs) writers_[real_path(input.output)] = &input;
  }

  /// Empty if the job read no output.
  std::string objection(const Input& input, const Job& job) const {
    if (writers_.empty()) return {};
    for (const FileStamp& file : job.files_read()) {
      const auto writer = writers_.find(real_path(file.path));
      if (writer == writers_.end()) continue;
      return fmt::format("{} reads {}, which is also the output of {}; choose another folder for the pictures",
                         input.path, writer->second->output, writer->second->path);
    }
    return {};
  }

  /// Reading every scene first takes time, so it is done only if a file that we did not make is at stake.
  void protect_sources(const std::vector<Input>& inputs) const {
    const auto at_stake = [](const Input& input) { return is_foreign_file(input.output); };
    if (writers_.empty() || std::none_of(inputs.begin(), inputs.end(), at_stake)) return;
    PoolPlan pool = pool_for(plan_, plan_.all_inputs.size());
    pool.start_worker = [&]() -> Work {
      return [this, session = start_session(plan_.render, pool.workers)](std::size_t task) {
        Job job(*session, plan_.all_inputs[task].path);
        try {
          job.check();
        } catch (const Error&) {
          // The scene will fail again in its turn.
        }
        return objection(plan_.all_inputs[task], job);
      };
    };
    pool.on_outcome = [](const Outcome& outcome) {
      if (!outcome.reply.empty()) throw input_error("{}", outcome.reply);
    };
    run_pool(pool);
  }

private:
  const RunPlan& plan_;
  std::map<std::string, const Input*> writers_;  ///< By the real path of the output.
};

/// Cached images come and go in any order, which leaves holes in the heap that would otherwise stay resident.
/// Releasing them breaks up huge pages, so short batches are spared it.
void release_free_memory() {
#ifdef __GLIBC__
  malloc_trim(std::size_t{1} << 30);  // The free end of the heap is kept: it is set up for huge pages.
#endif
}

Result result_for(const Input& input) {
  return {.name = input.name, .input = input.path, .output = input.output};
}

Result do_scene(Session& session, const Input& input, const SceneWork& work, const OutputGuard& guard) {
  Result result = result_for(input);
  result.device = session.driver();
  Job job(session, input.path);
  try {
    work(input, job, result);
  } catch (const Error& error) {
    if (error.code() == ExitCode::MachineFailed)
      throw;  // The context may be lost: the next scene gets a new worker.
    result.fail(error);
  }
  if (const std::string objection = guard.objection(input, job); !objection.empty()) {
    result.fail(input_error("{}", objection));
  }
  result.warnings = job.warnings();
  result.stages.insert(result.stages.begin(), job.stopwatch().stages().begin(), job.stopwatch().stages().end());
  return result;
}

}  // namespace

Run run_scenes(const RunPlan& plan, const SceneWork& work) {
  const double started_at = seconds_now();
  const std::vector<Input> inputs = inputs_of_shard(plan.all_inputs, plan.shard.value_or(Shard{}));
  const OutputGuard guard(plan);
  guard.protect_sources(inputs);

  Run run{.shard = plan.shard};
  PoolPlan pool = pool_for(plan, inputs.size());
  pool.start_worker = [&]() -> Work {
    const std::shared_ptr<Session> session = start_session(plan.render, pool.workers);
    session->driver();  // A machine without GL fails here, once.
    return [&, session, scenes_done = 0](std::size_t task) mutable {
      if (++scenes_done % 250 == 0) release_free_memory();
      return to_json(do_scene(*session, inputs[task], work, guard));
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

std::vector<std::string> arguments_of(const RenderOptions& options) {
  std::vector<std::string> words;
  const auto add = [&](const char* flag, const auto& value) {
    words.insert(words.end(), {flag, fmt::format("{}", value)});
  };
  for (const std::string& change : options.overrides) add("--set", change);
  if (options.time) add("--time", *options.time);
  if (options.turntable) add("--turntable", *options.turntable);
  if (!options.device.empty()) add("--device", options.device);
  if (!options.root.empty()) add("--root", options.root);
  if (options.strict) words.emplace_back("--strict");
  if (options.compression != RenderOptions().compression) add("--compression", options.compression);
  return words;
}

SceneWork batch_work(const RenderOptions& options, const std::string& output_folder, bool skip_unchanged) {
  return [=, ledger = std::optional<Ledger>()](const Input& input, Job& job, Result& result) mutable {
    if (skip_unchanged && !ledger) ledger.emplace(output_folder, result.device + join(arguments_of(options), "\n"));
    if (ledger && ledger->is_unchanged(input)) {
      result.status = Status::Skipped;
      return;
    }
    job.write(input.output);
    if (ledger) ledger->record(input, job.files_read());
    result.status = Status::Rendered;
  };
}

}  // namespace texrender
