#include "cli/batch_commands.hpp"

#include <algorithm>
#include <cmath>

#include "base/file_writer.hpp"
#include "base/limits.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "batch/contact_sheet.hpp"
#include "batch/golden_files.hpp"
#include "batch/golden_scenes.hpp"
#include "image/encode.hpp"
#include "report/json.hpp"
#include "report/report.hpp"

namespace texrender {
namespace {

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

GoldenTest golden_test_of(const VerdictOptions& options, const std::string& golden_folder) {
  const ToleranceOptions& limits = options.tolerance;
  GoldenTest test{
      golden_folder, {limits.flip_mean, limits.flip_local, limits.exact}, options.update, options.files.report};
  for (const std::string& text : limits.ignore) test.tolerance.ignore.push_back(parse_rectangle(text));
  return test;
}

RunPlan plan_of(const SharingOptions& options, const std::function<std::vector<Input>()>& find) {
  if (options.timeout && !(*options.timeout > 0)) {
    throw input_error("--timeout {}: expected a number of seconds above 0", *options.timeout);
  }
  RunPlan plan{.jobs = options.jobs, .timeout = options.timeout};
  if (!options.shard.empty()) plan.shard = parse_shard(options.shard);
  plan.all_inputs = chosen_inputs(find(), options.names);
  return plan;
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

ExitCode compare_two_files(const CompareOptions& options) {
  const SharingOptions& sharing = options.sharing;
  if (!sharing.names.only.empty() || !sharing.names.skip.empty() || !sharing.shard.empty())
    throw input_error("--only, --skip and --shard choose among the pictures of two folders, but these are files");
  if (options.expected == "-" && options.actual == "-") throw input_error("only one picture can be standard input");
  if (options.expected == "-" && options.verdict.update)
    throw input_error("--update cannot rewrite standard input");
  const ImageFormat format = options.diff.empty() ? ImageFormat::Png : heat_map_format(options);
  const ResultFiles& files = options.verdict.files;
  if (!files.report.empty()) withdraw_report(files.report);

  Stopwatch stopwatch;
  Result result{.name = stem_of(options.actual), .input = options.actual, .output = options.expected};
  const Comparison comparison = compare_files(golden_test_of(options.verdict, {}), result);
  const Verdict verdict = result.verdict.value_or(Verdict{.failure = result.message});
  stopwatch.lap("compare");
  if (result.stages.empty()) result.stages = {{"decode"}, stopwatch.stages().back()};
  if (!options.diff.empty() && verdict.difference) {
    write_file(options.diff, encode_image(comparison.heat_map(), format));
    stopwatch.lap("write");
    result.stages.push_back(stopwatch.stages().back());
  }
  result.seconds = stopwatch.stages().front().seconds;
  write_result_files({.results = {result}, .seconds = result.seconds, .is_of_pictures = true}, files);

  if (options.print.stats) print_stages(result.stages);
  if (options.print.json) {
    write_file("-", as_bytes(to_json(verdict, result.stages)));
  } else if (result.code != ExitCode::Done || !options.print.quiet) {
    std::vector<std::string> lines{verdict.match() ? "match" : "no match: " + verdict.failure};
    if (verdict.difference) lines.push_back(describe(*verdict.difference));
    if (result.status == Status::Updated) lines.push_back("updated " + options.expected);
    print_line(text_stream_beside({options.diff, files.junit, files.summary}), join(lines, "\n"));
  }
  return result.code;
}

ExitCode compare_two_folders(const CompareOptions& options) {
  if (!options.diff.empty())
    throw input_error("--diff is for two files; for folders, --report DIR holds the heat maps");
  const GoldenTest test = golden_test_of(options.verdict, options.expected);
  RunPlan plan = plan_of(options.sharing,
                         [&] { return find_picture_pairs(options.expected, options.actual, test.report_folder); });
  if (!test.report_folder.empty()) withdraw_report(test.report_folder);
  const Run run = run_with_progress(plan, options.print, "pictures",
                                    [&] { return compare_folders(plan, test, options.actual); });
  return conclude(run, options.print, options.verdict.files);
}

}  // namespace

ExitCode run_batch(const BatchOptions& options) {
  const std::string extension = (options.format.starts_with('.') ? "" : ".") + lower_case(options.format);
  if (!format_for_path("picture" + extension) || extension_of("picture" + extension) != extension) {
    throw input_error("--format {}: expected one of {}", options.format, join(format_extensions(), ", "));
  }
  const RunOptions& common = options.run;
  const InputSearch search{.paths = common.paths,
                           .output_folder = options.output,
                           .extension = extension,
                           .root = common.render.root,
                           .kinds = common.kinds};
  RunPlan plan = plan_of(common.sharing, [&] { return find_inputs(search); });
  const SceneWork work = batch_work(common.render, options.output, common.skip_unchanged);
  if (options.sheet == "-") throw input_error("--sheet needs the name of a file");
  std::optional<ContactSheet> sheet;
  if (!options.sheet.empty() && !plan.own_inputs().empty())
    sheet.emplace(options.sheet, plan.own_inputs(), common.render);
  const Run run =
      run_with_progress(plan, common.print, "scenes", [&] { return run_scenes(plan, common.render, true, work); });
  if (sheet) sheet->write(run);
  return conclude(run, common.print);
}

ExitCode run_test(const TestOptions& options) {
  const RunOptions& common = options.run;
  require_own_streams(options.verdict.files, common.print);
  const GoldenTest test = golden_test_of(options.verdict, options.golden);
  const InputSearch search{.paths = common.paths,
                           .output_folder = options.golden,
                           .report_folder = test.report_folder,
                           .root = common.render.root,
                           .kinds = common.kinds};
  RunPlan plan = plan_of(common.sharing, [&] { return find_inputs(search); });
  RenderOptions render = common.render;
  render.strict = true;
  render.durability = Durability::OnDisk;
  const SceneWork work = golden_work(test, render, common.skip_unchanged);
  // One scene that is named by itself says nothing about the other goldens.
  const bool one_file = common.paths.size() == 1 && plan.all_inputs.front().is_named;
  const auto unused_goldens = one_file ? std::vector<std::string>() : unused_outputs(search, find_inputs(search));
  if (!test.report_folder.empty()) withdraw_report(test.report_folder);

  Run run =
      run_with_progress(plan, common.print, "scenes", [&] { return run_scenes(plan, render, test.update, work); });
  run.unused_goldens = unused_goldens;
  return conclude(run, common.print, options.verdict.files);
}

ExitCode run_compare(const CompareOptions& options) {
  require_own_streams(options.verdict.files, options.print, "--diff", options.diff);
  const auto is_folder = [](const std::string& path) {
    return path != "-" && stamp_of(path).kind == FileStamp::Kind::Folder;
  };
  return is_folder(options.expected) || is_folder(options.actual) ? compare_two_folders(options)
                                                                  : compare_two_files(options);
}

ExitCode run_report(const ReportOptions& options) {
  require_own_streams(options.files, options.print);
  return conclude(merge_reports(options.folders, options.files.report), options.print, options.files);
}

}  // namespace texrender
