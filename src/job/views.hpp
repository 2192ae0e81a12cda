#pragma once

#include "base/file_reader.hpp"
#include "base/warnings.hpp"
#include "job/camera_file.hpp"
#include "job/options.hpp"

namespace texrender {

/// One of the stills that `--views` or `--cameras` asks for.
struct View {
  std::string label;
  double turn = 0;  ///< In degrees, as the next is.
  std::optional<double> elevation;
  std::optional<FileCamera> camera;
  bool carries_lights = true;

  void apply(Scene& scene) const;
};

/// None without those options.
std::vector<View> views_of(const RenderOptions& options, FileReader& files, Warnings& warnings);

}  // namespace texrender
