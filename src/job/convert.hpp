#pragma once

#include "base/text.hpp"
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
  std::string face_order;
  bool prefilter = false;
  std::string content;  ///< This and `blocks` are for `--to texture`.
  std::string blocks;
  std::string format;  ///< The extension of files in a folder. By default png, or exr for an input of floats.
  bool lacks_extension = false;     ///< `output` still needs the format's extension.
  std::vector<std::string> spared;  ///< Other inputs, which must not be written over.

  bool is_to_texture() const { return equal_ignoring_case(to, "texture"); }
  /// Throws if `path` is one of the `spared` inputs.
  void guard_inputs(const std::string& path) const;
};

/// One for each input, with a name of its own if `common.output` is a folder. Refuses options that do not go
/// together.
std::vector<Conversion> conversions_of(const std::vector<std::string>& inputs, const Conversion& common);

/// The input as the environment, and the new layout as the camera: the scene as the user's `--set` finds it.
Document conversion_scene(const Conversion& conversion);

/// Runs a job that was made from `conversion_scene`. Returns the file or the folder written.
std::string convert(Job& job, const Conversion& conversion);

}  // namespace texrender
