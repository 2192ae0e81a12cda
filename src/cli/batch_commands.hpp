#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/error.hpp"
#include "batch/inputs.hpp"
#include "cli/run_printing.hpp"
#include "job/job.hpp"

// The commands that work on many scenes or on finished pictures. Each checks its own options, does its own
// printing, and throws an Error for what stops the whole run.
namespace texrender {

struct ToleranceOptions {
  std::optional<double> flip_mean;
  std::optional<double> flip_local;
  bool exact = false;
  std::vector<std::string> ignore;
};

/// Which inputs are taken, and how the work is shared out.
struct SharingOptions {
  NameFilter names;
  std::optional<int> jobs;
  std::string shard;
  std::optional<double> timeout;
};

struct RunOptions {
  std::vector<std::string> paths;
  std::vector<std::string> kinds;
  SharingOptions sharing;
  bool skip_unchanged = false;
  RenderOptions render;
  PrintOptions print;
};

struct BatchOptions {
  RunOptions run;
  std::string output;
  std::string format = "png";
  std::string sheet;
};

struct VerdictOptions {
  ToleranceOptions tolerance;
  bool update = false;
  ResultFiles files;
};

struct TestOptions {
  RunOptions run;
  std::string golden;
  VerdictOptions verdict;
};

struct CompareOptions {
  std::string expected;
  std::string actual;
  std::string diff;
  SharingOptions sharing;
  VerdictOptions verdict;
  PrintOptions print;
};

struct ReportOptions {
  std::vector<std::string> folders;
  ResultFiles files;
  PrintOptions print;
};

/// These three fork: call them before any thread or GL context exists.
ExitCode run_batch(const BatchOptions& options);
ExitCode run_test(const TestOptions& options);
ExitCode run_compare(const CompareOptions& options);

ExitCode run_report(const ReportOptions& options);

}  // namespace texrender
