#include "cli/run_printing.hpp"
#include "base/ranges.hpp"
#include "report/formats.hpp"

#include <algorithm>
#include <csignal>

#include "base/file_writer.hpp"
#include "base/path.hpp"
#include "base/progress.hpp"
#include "base/text.hpp"
#include "report/report.hpp"

namespace texrender {
namespace {

std::string indented(const std::string& text) {
  return "    " + replace_all(text, "\n", "\n    ");
}

std::string heading(const Result& result) {
  return fmt::format("{:<8} {}", name_of(result.status), replace_all(result.name, "\n", "\\x0a"));
}

std::vector<Stopwatch::Stage> stage_totals(const RunResults& run) {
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

}  // namespace

void require_own_streams(const ResultFiles& files, const PrintOptions& print, const std::string& flag,
                         const std::string& other) {
  std::vector<std::string> users;
  if (other == "-") users.push_back(flag + " -");
  if (files.junit == "-") users.emplace_back("--junit -");
  if (files.summary == "-") users.emplace_back("--summary -");
  if (print.json) users.emplace_back("--json");
  if (users.size() > 1) throw input_error("{} cannot share standard output", join(users, " and "));
  if (files.report == "-") throw input_error("a report needs the name of a folder");
  for (const std::string& path : {other, files.junit, files.summary}) {
    if (!path.empty()) check_writable(path);
  }
}

RunResults run_with_progress(RunPlan& plan, const PrintOptions& print, const std::string& noun,
                             const std::function<RunResults()>& run) {
  const int total = static_cast<int>(plan.own_inputs().size());
  int done = 0;
  ProgressBar bar(noun);
  if (!print.quiet) bar.update(done, total);
  // A terminal gets the bar, and a log a line for each input.
  plan.on_result = [&](const Result& result) {
    ++done;
    const bool failed = result.code != ExitCode::Done;
    const bool notable = result.status == Status::Updated || !result.warnings.empty();
    if (failed || (!print.quiet && (notable || !bar.on_terminal()))) {
      bar.clear();
      print_line(STDERR_FILENO,
                 fmt::format("[{}/{}] {} ({})", done, total, heading(result), duration_text(result.seconds)));
      for (const std::string& warning : result.warnings) print_line(STDERR_FILENO, indented("warning: " + warning));
      if (failed) print_line(STDERR_FILENO, indented(explanation(result)));
    }
    if (!print.quiet) bar.update(done, total);
  };
  try {
    return run();
  } catch (const Interrupted& interruption) {
    bar.clear();
    print_problem(fmt::format("interrupted, with {} of {} {} done", done, total, noun));
    std::raise(interruption.signal());  // A shell stops its script only if the program dies of the signal.
    throw;
  }
}

void warn_of_passed_over(const std::vector<std::string>& paths, const PrintOptions& print) {
  if (!print.quiet && !paths.empty()) print_problem("warning: " + passed_over_text(paths));
}

void write_result_files(const RunResults& run, const ResultFiles& files) {
  if (!files.report.empty()) write_report(files.report, run);
  if (!files.junit.empty()) write_file(files.junit, as_bytes(to_junit(run, files.report)));
  if (!files.summary.empty()) write_file(files.summary, as_bytes(to_summary(run)));
}

ExitCode conclude(const RunResults& run, const PrintOptions& print, const ResultFiles& files) {
  write_result_files(run, files);
  if (print.stats) print_stages(stage_totals(run));
  if (!run.is_of_pictures) warn_of_passed_over(run.passed_over, print);
  if (print.json) {
    print_text(to_json(run));
  } else if (!print.quiet || run.exit_code() != ExitCode::Done) {
    auto lines =
        vector_of(run.unused_goldens, [](const std::string& path) { return "golden with no scene: " + path; });
    for (const std::string& path : run.pruned_goldens) lines.push_back("deleted, as it has no scene: " + path);
    for (const Result& result : run.results) {
      if (result.code != ExitCode::Done)
        lines.push_back(heading(result) + ": " + split(result.message, '\n').front());
    }
    for (std::size_t i = 0; run.is_of_pictures && i < run.passed_over.size(); ++i)
      lines.push_back("not compared: " + run.passed_over[i]);
    lines.push_back(fmt::format("{} ({})", run.summary(), duration_text(run.seconds)));
    if (!files.report.empty()) lines.push_back("report: " + resolve_path(files.report, "index.html"));
    print_line(text_stream_beside({files.junit, files.summary}), join(lines, "\n"));
  }
  return run.exit_code();
}

}  // namespace texrender
