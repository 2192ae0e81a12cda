#include "batch/scene_runs.hpp"

#include <algorithm>
#include <fstream>
#include <map>
#include <memory>
#include <set>

#include "base/path.hpp"
#include "batch/ledger.hpp"
#include "job/output_files.hpp"
#include "job/picture_writer.hpp"

namespace texrender {
namespace {

/// One job draws while the other reads and encodes. More would only share the GPU's memory.
constexpr int jobs_on_a_gpu = 2;
/// From this many scenes on, most of them share their shaders, which are then worth optimising.
constexpr std::size_t long_batch = 100;

/// Unless the user chose, the workers past the first few wait to hear that the device is no GPU.
PoolPlan scene_pool(const RunPlan& plan, std::size_t tasks, const std::unique_ptr<Session>& session) {
  PoolPlan pool = plan.pool_for(tasks);
  if (plan.jobs || pool.workers <= jobs_on_a_gpu) return pool;
  pool.first_workers = jobs_on_a_gpu;
  pool.has_room_for_all = [&session] {
    if (!session->draws_on_cpu()) share_cores(jobs_on_a_gpu);
    return session->draws_on_cpu();
  };
  return pool;
}

bool is_foreign_file(const std::string& path) {
  if (stamp_of(path).kind != FileStamp::Kind::File) return false;
  std::string head(512, '\0');
  std::ifstream(path, std::ios::binary).read(head.data(), static_cast<std::streamsize>(head.size()));
  return !head.contains(std::string(software_keyword) + '\0' + "texrender");
}

/// Finds scenes that read what the run writes. Their pictures would depend on the order of the work.
class OutputGuard {
public:
  OutputGuard(const RunPlan& plan, bool writes_outputs, bool split) : plan_(plan), split_(split) {
    if (!writes_outputs) return;
    for (const Input& input : plan.all_inputs) writers_[real_path(input.output)] = &input;
  }

  /// Empty if the job read no output.
  std::string objection(const Input& input, const Job& job) const {
    if (writers_.empty()) return {};
    for (const FileStamp& file : job.files.touched()) {
      const auto writer = writers_.find(real_path(split_ ? without_split_number(file.path) : file.path));
      if (writer == writers_.end()) continue;
      return fmt::format("{} reads {}, which is also the output of {}; choose another folder for the pictures",
                         input.path, split_ ? file.path : writer->second->output, writer->second->path);
    }
    return {};
  }

  /// Reading every scene first takes time, so it is done only if a file that we did not make is at stake.
  void protect_sources(const std::vector<Input>& inputs, const RenderOptions& options) const {
    const auto at_stake = [&](const Input& input) {
      return is_foreign_file(split_ ? with_split_number(input.output, 0) : input.output);
    };
    if (writers_.empty() || std::none_of(inputs.begin(), inputs.end(), at_stake)) return;
    PoolPlan pool = plan_.pool_for(plan_.all_inputs.size());
    pool.start_worker = [&]() -> Work {
      share_cores(pool.workers);
      return [this, &options, session = std::make_shared<Session>(options.device)](std::size_t task) {
        Job job(*session, plan_.all_inputs[task].path, options);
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
  bool split_;
  std::map<std::string, const Input*> writers_;  ///< By the real path of the output.
};

void do_scene(Session& session, const Input& input, const RenderOptions& options, const SceneWork& work,
              const OutputGuard& guard, Result& result) {
  result.device = session.driver();
  Job job(session, input.path, options);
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
  add_to_result(job, result);
}

}  // namespace

void add_to_result(const Job& job, Result& result) {
  result.warnings = job.warnings.all();
  result.outputs = job.outputs;
  for (ShotRecord& record : result.outputs) {
    if (record.path.empty()) record.path = result.output;
  }
  result.stages.insert(result.stages.begin(), job.stopwatch.stages().begin(), job.stopwatch.stages().end());
}

RunResults run_scenes(const RunPlan& plan, const RenderOptions& options, bool writes_outputs,
                      const SceneWork& work) {
  const std::vector<Input> inputs = plan.own_inputs();
  const OutputGuard guard(plan, writes_outputs, options.split);
  guard.protect_sources(inputs, options);
  std::unique_ptr<Session> session;  // Each worker fills in its own copy.
  return run_inputs(plan, scene_pool(plan, inputs.size(), session), [&]() -> InputWork {
    session = std::make_unique<Session>(options.device);
    session->open_soon(inputs.size() < long_batch);
    session->driver();  // A machine without GL fails here, once.
    return [&](const Input& input, Result& result) { do_scene(*session, input, options, work, guard, result); };
  });
}

SceneWork batch_work(const RenderOptions& options, const std::string& output_folder, bool skip_unchanged) {
  return [=, ledger = std::optional<Ledger>()](const Input& input, Job& job, Result& result) mutable {
    if (skip_unchanged && !ledger) ledger.emplace(output_folder, result.device, arguments_of(options));
    if (ledger && ledger->is_unchanged(input)) {
      result.status = Status::Skipped;
      return;
    }
    write_pictures(job, input.output);
    std::set<std::string> written;
    for (const ShotRecord& shot : job.outputs) written.insert(shot.path);
    if (ledger) ledger->record(input, job.files.touched(), {written.begin(), written.end()});
    result.status = Status::Rendered;
  };
}

}  // namespace texrender
