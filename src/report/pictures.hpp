#pragma once

#include <array>
#include <string>

#include "report/result.hpp"

// The pictures in a report's folder.
namespace texrender {

constexpr std::array<const char*, 3> picture_roles{"expected", "actual", "heat"};

/// From the report's folder. It is a digest of the name, and so safe in any URL and on any file system.
std::string picture_path(const std::string& scene_name, const std::string& role);

/// Writes what `comparison` has of the three pictures, and notes them in `result`.
void save_pictures(const std::string& folder, const Comparison& comparison, Result& result);

/// Deletes the pictures that earlier runs left in the folder.
void remove_other_pictures(const std::string& folder, const RunResults& run);

}  // namespace texrender
