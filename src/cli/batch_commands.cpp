// The commands that work on many scenes, or on finished pictures.
#include <algorithm>
#include <cmath>

#include "base/file_writer.hpp"
#include "base/limits.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "batch/contact_sheet.hpp"
#include "batch/golden.hpp"
#include "batch/pruning.hpp"
#include "cli/commands.hpp"
#include "report/formats.hpp"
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

GoldenTest golden_test_of(const Arguments& arguments, const std::string& golden_folder) {
  GoldenTest test{golden_folder, arguments.tolerance, arguments.update, arguments.files.report,
                  arguments.render.root};
  for (const std::string& text : arguments.ignore) test.tolerance.ignore.push_back(parse_rectangle(text));
  return test;
}

RunPlan plan_of(const Arguments& arguments, const std::function<std::vector<Input>()>& find) {
  RunPlan plan{.jobs = arguments.jobs, .timeout = arguments.timeout};
  if (!arguments.shard.empty()) plan.shard = parse_shard(arguments.shard);
  plan.all_inputs = chosen_inputs(find(), arguments.names);
  return plan;
}

ImageFormat heat_map_format(const Arguments& arguments) {
  const auto format = arguments.diff == "-" ? ImageFormat::Png : format_for_path(arguments.diff);
  if (!format || is_linear(*format)) throw input_error("--diff {}: a heat map is a .png or a .jpg", arguments.diff);
  for (const std::string& path : {arguments.golden, arguments.input}) {
    if (path != "-" && real_path(path) == real_path(arguments.diff)) {
      throw input_error("--diff {}: that would overwrite a picture that is being compared", arguments.diff);
    }
  }
  return *format;
}

ExitCode compare_two_files(const Arguments& arguments) {
  if (!arguments.names.only.empty() || !arguments.names.skip.empty() || !arguments.shard.empty())
    throw input_error("--only, --skip and --shard choose among the pictures of two folders, but these are files");
  if (arguments.golden == "-" && arguments.input == "-")
    throw input_error("only one picture can be standard input");
  if (arguments.golden == "-" && arguments.update) throw input_error("--update cannot rewrite standard input");
  const ImageFormat format = arguments.diff.empty() ? ImageFormat::Png : heat_map_format(arguments);
  const ResultFiles& files = arguments.files;
  if (!files.report.empty()) withdraw_report(files.report);

  Stopwatch stopwatch;
  Result result{.name = stem_of(arguments.input), .input = arguments.input, .output = arguments.golden};
  const Comparison comparison = compare_files(golden_test_of(arguments, {}), result);
  const Verdict verdict = result.verdict.value_or(Verdict{.failure = result.message});
  stopwatch.lap("compare");
  if (result.stages.empty()) result.stages = {{"decode"}, stopwatch.stages().back()};
  if (!arguments.diff.empty() && verdict.difference) {
    write_file(arguments.diff, encode_image(comparison.heat_map(), format));
    stopwatch.lap("write");
    result.stages.push_back(stopwatch.stages().back());
  }
  result.seconds = stopwatch.stages().front().seconds;
  write_result_files({.results = {result}, .seconds = result.seconds, .is_of_pictures = true}, files);

  if (arguments.print.stats) print_stages(result.stages);
  if (arguments.print.json) {
    print_text(to_json(verdict, result.stages));
  } else if (result.code != ExitCode::Done || !arguments.print.quiet) {
    std::vector<std::string> lines{verdict.match() ? "match" : "no match: " + verdict.failure};
    if (verdict.difference) lines.push_back(describe(*verdict.difference));
    if (result.status == Status::Updated) lines.push_back("updated " + arguments.golden);
    print_line(text_stream_beside({arguments.diff, files.junit, files.summary}), join(lines, "\n"));
  }
  return result.code;
}

ExitCode compare_two_folders(const Arguments& arguments) {
  if (!arguments.diff.empty())
    throw input_error("--diff is for two files; for folders, --report DIR holds the heat maps");
  const GoldenTest test = golden_test_of(arguments, arguments.golden);
  std::vector<std::string> passed_over;
  RunPlan plan = plan_of(arguments, [&] {
    return find_picture_pairs(arguments.golden, arguments.input, test.report_folder, passed_over);
  });
  if (!test.report_folder.empty()) withdraw_report(test.report_folder);
  RunResults run = run_with_progress(plan, arguments.print, "pictures",
                                     [&] { return compare_folders(plan, test, arguments.input); });
  run.passed_over = passed_over;
  return conclude(run, arguments.print, arguments.files);
}

}  // namespace

