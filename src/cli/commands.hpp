#pragma once

#include "cli/batch_commands.hpp"
#include "job/convert.hpp"

// The commands that work on one scene, or on none.
namespace texrender {

struct SingleOptions {
  std::string input;
  std::string output;
  bool watch = false;
  RenderOptions render;
  PrintOptions print;
};

struct ConvertOptions {
  std::vector<std::string> inputs;
  Conversion conversion;
  RenderOptions render;
  PrintOptions print;
};

struct BakeCommand {
  std::string input;
  BakeOptions bake;
  RenderOptions render;
  PrintOptions print;
};

struct CheckOptions {
  std::vector<std::string> paths;
  std::vector<std::string> kinds;
  NameFilter names;
  RenderOptions render;
  PrintOptions print;
};

ExitCode run_render(const SingleOptions& options);
ExitCode run_convert(const ConvertOptions& options);
ExitCode run_bake(const BakeCommand& options);
ExitCode run_check(const CheckOptions& options);
ExitCode run_schema(bool as_markdown);
ExitCode run_devices(const PrintOptions& print);
ExitCode run_init(const std::string& path);

}  // namespace texrender
