#include "batch/pruning.hpp"

#include <unistd.h>

#include <cstring>
#include <set>

#include "base/path.hpp"
#include "batch/golden.hpp"

namespace texrender {
namespace {

std::string real_folder(const std::string& path) {
  return path_in(real_path(path), "");
}

/// Also of the inputs that this run leaves out: those of other kinds, and those beside a file that it names.
void add_goldens_in_use(InputSearch search, std::set<std::string>& needed) {
  search.passed_over = nullptr;
  for (const std::string& path : std::vector(search.paths)) {
    if (stamp_of(path).kind != FileStamp::Kind::Folder)
      search.paths.push_back(folder_of(path).empty() ? "." : folder_of(path));
  }
  search.kinds = input_kinds;
  for (const Input& input : find_scenes(search)) needed.insert(real_path(input.output));
}

void add_files_read(const std::vector<Input>& inputs, const RenderOptions& options, std::set<std::string>& needed) {
  Session session(options.device);
  for (const Input& input : inputs) {
    Job job(session, input.path, options);
    try {
      job.check();
    } catch (const Error&) {
      // The run has reported that.
    }
    for (const FileStamp& file : job.files.touched()) needed.insert(real_path(file.path));
  }
}

}  // namespace

void check_pruning(const InputSearch& search, const std::vector<Input>& inputs) {
  if (search.paths.size() == 1 && inputs.front().is_named)
    throw input_error("--prune needs all the scenes, to know which goldens have none; name their folder");
  for (const std::string& path : search.paths) {
    if (real_folder(path).starts_with(real_folder(search.output_folder)))
      throw input_error("--prune would delete images that lie beside {}; keep the goldens in a folder of their own",
                        path);
  }
  for (const Input& input : inputs) {
    if (const auto golden = golden_from_higher_up(input, search.output_folder))
      throw input_error(
          "--prune would delete {}, which seems to be the golden of {}; name the folder of all the scenes", *golden,
          input.path);
  }
}

void prune_goldens(const InputSearch& search, const std::vector<Input>& inputs, const RenderOptions& options,
                   RunResults& run) {
  if (run.unused_goldens.empty()) return;
  std::set<std::string> needed;
  add_goldens_in_use(search, needed);
  add_files_read(inputs, options, needed);
  for (const std::string& path : std::exchange(run.unused_goldens, {})) {
    // A link to a folder may lead anywhere.
    const bool is_kept = needed.contains(real_path(path)) ||
                         !real_folder(folder_of(path)).starts_with(real_folder(search.output_folder));
    (is_kept ? run.unused_goldens : run.pruned_goldens).push_back(path);
    if (!is_kept && unlink(path.c_str()) != 0 && errno != ENOENT)
      throw machine_error("{}: cannot be deleted: {}", path, std::strerror(errno));
  }
}

}  // namespace texrender
