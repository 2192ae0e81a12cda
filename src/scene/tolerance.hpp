#pragma once

#include <optional>
#include <vector>

namespace texrender {

/// In pixels from a picture's top left.
struct Rectangle {
  int x = 0;
  int y = 0;
  int width = 0;
  int height = 0;
};

/// Limits for comparing two pictures. What is not set is left to the command line, then to the defaults.
struct Tolerance {
  std::optional<double> flip_mean;   ///< The mean FLIP error of the whole picture.
  std::optional<double> flip_local;  ///< The error of the worst small region.
  std::optional<bool> exact;         ///< No pixel may differ at all.
  std::vector<Rectangle> ignore;
  bool is_noisy = false;  ///< The pictures are traced, so they may differ by their noise.
};

}  // namespace texrender
