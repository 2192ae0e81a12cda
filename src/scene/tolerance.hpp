#pragma once

#include <algorithm>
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

/// The least rectangle that holds both.
inline Rectangle united(const Rectangle& a, const Rectangle& b) {
  const int x = std::min(a.x, b.x), y = std::min(a.y, b.y);
  return {x, y, std::max(a.x + a.width, b.x + b.width) - x, std::max(a.y + a.height, b.y + b.height) - y};
}

/// Limits for comparing two pictures. What is not set is left to the command line, then to the defaults.
struct Tolerance {
  std::optional<double> flip_mean;   ///< The mean FLIP error of the whole picture.
  std::optional<double> flip_local;  ///< The error of the worst small region.
  std::optional<bool> exact;         ///< No pixel may differ at all.
  std::vector<Rectangle> ignore;
  bool is_noisy = false;  ///< The pictures are traced, so they may differ by their noise.
};

}  // namespace texrender
