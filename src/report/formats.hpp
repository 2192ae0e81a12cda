#pragma once

#include <string>
#include <string_view>

#include "report/result.hpp"

// Results as text for other programs.
namespace texrender {

/// The JSON is plain ASCII. Text that is not UTF-8 is spelled as `printable` spells it.
std::string to_json(const Verdict& verdict, const std::vector<Stopwatch::Stage>& stages);
std::string to_json(const Result& result);
std::string to_json(const RunResults& run);

/// Anything but what `to_json` writes is an input Error.
Result result_from_json(std::string_view text);
RunResults run_from_json(std::string_view text);

/// One test case for each scene. Pictures that differ and missing goldens are failures; the rest are errors.
/// A failure attaches its pictures: those in the report, or else the files that were compared.
std::string to_junit(const RunResults& run, const std::string& report_folder = {});

/// Markdown for a pull request: the totals, and the first of the results that need a look. However long the run and
/// its names, it fits in one comment.
std::string to_summary(const RunResults& run);

}  // namespace texrender
