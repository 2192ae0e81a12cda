#pragma once

#include <array>

#include "scene/vectors.hpp"

namespace texrender {

/// The glass that a ray is in.
struct Medium {
  int material = -1;
  float ior = 1;
  vec3 absorption{0};  ///< For each unit of render space.
  float hue = 0;       ///< If it disperses: from -1.5 for red to 1.5 for blue.

  /// The share of light that is left after this distance, by Beer's law.
  vec3 transmittance(float distance) const;
};

/// The volumes of glass around a ray, which may lie within each other, as water does in a vase.
class NestedMedia {
public:
  bool empty() const { return count_ == 0; }
  void clear() { count_ = 0; }
  /// Air if the ray is in no glass.
  Medium innermost() const { return count_ > 0 ? media_[count_ - 1] : Medium(); }

  /// The index of refraction beyond a wall of `glass`, over the index before that wall.
  float eta_at_wall(const Medium& glass, bool enters) const;
  void enter(const Medium& glass);
  void leave(int material);

private:
  int place_of(int material) const;

  std::array<Medium, 4> media_;  ///< The innermost last.
  int count_ = 0;
};

}  // namespace texrender