ExitCode run_batch(const Arguments& arguments) {
  const std::string extension = (arguments.format.starts_with('.') ? "" : ".") + lower_case(arguments.format);
  if (!format_for_path("picture" + extension) || extension_of("picture" + extension) != extension) {
    throw input_error("--format {}: expected one of {}", arguments.format, join(format_extensions(), ", "));
  }
  const bool is_pattern = arguments.output.contains("{name}") && format_for_path(arguments.output);
  const std::string before_fields = folder_of(arguments.output.substr(0, arguments.output.find('{') + 1));
  std::vector<std::string> passed_over;
  const InputSearch search{.paths = arguments.paths,
                           .output_folder = !is_pattern             ? arguments.output
                                            : before_fields.empty() ? "."
                                                                    : before_fields,
                           .extension = extension,
                           .pattern = is_pattern ? arguments.output : "",
                           .root = arguments.render.root,
                           .kinds = arguments.kinds,
                           .passed_over = &passed_over};
  RunPlan plan = plan_of(arguments, [&] { return find_inputs(search); });
  const SceneWork work = batch_work(arguments.render, search.output_folder, arguments.skip_unchanged);
  if (arguments.sheet == "-") throw input_error("--sheet needs the name of a file");
  std::optional<ContactSheet> sheet;
  if (!arguments.sheet.empty() && !plan.own_inputs().empty())
    sheet.emplace(arguments.sheet, plan.own_inputs(), arguments.render);
  RunResults run = run_with_progress(plan, arguments.print, "scenes",
                                     [&] { return run_scenes(plan, arguments.render, true, work); });
  run.passed_over = passed_over;
  if (sheet) sheet->write(run);
  if (sheet && !sheet->warning().empty() && !arguments.print.quiet) print_problem("warning: " + sheet->warning());
  return conclude(run, arguments.print);
}

ExitCode run_test(const Arguments& arguments) {
  require_own_streams(arguments.files, arguments.print);
  const GoldenTest test = golden_test_of(arguments, arguments.golden);
  std::vector<std::string> passed_over;
  const InputSearch search{.paths = arguments.paths,
                           .output_folder = arguments.golden,
                           .report_folder = test.report_folder,
                           .root = arguments.render.root,
                           .kinds = arguments.kinds,
                           .passed_over = &passed_over};
  RunPlan plan = plan_of(arguments, [&] { return find_inputs(search); });
  RenderOptions render = arguments.render;
  render.strict = true;
  render.durability = Durability::OnDisk;
  const SceneWork work = golden_work(test, render, arguments.skip_unchanged);
  // One scene that is named by itself says nothing about the other goldens.
  const bool one_file = arguments.paths.size() == 1 && plan.all_inputs.front().is_named;
  const auto unused_goldens = one_file ? std::vector<std::string>() : unused_outputs(search, find_inputs(search));
  if (arguments.prune && !arguments.update) throw input_error("--prune deletes goldens, so it needs --update");
  if (arguments.prune) check_pruning(search, find_inputs(search));
  if (!test.report_folder.empty()) withdraw_report(test.report_folder);

  RunResults run = run_with_progress(plan, arguments.print, "scenes",
                                     [&] { return run_scenes(plan, render, test.update, work); });
  run.unused_goldens = unused_goldens;
  if (arguments.prune) prune_goldens(search, find_inputs(search), render, run);
  run.passed_over = passed_over;
  return conclude(run, arguments.print, arguments.files);
}

ExitCode run_compare(const Arguments& arguments) {
  require_own_streams(arguments.files, arguments.print, "--diff", arguments.diff);
  const auto is_folder = [](const std::string& path) {
    return path != "-" && stamp_of(path).kind == FileStamp::Kind::Folder;
  };
  return is_folder(arguments.golden) || is_folder(arguments.input) ? compare_two_folders(arguments)
                                                                   : compare_two_files(arguments);
}

ExitCode run_report(const Arguments& arguments) {
  require_own_streams(arguments.files, arguments.print);
  return conclude(merge_reports(arguments.paths, arguments.files.report), arguments.print, arguments.files);
}

}  // namespace texrender
