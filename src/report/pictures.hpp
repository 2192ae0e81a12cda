#pragma once

#include <array>
#include <string>

#include "report/result.hpp"

// The pictures in a report's folder.
namespace texrender {

constexpr std::array<const char*, 3> picture_roles{"expected", "actual", "heat"};

/// From the report's folder. It is a digest of the name, and so safe in any URL and on any file system.
std::string picture_path(const std::string& scene_name, const std::string& role, std::optional<int> frame = {});

/// Writes what `comparison` has of the three pictures, and returns their roles.
std::vector<std::string> save_pictures(const std::string& folder, const Comparison& comparison,
                                       const std::string& scene_name, std::optional<int> frame = {});

/// Calls `visit` with the roles of the result's own pictures, and with those of each failed frame and its number.
template <class AnyResult, class Visit>
void for_each_picture_set(AnyResult& result, const Visit& visit) {
  visit(result.pictures, std::optional<int>());
  for (auto& failed : result.failed_frames) visit(failed.pictures, std::optional(failed.frame));
}

/// Deletes the pictures that earlier runs left in the folder.
void remove_other_pictures(const std::string& folder, const RunResults& run);

}  // namespace texrender
