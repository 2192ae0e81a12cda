#include "batch/golden.hpp"

#include <unistd.h>

#include <algorithm>

#include "base/text.hpp"
#include "job/picture_writer.hpp"
#include "report/pictures.hpp"

namespace texrender {
namespace {

std::string shell_word(const std::string& word) {
  const auto is_plain = [](char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
           std::string_view("_-+=.,/:@%").contains(c);
  };
  if (!word.empty() && std::all_of(word.begin(), word.end(), is_plain)) return word;
  if (printable(word) == word) return "'" + replace_all(word, "'", R"('\'')") + "'";
  return "$'" + printable(replace_all(replace_all(word, "\\", R"(\\)"), "'", R"(\')")) + "'";
}

/// What may explain a failure, if the golden says that something else drew it.
std::string note_on_origin(const Result& result) {
  if (result.golden_device.empty() || result.device.empty() || result.golden_device == result.device) return {};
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

Comparison compare_frames(const Frames& golden, const Frames& actual, const Tolerance& tolerance,
                          const GoldenTest& test, Result& result) {
  result.failed_frames.clear();
  return compare(golden, actual, tolerance, [&](const Comparison& frame) {
    const Verdict& verdict = frame.verdict;
    result.failed_frames.push_back(
        {verdict.frame, verdict.failure, verdict.difference.value_or(Difference{}).failed_regions});
    if (!test.report_folder.empty())
      result.failed_frames.back().pictures = save_pictures(test.report_folder, frame, result.name, verdict.frame);
  });
}

Comparison compare_with_golden(const Candidate& candidate, const GoldenTest& test, Result& result) {
  const Tolerance tolerance = combined(candidate.tolerance, test.tolerance);
  Stopwatch stopwatch;
  const std::string name = picture_file_name(result.output);
  Bytes file = reading_golden([&] { return read_picture_file(result.output); });
  if (const auto size = size_if_stored_alike(file, candidate.stored))
    return {.verdict = {.expected_size = *size, .actual_size = *size, .difference = Difference{}}};

  const Frames actual = candidate.frames();
  const Frames golden = reading_golden([&] {
    result.golden_device = within(name, [&] { return read_png_text(file); })[driver_keyword];
    return frames_of(std::move(file), name);
  });
  const auto timed = [&](const char* stage, const auto& next) {
    stopwatch.lap("compare");
    Image picture = next();
    stopwatch.lap(stage);
    return picture;
  };
  const bool is_file = !candidate.stored.empty();
  stopwatch.lap(is_file ? "decode" : "job");
  Comparison comparison = compare_frames(
      {golden.count, [&] { return timed("decode", [&] { return reading_golden(golden.next); }); }},
      {actual.count, [&] { return timed(is_file ? "decode" : "job", actual.next); }}, tolerance, test, result);
  stopwatch.lap("compare");
  result.stages = stopwatch.stages();
  // A job times its own stages.
  std::erase_if(result.stages, [](const auto& stage) { return stage.name == "job"; });
  return comparison;
}

/// Fills in the status, the message and the verdict, and returns the pictures that they are about.
Comparison judge(const Candidate& candidate, const GoldenTest& test, Result& result) {
  // A candidate that cannot be made is an error even with no golden. A render that is about to be written will fail
  // then, so it is not drawn here.
  const auto candidate_alone = [&] {
    if (!test.report_folder.empty()) return compare_frames({.count = 0}, candidate.frames(), {}, test, result);
    const bool will_show = test.update && candidate.stored.empty();
    return will_show ? Comparison{} : Comparison{.actual = candidate.frames().next()};
  };
  if (result.output != "-" && stamp_of(result.output).kind == FileStamp::Kind::Missing) {
    result.status = Status::Missing;
    result.message = "there is no golden " + result.output;
    return candidate_alone();
  }
  try {
    Comparison comparison = compare_with_golden(candidate, test, result);
    result.verdict = comparison.verdict;
    result.status = comparison.verdict.match() ? Status::Passed : Status::Failed;
    if (result.status == Status::Failed) result.message = comparison.verdict.failure + note_on_origin(result);
    return comparison;
  } catch (const UnreadableGolden& error) {
    result.fail(error);
    return test.update || !test.report_folder.empty() ? candidate_alone() : Comparison{};
  }
}

}  // namespace

Comparison hold_to_golden(const Candidate& candidate, const GoldenTest& test, Result& result) {
  Comparison comparison = judge(candidate, test, result);
  if (result.status == Status::Passed) return comparison;
  if (!test.report_folder.empty()) result.pictures = save_pictures(test.report_folder, comparison, result.name);
  if (test.update) {
    candidate.write(result.output);
    result.status = Status::Updated;
    result.code = ExitCode::Done;
  } else {
    result.code = std::max(result.code, ExitCode::Differs);
    result.accept_command = update_command(candidate.accepting_arguments, test.tolerance);
  }
  return comparison;
}

Bytes read_picture_file(const std::string& path) {
  return path == "-" ? read_stream(STDIN_FILENO, picture_file_name(path), FileReader::no_limit)
                     : FileReader().read(path);
}

std::string picture_file_name(const std::string& path) {
  return path == "-" ? "standard input" : path;
}

std::vector<std::string> arguments_of(const Tolerance& tolerance) {
  std::vector<std::string> words;
  if (tolerance.flip_mean) words.insert(words.end(), {"--flip-mean", fmt::format("{}", *tolerance.flip_mean)});
  if (tolerance.flip_local) words.insert(words.end(), {"--flip-local", fmt::format("{}", *tolerance.flip_local)});
  if (tolerance.exact.value_or(false)) words.emplace_back("--exact");
  for (const Rectangle& area : tolerance.ignore)
    words.insert(words.end(), {"--ignore", fmt::format("{},{},{},{}", area.x, area.y, area.width, area.height)});
  return words;
}

std::string path_argument(const std::string& path) {
  return path.starts_with('-') ? "./" + path : path;
}

std::string update_command(std::vector<std::string> arguments, const Tolerance& tolerance) {
  for (const std::string& word : arguments_of(tolerance)) arguments.push_back(word);
  std::transform(arguments.begin(), arguments.end(), arguments.begin(), shell_word);
  return "texrender " + join(arguments, " ");
}

}  // namespace texrender
