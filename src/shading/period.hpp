#pragma once

#include <glm/mat2x3.hpp>

#include "scene/texture.hpp"

namespace texrender {

/// The two steps after which a tiling pattern repeats.
struct Period {
  glm::dmat2x3 steps{1};

  /// The dual basis: a point's dot product with each column counts the point's steps along that axis.
  glm::dmat2x3 duals() const;
  /// The wave vector nearest to `wave` whose phase grows by whole multiples of `cycle` over both steps. A wave that
  /// changes at all keeps one cycle.
  dvec3 fitted_wave(const dvec3& wave, double cycle) const;
};

/// The least change of the coordinates that makes both steps whole numbers of the pattern's own repeats. It also
/// changes `period`.
dmat3 fit_to_pattern(const Texture& texture, Period& period);

}  // namespace texrender
