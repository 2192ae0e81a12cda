#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "batch/inputs.hpp"
#include "job/job.hpp"

// The commands that work on many scenes or on finished pictures. Each checks its own options, does its own
// printing, and throws an Error for what stops the whole run.
namespace texrender {

struct PrintOptions {
  bool json = false;   ///< --json: Print the results as JSON
  bool quiet = false;  ///< --quiet: Print only what failed
  bool stats = false;  ///< --stats: Print the time per stage
};

struct ToleranceOptions {
  std::optional<double> flip_mean;   ///< --flip-mean LIMIT: Highest mean FLIP error, 0 to 1 (0.08)
  std::optional<double> flip_local;  ///< --flip-local LIMIT: Highest FLIP error of a changed region, 0 to 1 (0.02)
  bool exact = false;                ///< --exact: Fail if any pixel differs
  std::vector<std::string> ignore;   ///< --ignore X,Y,W,H: Leave out a rectangle, from the top left; repeatable
};

struct RunOptions {
  std::vector<std::string> paths;  ///< PATH...: Scenes, models, and folders of them
  std::optional<int> jobs;         ///< --jobs N: Scenes to render at once (one per core)
  std::string shard;               ///< --shard I/N: Do only part I of N, counted from 1
  std::optional<double> timeout;   ///< --timeout SECONDS: Give up on a scene after this long
  NameFilter names;
  RenderOptions render;
  PrintOptions print;
};

struct BatchOptions {
  RunOptions run;
  std::string output;           ///< -o, --output DIR (required): Folder for the pictures
  std::string format = "png";   ///< --format EXTENSION: png, jpg, hdr or exr
  bool skip_unchanged = false;  ///< --skip-unchanged: Skip scenes whose files and options are as last time
};

struct TestOptions {
  RunOptions run;
  std::string golden;   ///< --golden DIR (required): Folder of the expected pictures
  bool update = false;  ///< --update: Rewrite the goldens that fail or are missing
  std::string report;   ///< --report DIR: Write a web page of the results
  std::string junit;    ///< --junit FILE: Write the results as JUnit XML
  ToleranceOptions tolerance;
};

struct CompareOptions {
  std::string expected;  ///< A: The expected picture
  std::string actual;    ///< B: The picture to check
  std::string diff;      ///< --diff FILE: Write a heat map of the FLIP error
  ToleranceOptions tolerance;
  PrintOptions print;
};

struct ReportOptions {
  std::vector<std::string> folders;  ///< DIR...: Folders that `test --report` wrote
  std::string output;                ///< -o, --output DIR (required): Folder for the merged report
  std::string junit;                 ///< --junit FILE: Write the merged results as JUnit XML
  PrintOptions print;
};

/// These two fork: call them before any thread or GL context exists.
ExitCode run_batch(const BatchOptions& options);
ExitCode run_test(const TestOptions& options);

ExitCode run_compare(const CompareOptions& options);
ExitCode run_report(const ReportOptions& options);

}  // namespace texrender
