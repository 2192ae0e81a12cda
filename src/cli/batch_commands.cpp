#include "cli/batch_commands.hpp"

#include <algorithm>
#include <cmath>
#include <csignal>

#include "base/file_writer.hpp"
#include "base/limits.hpp"
#include "base/parallel.hpp"
#include "base/path.hpp"
#include "base/progress.hpp"
#include "base/text.hpp"
#include "batch/golden.hpp"
#include "batch/pool.hpp"
#include "cli/printing.hpp"
#include "compare/compare.hpp"
#include "image/encode.hpp"
#include "report/json.hpp"
#include "report/junit.hpp"
#include "report/report.hpp"

namespace texrender {
namespace {

std::string indented(const std::string& text) {
  return "    " + replace_all(text, "\n", "\n    ");
}

std::string heading(const Result& result) {
  return fmt::format("{:<8} {}", name_of(result.status), replace_all(result.name, "\n", "\\x0a"));
}

std::vector<Stopwatch::Stage> stage_totals(const Run& run) {
  std::vector<Stopwatch::Stage> totals;
  for (const Result& result : run.results) {
    for (const auto& stage : result.stages) {
      auto total =
          std::find_if(totals.begin(), totals.end(), [&](const auto& other) { return other.name == stage.name; });
      if (total == totals.end()) total = totals.insert(total, {stage.name});
      total->seconds += stage.seconds;
    }
  }
  return totals;
}

/// Tells of each scene as it ends: on a terminal with a bar, and in a log with a line.
class ProgressPrinter {
public:
  ProgressPrinter(const PrintOptions& print, int total) : print_(print), total_(total) { show_bar(); }

  void add(const Result& result) {
    ++done_;
    const bool failed = result.code != ExitCode::Done;
    const bool notable = result.status == Status::Updated || !result.warnings.empty();
    if (failed || (!print_.quiet && (notable || !bar_.on_terminal()))) {
      bar_.clear();
      print_line(STDERR_FILENO,
                 fmt::format("[{}/{}] {} ({})", done_, total_, heading(result), duration_text(result.seconds)));
      for (const std::string& warning : result.warnings) print_line(STDERR_FILENO, indented("warning: " + warning));
      if (failed) print_line(STDERR_FILENO, indented(explanation(result)));
    }
    show_bar();
  }

  /// A shell stops its script only if the program dies of the signal.
  void die_of(int signal) {
    bar_.clear();
    print_line(STDERR_FILENO, fmt::format("texrender: interrupted, with {} of {} scenes done", done_, total_));
    std::raise(signal);
  }

private:
  void show_bar() {
    if (!print_.quiet) bar_.update(done_, total_);
  }

