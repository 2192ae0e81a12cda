#pragma once

#include "batch/golden.hpp"
#include "batch/runner.hpp"

// Golden tests of pictures that something else has made.
namespace texrender {

/// Holds the file at `result.input` to the one at `result.output`. What cannot be read is thrown.
Comparison compare_files(const GoldenTest& test, Result& result);

/// The inputs are those of `find_picture_pairs`.
Run compare_folders(const RunPlan& plan, const GoldenTest& test, const std::string& actual_folder);

}  // namespace texrender
