#pragma once

#include <string>

#include "report/result.hpp"

namespace texrender {

/// One test case for each scene. Pictures that differ and missing goldens are failures; the rest are errors.
/// A failure attaches its pictures: those in the report, or else the files that were compared.
std::string to_junit(const Run& run, const std::string& report_folder = {});

}  // namespace texrender
