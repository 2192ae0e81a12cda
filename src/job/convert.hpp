#pragma once

#include "job/job.hpp"

namespace texrender {

struct Conversion {
  std::string input;
  std::string output;
  std::string to;
  std::string from;
  std::optional<int> size;  ///< A face's edge, or else the image's height.
  std::optional<double> blur;
  bool irradiance = false;
  std::optional<double> fov;  ///< Of a fisheye, on whichever side has one.
  std::optional<double> from_fov;
  std::string face_format;  ///< An extension. By default png, or exr for an input of floats.
};

/// The scene that does the conversion: the input as its environment, and the new layout as its camera.
std::string conversion_scene(const Conversion& conversion);

/// Runs a job that was made from `conversion_scene`. Returns the files written.
std::vector<std::string> convert(Job& job, const Conversion& conversion);

}  // namespace texrender
