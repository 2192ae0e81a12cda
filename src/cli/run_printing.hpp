#pragma once

#include <functional>
#include <string>

#include "batch/runner.hpp"
#include "cli/printing.hpp"

// Telling of a run of many inputs, as it goes and when it is over.
namespace texrender {

struct ResultFiles {
  std::string report;  ///< A folder.
  std::string junit;
  std::string summary;
};

/// Refuses to send two things to standard output. `other` is one more file, given by `flag`.
void require_own_streams(const ResultFiles& files, const PrintOptions& print, const std::string& flag = {},
                         const std::string& other = {});

/// Calls `run`, which must run `plan`, and tells of each input as it ends. `noun` is what they are, in the plural.
RunResults run_with_progress(RunPlan& plan, const PrintOptions& print, const std::string& noun,
                             const std::function<RunResults()>& run);

void warn_of_passed_over(const std::vector<std::string>& paths, const PrintOptions& print);

void write_result_files(const RunResults& run, const ResultFiles& files);

/// Writes the files, prints the outcome, and returns the exit code.
ExitCode conclude(const RunResults& run, const PrintOptions& print, const ResultFiles& files = {});

}  // namespace texrender
