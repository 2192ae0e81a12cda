#pragma once

#include <string>

#include "report/result.hpp"

namespace texrender {

/// One test case for each scene. Pictures that differ and missing goldens are failures; the rest are errors.
std::string to_junit(const Run& run);

}  // namespace texrender
