#include "cli/commands.hpp"

#include <algorithm>
#include <chrono>
#include <nlohmann/json.hpp>
#include <thread>

#include "base/file_writer.hpp"
#include "base/path.hpp"
#include "base/progress.hpp"
#include "base/text.hpp"
#include "batch/inputs.hpp"
#include "cli/printing.hpp"
#include "format/format.hpp"
#include "gl/context.hpp"
#include "job/output_files.hpp"
#include "job/source.hpp"
#include "report/json.hpp"

namespace texrender {

/// Made by `embed_files`.
std::string_view example_file(std::string_view name);

namespace {

using Record = nlohmann::ordered_json;

void print_text(std::string_view text) {
  write_file("-", as_bytes(text));
}

std::string json_text(const Record& record) {
  return record.dump(2, ' ', true, Record::error_handler_t::replace) + "\n";
}

/// Runs `work`, which fills in the result, and tells the user of any failure or warning.
Result attempt(const Job& job, const std::string& input, const PrintOptions& print,
               const std::function<void(Result&)>& work) {
  const double started_at = seconds_now();
  Result result{.name = name_of_input(input), .input = input};
  try {
    work(result);
  } catch (const std::exception& exception) {
    result.fail(as_error(exception));
    print_problem(result.message);
  }
  result.warnings = job.warnings();
  result.outputs = job.outputs(result.output);
  result.stages = job.stopwatch().stages();
  result.seconds = seconds_now() - started_at;
  if (!print.quiet) {
    for (const std::string& warning : result.warnings) print_problem("warning: " + warning);
  }
  return result;
}

ExitCode draw_and_report(Session& session, const Job& job, const std::string& input, const std::string& output,
                         const PrintOptions& print, const std::function<void(Result&)>& draw) {
  const Result result = attempt(job, input, print, [&](Result& outcome) {
    outcome.output = output;
    draw(outcome);
    outcome.device = session.driver();
    outcome.status = Status::Rendered;
  });
  if (print.stats) print_stages(result.stages);
  if (print.json) print_line(text_stream_beside({output}), to_json(result));
  return result.code;
}

/// Never destroyed, since the process ends sooner without the driver's tear-down.
Session& lasting_session(const RenderOptions& options) {
  static auto* session = new Session(options);
  return *session;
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

ExitCode run_render(const SingleOptions& options) {
  const std::string output = options.output.empty() ? default_output(options.input) : options.output;
  if (options.watch && (is_stream(options.input) || output == "-"))
    throw input_error("--watch needs files, not standard input or output");
  Session& session = lasting_session(options.render);
  while (true) {
    Job job(session, options.input);
    const ExitCode code = draw_and_report(session, job, options.input, output, options.print, [&](Result&) {
      ProgressBar bar("pictures");
      job.write(output, [&](int done, int count) {
        if (!options.print.quiet) bar.update(done, count);
      });
      const RenderOptions& render = options.render;
      const bool is_sheet = !render.split && (render.views || !job.outputs(output).front().values.empty());
      if (!is_sheet && (render.sheet.columns || render.sheet.no_labels))
        job.warn("--columns and --no-labels have no effect without a sheet, which --vary or --views makes");
    });
    std::vector<FileStamp> files = job.files_read();
    if (!options.watch || files.empty()) return code;
    if (!options.print.quiet)
      print_problem(code == ExitCode::Done ? "wrote " + output + "; watching for changes" : "watching for changes");
    // Writing the picture may have changed a folder that was read.
    for (FileStamp& file : files) {
      if (file.kind == FileStamp::Kind::Folder) file = stamp_of(file.path);
    }
    wait_for_change(files);
  }
}

ExitCode run_convert(const ConvertOptions& options) {
  Session& session = lasting_session(options.render);
  ExitCode worst = ExitCode::Done;
  for (const Conversion& conversion : conversions_of(options.inputs, options.conversion)) {
    Job job(session, conversion.input, conversion_scene(conversion));
    worst = std::max(worst, draw_and_report(session, job, conversion.input, conversion.output, options.print,
                                            [&](Result& outcome) { outcome.output = convert(job, conversion); }));
  }
  return worst;
}

ExitCode run_bake(const BakeCommand& options) {
  Session& session = lasting_session(options.render);
  Job job(session, options.input);
  return draw_and_report(session, job, options.input, options.bake.folder, options.print,
                         [&](Result&) { job.bake(options.bake); });
}

ExitCode run_check(const CheckOptions& options) {
  Session& session = lasting_session(options.render);
  Run run;
  const auto inputs =
      options.paths == std::vector<std::string>{"-"}
          ? std::vector<Input>{{.path = "-"}}
          : chosen_inputs(
                find_scenes({.paths = options.paths, .root = options.render.root, .kinds = options.kinds}),
                options.names);
  for (const Input& input : inputs) {
    Job job(session, input.path);
    run.results.push_back(attempt(job, input.path, options.print, [&](Result& outcome) {
      job.check();
      outcome.status = Status::Passed;
    }));
    run.seconds += run.results.back().seconds;
  }
  if (options.print.json) print_text(to_json(run));
  return run.exit_code();
}

ExitCode run_schema(bool as_markdown) {
  print_text(as_markdown ? scene_key_tables() : scene_schema());
  return ExitCode::Done;
}

ExitCode run_devices(const PrintOptions& print) {
  configure_driver("");
  const std::vector<DeviceInfo> devices = list_devices();
  Record records = Record::array();
  std::string text;
  for (const DeviceInfo& device : devices) {
    records.push_back({{"index", device.index}, {"name", device.name}, {"usable", device.failure.empty()}});
    if (!device.failure.empty()) {
      records.back()["error"] = device.failure;
      text += fmt::format("{}: {}: {}\n", device.index, device.name, device.failure);
      continue;
    }
    records.back().update({{"vendor", device.vendor},
                           {"version", device.version},
                           {"software", device.is_software},
                           {"max_texture_size", device.max_texture_size},
                           {"texture_units", device.texture_units},
                           {"max_samples", device.max_samples}});
    text += fmt::format(
        "{}: {}{}\n   driver  {}, OpenGL {}\n   limits  textures of {} a side, {} texture units, {}x "
        "multisampling\n",
        device.index, device.name, device.is_software ? " [software]" : "", device.vendor, device.version,
        device.max_texture_size, device.texture_units, device.max_samples);
  }
  print_text(print.json ? json_text({{"devices", records}}) : printable(text));
  // With none that works, opening one explains what to install.
  if (std::none_of(devices.begin(), devices.end(), [](const DeviceInfo& device) { return device.failure.empty(); }))
    const Context first("");
  return ExitCode::Done;
}

ExitCode run_init(const std::string& path) {
  if (path != "-" && stamp_of(path).kind != FileStamp::Kind::Missing) {
    throw input_error("{}: exists already, and is left as it is; name another file", path);
  }
  write_file(path, as_bytes(example_file("starter.json")));
  if (path != "-") print_text(printable(fmt::format("Wrote {0}. Render it with: texrender {0}\n", path)));
  return ExitCode::Done;
}

}  // namespace texrender
