#pragma once

#include <string>

#include "report/result.hpp"

namespace texrender {

/// Markdown for a pull request: the totals, and the first of the results that need a look. However long the run and
/// its names, it fits in one comment.
std::string to_summary(const Run& run);

}  // namespace texrender
