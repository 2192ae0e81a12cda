#pragma once

#include "cli/run_printing.hpp"
#include "job/bake.hpp"
#include "job/convert.hpp"

// Each command checks its own arguments, does its own printing, and throws an Error for what stops the whole run.
namespace texrender {

/// All that a command line can say. A command reads the fields that it has options for.
struct Arguments {
  std::string input;               ///< Of a command that takes one.
  std::vector<std::string> paths;  ///< Of one that takes several.
  std::vector<std::string> kinds;
  NameFilter names;
  std::string output;
  RenderOptions render;
  PrintOptions print;
  bool watch = false;
  bool markdown = false;
  Conversion conversion;
  BakeOptions bake;

  // Runs of many inputs.
  std::optional<int> jobs;
  std::string shard;
  std::optional<double> timeout;
  bool skip_unchanged = false;
  std::string format = "png";
  std::string sheet;

  // Comparisons.
  std::string golden;  ///< The expected picture, or a folder of them.
  Tolerance tolerance;
  std::vector<std::string> ignore;  ///< Its rectangles, as they were typed.
  bool update = false;
  bool prune = false;
  std::string diff;
  ResultFiles files;
};

/// The one session of this process. It is never destroyed, since the process ends sooner without the driver's
/// tear-down.
Session& lasting_session(const RenderOptions& options);

ExitCode run_render(const Arguments& arguments);
ExitCode run_convert(const Arguments& arguments);
ExitCode run_bake(const Arguments& arguments);
ExitCode run_check(const Arguments& arguments);
ExitCode run_schema(const Arguments& arguments);
ExitCode run_init(const Arguments& arguments);

/// These four fork: call them before any thread or GL context exists.
ExitCode run_serve(const Arguments& arguments);
ExitCode run_batch(const Arguments& arguments);
ExitCode run_test(const Arguments& arguments);
ExitCode run_compare(const Arguments& arguments);

ExitCode run_report(const Arguments& arguments);

/// Tells what models, images and folders hold. One that cannot be read costs only itself.
ExitCode run_info(const Arguments& arguments);
ExitCode run_devices(const Arguments& arguments);

}  // namespace texrender
