// Golden tests of scenes.
#include <algorithm>

#include "base/path.hpp"
#include "base/text.hpp"
#include "batch/golden.hpp"
#include "batch/ledger.hpp"
#include "job/picture_writer.hpp"

namespace texrender {
namespace {

/// A scene that is named by itself has its golden at the top of the golden folder.
std::vector<std::string> arguments_to_update(const std::string& scene, const std::string& golden,
                                             RenderOptions options) {
  std::vector<std::string> words{"test", path_argument(scene), "--golden", path_argument(folder_of(golden)),
                                 "--update"};
  options.strict = false;  // `test` implies it.
  for (const std::string& word : arguments_of(options)) words.push_back(word);
  return words;
}

void test_scene(const Input& input, Job& job, const GoldenTest& test, Result& result) {
  const bool lacks_golden = stamp_of(input.output).kind == FileStamp::Kind::Missing;
  const std::optional<std::string> own = golden_from_higher_up(input, test.golden_folder);
  std::vector<std::string> deeper;
  if (own) deeper.push_back(*own);
  if (!own && lacks_golden && input.is_named)
    deeper = namesakes_below(test.golden_folder, file_name_of(input.output));

  const auto frames = [&] {
    return Frames{job.shots().frame_count(job.shots().whole()),
                  [&job, frame = 0]() mutable { return job.render_frame(frame++); }};
  };
  hold_to_golden({.tolerance = job.shots().tolerance(),
                  .frames = frames,
                  .write = [&](const std::string& golden) { write_pictures(job, golden); },
                  .accepting_arguments =
                      arguments_to_update(input.path, own && lacks_golden ? *own : input.output, job.options)},
                 test, result);
  for (const std::string& golden : deeper) {
    job.warnings.add(
        fmt::format("this run {} {}, but there is also {}. If that is the scene's golden, {}update it with: {}",
                    result.status == Status::Updated ? "wrote" : "takes the golden to be", input.output, golden,
                    lacks_golden && !test.update ? "" : "delete the first, and ",
                    update_command(arguments_to_update(input.path, golden, job.options), test.tolerance)));
  }
}

}  // namespace

std::optional<std::string> golden_from_higher_up(const Input& input, const std::string& golden_folder) {
  std::vector<std::string> folders;
  for (const std::string& name : split(stamp_of(input.path).path, '/')) {
    if (name == ".." && !folders.empty()) folders.pop_back();
    if (!name.empty() && name != "." && name != "..") folders.push_back(name);
  }
  folders.resize(folders.size() - std::min(folders.size(), split(input.name, '/').size()));
  std::string name = input.name + ".png";
  std::optional<std::string> found;
  for (auto folder = folders.rbegin(); folder != folders.rend(); ++folder) {
    name.insert(0, *folder + "/");
    const std::string path = path_in(golden_folder, name);
    if (stamp_of(path).kind == FileStamp::Kind::File) found = path;
  }
  return found;
}

SceneWork golden_work(const GoldenTest& test, const RenderOptions& options, bool skip_unchanged) {
  std::vector<std::string> arguments = arguments_of(options);
  arguments.emplace_back("test");
  for (const std::string& word : arguments_of(test.tolerance)) arguments.push_back(word);
  return [=, ledger = std::optional<Ledger>()](const Input& input, Job& job, Result& result) mutable {
    if (skip_unchanged && !ledger) ledger.emplace(test.golden_folder, result.device, arguments);
    if (ledger && ledger->is_unchanged(input)) {
      result.status = Status::Skipped;
      return;
    }
    const FileStamp golden = stamp_of(input.output);
    test_scene(input, job, test, result);
    if (!ledger || result.status != Status::Passed) return;
    std::vector<FileStamp> read = job.files.touched();
    read.push_back(golden);
    try {
      ledger->hide_from_git();
      ledger->record(input, read, {});
    } catch (const Error& error) {
      job.warnings.add(fmt::format("it will not be skipped next time: {}", error.what()));
    }
  };
}

}  // namespace texrender
