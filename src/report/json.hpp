#pragma once

#include <string>
#include <string_view>

#include "report/result.hpp"

// The JSON is plain ASCII. Text that is not UTF-8 is spelled as `printable` spells it.
namespace texrender {

std::string to_json(const Verdict& verdict, const std::vector<Stopwatch::Stage>& stages);
std::string to_json(const Result& result);
std::string to_json(const Run& run);

/// Anything but what `to_json` writes is an input Error.
Result result_from_json(std::string_view text);
Run run_from_json(std::string_view text);

}  // namespace texrender