  PrintOptions print_;
  int total_;
  ProgressBar bar_{"scenes"};
  int done_ = 0;
};

ExitCode conclude(const Run& run, const PrintOptions& print, const std::string& report_folder = {},
                  const std::string& junit = {}) {
  if (!junit.empty()) write_file(junit, as_bytes(to_junit(run)));
  if (print.stats) print_stages(stage_totals(run));
  if (print.json) {
    write_file("-", as_bytes(to_json(run)));
  } else if (!print.quiet || run.exit_code() != ExitCode::Done) {
    std::vector<std::string> lines;
    for (const std::string& path : run.unused_goldens) lines.push_back("golden with no scene: " + path);
    for (const Result& result : run.results) {
      if (result.code != ExitCode::Done)
        lines.push_back(heading(result) + ": " + split(result.message, '\n').front());
    }
    lines.push_back(fmt::format("{} ({})", run.summary(), duration_text(run.seconds)));
    if (!report_folder.empty()) lines.push_back("report: " + resolve_path(report_folder, "index.html"));
    print_line(text_stream_beside(junit), join(lines, "\n"));
  }
  return run.exit_code();
}

Rectangle parse_rectangle(const std::string& text) {
  std::vector<int> numbers;
  for (const std::string& part : split(text, ',')) {
    const double number = parse_number(part).value_or(-1);
    numbers.push_back(
        number == std::floor(number) ? static_cast<int>(std::clamp<double>(number, -1, limits::image_side)) : -1);
  }
  if (numbers.size() != 4 || std::min(numbers[0], numbers[1]) < 0 || std::min(numbers[2], numbers[3]) < 1) {
    throw input_error(
        "--ignore {}: expected X,Y,WIDTH,HEIGHT in whole pixels from the top left, such as 0,0,100,20", text);
  }
  return {numbers[0], numbers[1], numbers[2], numbers[3]};
}

Tolerance tolerance_of(const ToleranceOptions& options) {
  const auto limit = [](const char* flag, std::optional<double> value) {
    if (value && !(*value >= 0 && *value <= 1))
      throw input_error("{} {}: expected a number from 0 to 1", flag, *value);
    return value;
  };
  Tolerance tolerance{limit("--flip-mean", options.flip_mean), limit("--flip-local", options.flip_local),
                      options.exact};
  for (const std::string& text : options.ignore) tolerance.ignore.push_back(parse_rectangle(text));
  return tolerance;
}

RunPlan plan_of(const RunOptions& options, const InputSearch& search) {
  constexpr int most_jobs = 1000;
  if (options.jobs && (*options.jobs < 1 || *options.jobs > most_jobs)) {
    throw input_error("--jobs {}: expected a number from 1 to {}", *options.jobs, most_jobs);
  }
  if (options.timeout && !(*options.timeout > 0)) {
    throw input_error("--timeout {}: expected a number of seconds above 0", *options.timeout);
  }
  if (search.output_folder.empty()) throw input_error("the folder for the pictures has an empty name");
  RunPlan plan{.jobs = options.jobs, .timeout = options.timeout, .render = options.render};
  if (!options.shard.empty()) plan.shard = parse_shard(options.shard);
  plan.all_inputs = chosen_inputs(find_inputs(search), options.names);
  return plan;
}

Run run_with_progress(RunPlan& plan, const PrintOptions& print, const SceneWork& work) {
  ProgressPrinter progress(print,
                           static_cast<int>(inputs_of_shard(plan.all_inputs, plan.shard.value_or(Shard{})).size()));
  plan.on_result = [&](const Result& result) { progress.add(result); };
  try {
    return run_scenes(plan, work);
  } catch (const Interrupted& interruption) {
    progress.die_of(interruption.signal());
    throw;
  }
}

/// For a file that is written beside the printed results.
void require_own_stream(const char* flag, const std::string& path, const PrintOptions& print) {
  if (path == "-" && print.json) throw input_error("{} - and --json cannot share standard output", flag);
}

Frames read_frames(const std::string& path) {
  if (path == "-")
    return frames_of(read_stream(STDIN_FILENO, "standard input", FileReader::no_limit), "standard input");
  return frames_of(FileReader().read(path), path);
}

/// Decodes the first frame now, so that two files can be decoded side by side.
Frames with_first_decoded(const Frames& frames) {
  return {frames.count, [rest = frames.next, first = std::optional(frames.next())]() mutable {
            return first ? *std::exchange(first, std::nullopt) : rest();
          }};
}

ImageFormat heat_map_format(const CompareOptions& options) {
  const auto format = options.diff == "-" ? ImageFormat::Png : format_for_path(options.diff);
  if (!format || is_linear(*format)) throw input_error("--diff {}: a heat map is a .png or a .jpg", options.diff);
  for (const std::string& path : {options.expected, options.actual}) {
    if (path != "-" && real_path(path) == real_path(options.diff)) {
      throw input_error("--diff {}: that would overwrite a picture that is being compared", options.diff);
    }
  }
  return *format;
}

}  // namespace

ExitCode run_batch(const BatchOptions& options) {
  const std::string extension = (options.format.starts_with('.') ? "" : ".") + lower_case(options.format);
  if (!format_for_path("picture" + extension) || extension_of("picture" + extension) != extension) {
    throw input_error("--format {}: expected png, jpg, hdr or exr", options.format);
  }
  const RunOptions& common = options.run;
  RunPlan plan = plan_of(
      common,
      {.paths = common.paths, .output_folder = options.output, .extension = extension, .root = common.render.root});
  const SceneWork work = batch_work(plan.render, options.output, options.skip_unchanged);
  return conclude(run_with_progress(plan, common.print, work), common.print);
}

ExitCode run_test(const TestOptions& options) {
  const RunOptions& common = options.run;
  require_own_stream("--junit", options.junit, common.print);
  const InputSearch search{.paths = common.paths,
                           .output_folder = options.golden,
                           .report_folder = options.report,
                           .root = common.render.root};
  RunPlan plan = plan_of(common, search);
  plan.render.strict = true;
  plan.writes_outputs = options.update;
  const SceneWork work =
      golden_work({plan.render, tolerance_of(options.tolerance), options.update, options.report});
  // One scene that is named by itself says nothing about the other goldens.
  const bool one_file = common.paths.size() == 1 && plan.all_inputs.front().path == common.paths.front();
  const auto unused_goldens = one_file ? std::vector<std::string>() : unused_outputs(search, find_inputs(search));
  if (!options.report.empty()) withdraw_report(options.report);

  Run run = run_with_progress(plan, common.print, work);
  run.unused_goldens = unused_goldens;
  if (!options.report.empty()) write_report(options.report, run);
  return conclude(run, common.print, options.report, options.junit);
}

ExitCode run_compare(const CompareOptions& options) {
  require_own_stream("--diff", options.diff, options.print);
  if (options.expected == "-" && options.actual == "-") throw input_error("only one picture can be standard input");
  const Tolerance tolerance = tolerance_of(options.tolerance);
  const ImageFormat format = options.diff.empty() ? ImageFormat::Png : heat_map_format(options);

  Stopwatch stopwatch;
  std::array<Frames, 2> frames;
  parallel_for(2, [&](std::size_t i) {
    frames[i] = with_first_decoded(read_frames(i == 0 ? options.expected : options.actual));
  });
  stopwatch.lap("decode");
  const Comparison comparison = compare(frames[0], frames[1], tolerance);
  const Verdict& verdict = comparison.verdict;
  stopwatch.lap("compare");
  if (!options.diff.empty() && verdict.difference) {
    write_file(options.diff, encode_image(comparison.heat_map(), format));
    stopwatch.lap("write");
  }

  if (options.print.stats) print_stages(stopwatch.stages());
  if (options.print.json) {
    write_file("-", as_bytes(to_json(verdict, stopwatch.stages())));
  } else if (!verdict.match() || !options.print.quiet) {
    const std::string measures = verdict.difference ? "\n" + describe(*verdict.difference) : "";
    print_line(text_stream_beside(options.diff),
               (verdict.match() ? "match" : "no match: " + verdict.failure) + measures);
  }
  return verdict.match() ? ExitCode::Done : ExitCode::Differs;
}

ExitCode run_report(const ReportOptions& options) {
  require_own_stream("--junit", options.junit, options.print);
  if (options.output.empty() || options.output == "-") throw input_error("-o needs the name of a folder");
  return conclude(merge_reports(options.folders, options.output), options.print, options.output, options.junit);
}

}  // namespace texrender
