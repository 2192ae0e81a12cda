#include "cli/commands.hpp"
#include "report/formats.hpp"

#include <algorithm>
#include <chrono>
#include <thread>

#include "base/file_writer.hpp"
#include "base/progress.hpp"
#include "base/text.hpp"
#include "batch/scene_runs.hpp"
#include "job/output_files.hpp"
#include "job/picture_writer.hpp"

namespace texrender {

/// Made by `embed_files`.
std::string_view example_file(std::string_view name);

namespace {

/// Runs `work`, which fills in the result, and tells the user of any failure or warning.
Result attempt(const Job& job, const PrintOptions& print, const std::function<void(Result&)>& work) {
  const double started_at = seconds_now();
  Result result{.name = name_of_input(job.input), .input = job.input};
  try {
    work(result);
  } catch (const std::exception& exception) {
    result.fail(as_error(exception));
    print_problem(result.message);
  }
  add_to_result(job, result);
  result.seconds = seconds_now() - started_at;
  if (!print.quiet) {
    for (const std::string& warning : result.warnings) print_problem("warning: " + warning);
  }
  return result;
}

ExitCode draw_and_report(const Job& job, const std::string& output, const PrintOptions& print,
                         const std::function<void(Result&)>& draw) {
  const Result result = attempt(job, print, [&](Result& outcome) {
    outcome.output = output;
    draw(outcome);
    outcome.device = job.session.driver();
    outcome.status = Status::Rendered;
  });
  if (print.stats) print_stages(result.stages);
  if (print.json) print_line(text_stream_beside({output}), to_json(result));
  return result.code;
}

/// Polls, since that works on every file system and with every editor's way of saving.
void wait_for_change(const std::vector<FileStamp>& files) {
  constexpr auto interval = std::chrono::milliseconds(100);
  const auto has_changed = [](const FileStamp& file) { return stamp_of(file.path) != file; };
  while (std::none_of(files.begin(), files.end(), has_changed)) std::this_thread::sleep_for(interval);
  std::this_thread::sleep_for(interval);  // Lets the editor finish.
}

std::string default_output(const std::string& input) {
  if (input == "-")
    throw input_error("a scene on standard input has no name; give -o OUT.png, or -o - for standard output");
  return name_of_input(input) + ".png";
}

}  // namespace

Session& lasting_session(const RenderOptions& options) {
  static auto* session = new Session(options.device);
  return *session;
}

ExitCode run_render(const Arguments& arguments) {
  const std::string output = arguments.output.empty() ? default_output(arguments.input) : arguments.output;
  if (arguments.watch && (is_stream(arguments.input) || output == "-"))
    throw input_error("--watch needs files, not standard input or output");
  const RenderOptions& render = arguments.render;
  Session& session = lasting_session(render);
  while (true) {
    Job job(session, arguments.input, render);
    const ExitCode code = draw_and_report(job, output, arguments.print, [&](Result&) {
      ProgressBar bar("pictures");
      write_pictures(job, output, [&](double done, int count) {
        if (!arguments.print.quiet) bar.update(done, count);
      });
      const bool is_sheet = !render.split && (!job.shots().views().empty() || !job.outputs.front().values.empty());
      if (!is_sheet && (render.sheet.columns || render.sheet.no_labels))
        job.warnings.add("--columns and --no-labels have no effect without a sheet, which --vary or --views makes");
      if (!is_sheet && !render.sheet.title.empty())
        job.warnings.add("--title has no effect without a sheet, which --vary or --views makes");
    });
    std::vector<FileStamp> files = job.files.touched();
    if (!arguments.watch || files.empty()) return code;
    if (!arguments.print.quiet)
      print_problem(code == ExitCode::Done ? "wrote " + output + "; watching for changes" : "watching for changes");
    // Writing the picture may have changed a folder that was read.
    for (FileStamp& file : files) {
      if (file.kind == FileStamp::Kind::Folder) file = stamp_of(file.path);
    }
    wait_for_change(files);
  }
}

ExitCode run_convert(const Arguments& arguments) {
  Session& session = lasting_session(arguments.render);
  ExitCode worst = ExitCode::Done;
  for (const Conversion& conversion : conversions_of(arguments.paths, arguments.conversion)) {
    Job job(session, conversion_scene(conversion), arguments.render);
    worst = std::max(worst, draw_and_report(job, conversion.output, arguments.print,
                                            [&](Result& outcome) { outcome.output = convert(job, conversion); }));
  }
  return worst;
}

ExitCode run_bake(const Arguments& arguments) {
  Job job(lasting_session(arguments.render), arguments.input, arguments.render);
  return draw_and_report(job, arguments.bake.output, arguments.print, [&](Result&) {
    ProgressBar bar("percent");
    if (!arguments.print.quiet) job.on_tracing = [&](double done) { bar.update(100 * done, 100); };
    bake(job, arguments.bake);
  });
}

ExitCode run_check(const Arguments& arguments) {
  Session& session = lasting_session(arguments.render);
  RunResults run;
  std::vector<Input> inputs{{.path = "-"}};
  if (arguments.paths != std::vector<std::string>{"-"})
    inputs = chosen_inputs(find_scenes({.paths = arguments.paths,
                                        .root = arguments.render.root,
                                        .kinds = arguments.kinds,
                                        .passed_over = &run.passed_over}),
                           arguments.names);
  warn_of_passed_over(run.passed_over, arguments.print);
  for (const Input& input : inputs) {
    Job job(session, input.path, arguments.render);
    run.results.push_back(attempt(job, arguments.print, [&](Result& outcome) {
      job.check();
      outcome.status = Status::Passed;
    }));
    run.seconds += run.results.back().seconds;
  }
  if (arguments.print.json) print_text(to_json(run));
  return run.exit_code();
}

ExitCode run_schema(const Arguments& arguments) {
  print_text(arguments.markdown ? scene_key_tables() : scene_schema());
  return ExitCode::Done;
}

ExitCode run_init(const Arguments& arguments) {
  const std::string path = arguments.input.empty() ? "scene.json" : arguments.input;
  if (path != "-" && stamp_of(path).kind != FileStamp::Kind::Missing) {
    throw input_error("{}: exists already, and is left as it is; name another file", path);
  }
  write_file(path, as_bytes(example_file("starter.json")));
  if (path != "-") print_text(printable(fmt::format("Wrote {0}. Render it with: texrender {0}\n", path)));
  return ExitCode::Done;
}

}  // namespace texrender
