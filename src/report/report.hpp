#pragma once

#include <string>
#include <vector>

#include "report/result.hpp"

// A report is a folder of index.html, results.json and pictures/.
namespace texrender {

/// Deletes an earlier run's page and results, so that a run that is cut short cannot pass for that one.
void withdraw_report(const std::string& folder);

/// The run's pictures are already in the folder.
void write_report(const std::string& folder, const RunResults& run);

/// Joins the results of shards, and copies their pictures to `output`. Shards that left no results are an error
/// among the results; a scene or a shard that comes twice is refused.
RunResults merge_reports(const std::vector<std::string>& folders, const std::string& output);

}  // namespace texrender
