#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "scene/tolerance.hpp"
#include "scene/transform.hpp"

namespace texrender {

/// The camera as a picture was taken, for whoever lifts that picture back into the world.
struct CameraRecord {
  std::string projection;
  dmat4 world_from_camera{1};
  /// fx, fy, cx and cy, in pixels from the top left corner. None for a layout.
  std::optional<dvec4> intrinsics;
  dvec2 depth_range{0};  ///< The nearest and the farthest.
};

/// Multiplying by an odd number never gives two objects one colour, and it sets neighbours far apart.
inline ivec3 mask_color(int object_id) {
  const std::uint32_t bits = static_cast<std::uint32_t>(object_id) * 0x9e3779U;
  return {(bits >> 16) & 255, (bits >> 8) & 255, bits & 255};
}

struct ObjectRecord {
  std::string name;
  ivec3 mask_color{0};
  dmat4 world_from_object{1};
  std::optional<Rectangle> box;  ///< Around its pixels, if it has any.
};

/// What one file, or one cell of a sheet, shows.
struct ShotRecord {
  std::string path;
  std::vector<std::pair<std::string, std::string>> values;  ///< Each path that is varied, with its value as JSON.
  std::optional<double> time;
  double turn = 0;  ///< In degrees, of a turntable or a view.
  Rectangle area;   ///< Within the file.
  CameraRecord camera;
  std::optional<std::vector<ObjectRecord>> objects;  ///< Only of a mask pass.
};

}  // namespace texrender
