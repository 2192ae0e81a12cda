#include "batch/golden.hpp"

#include <algorithm>

#include "base/path.hpp"
#include "base/text.hpp"
#include "compare/compare.hpp"
#include "image/decode.hpp"
#include "report/pictures.hpp"

namespace texrender {
namespace {

std::string shell_word(const std::string& word) {
  const auto is_plain = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
           std::string_view("_-+=.,/:@%").find(c) != std::string_view::npos;
  };
  if (!word.empty() && std::all_of(word.begin(), word.end(), is_plain)) return word;
  if (printable(word) == word) return "'" + replace_all(word, "'", R"('\'')") + "'";
  return "$'" + printable(replace_all(replace_all(word, "\\", R"(\\)"), "'", R"(\')")) + "'";
}

/// Updates this one golden: a scene that is named by itself has its golden at the top of the golden folder.
std::string accept_command(const Input& input, const GoldenTest& test) {
  const auto path = [](const std::string& text) { return text.starts_with('-') ? "./" + text : text; };
  std::vector<std::string> words{"texrender", "test", path(input.path), "--golden", path(folder_of(input.output)),
                                 "--update"};
  RenderOptions render = test.render;
  render.strict = false;  // `test` implies it.
  for (const std::string& word : arguments_of(render)) words.push_back(word);
  // Only a golden that fails is rewritten, so the limits must be the same.
  const Tolerance& limits = test.tolerance;
  if (limits.flip_mean) words.insert(words.end(), {"--flip-mean", fmt::format("{}", *limits.flip_mean)});
  if (limits.flip_local) words.insert(words.end(), {"--flip-local", fmt::format("{}", *limits.flip_local)});
  if (limits.exact.value_or(false)) words.emplace_back("--exact");
  std::transform(words.begin(), words.end(), words.begin(), shell_word);
  return join(words, " ");
}

/// What may explain a failure, if the golden says that something else drew it.
std::string note_on_origin(const Result& result) {
  if (result.golden_device.empty() || result.golden_device == result.device) return {};
  return fmt::format("\nthe drivers differ: the golden was drawn by {}, and this picture by {}",
                     result.golden_device, result.device);
}

/// Unlike a fault in the scene, this is put right by an update.
struct UnreadableGolden : Error {
  explicit UnreadableGolden(const Error& cause) : Error(cause) {}
};

template <class Read>
auto reading_golden(const Read& read) {
  try {
    return read();
  } catch (const Error& error) {
    throw UnreadableGolden(error);
  }
}

Comparison compare_with_golden(const Input& input, Job& job, const Tolerance& fallback, Result& result) {
  const Tolerance tolerance = combined(job.tolerance(), fallback);
  const int frame_count = job.frame_count();
  Stopwatch stopwatch;
  const Frames rendered{frame_count, [&, frame = 0]() mutable {
                          stopwatch.lap("compare");
                          Image picture = job.render_frame(frame++);
                          stopwatch.lap("job");
                          return picture;
                        }};
  const Frames golden = reading_golden([&] {
    Bytes file = FileReader().read(input.output);
    result.golden_device = within(input.output, [&] { return read_png_text(file); })[driver_keyword];
    return frames_of(std::move(file), input.output);
  });
  Comparison comparison = compare({golden.count, [&] { return reading_golden(golden.next); }}, rendered, tolerance);
  stopwatch.lap("compare");
  result.stages.push_back(stopwatch.stages().front());  // The job times its own stages.
  return comparison;
}

/// Fills in the status, the message and the verdict, and returns the pictures that they are about.
Comparison judge(const Input& input, Job& job, const GoldenTest& test, Result& result) {
  if (stamp_of(input.output).kind == FileStamp::Kind::Missing) {
    result.status = Status::Missing;
    result.message = "there is no golden " + input.output;
    // A scene that cannot be drawn is an error, golden or not. An update draws it anyway.
    return test.update && test.report_folder.empty() ? Comparison{} : Comparison{.actual = job.render_frame(0)};
  }
  try {
    Comparison comparison = compare_with_golden(input, job, test.tolerance, result);
    result.verdict = comparison.verdict;
    result.status = comparison.verdict.match() ? Status::Passed : Status::Failed;
    if (result.status == Status::Failed) result.message = comparison.verdict.failure + note_on_origin(result);
    return comparison;
  } catch (const UnreadableGolden& error) {
    result.fail(error);
    return {};
  }
}

}  // namespace

SceneWork golden_work(const GoldenTest& test) {
  return [test](const Input& input, Job& job, Result& result) {
    const Comparison comparison = judge(input, job, test, result);
    if (result.status == Status::Passed) return;
    if (!test.report_folder.empty()) save_pictures(test.report_folder, comparison, result);
    if (test.update) {
      job.write(input.output);
      result.status = Status::Updated;
      result.code = ExitCode::Done;
    } else {
      result.code = std::max(result.code, ExitCode::Differs);
      result.accept_command = accept_command(input, test);
    }
  };
}

}  // namespace texrender
