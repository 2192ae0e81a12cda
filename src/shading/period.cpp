#include "shading/period.hpp"

#include <cmath>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

namespace texrender {
namespace {

/// The distances along each axis at which a pattern's layout repeats; 0 where any will do.
dvec3 lattice_of(const Texture& texture, const Period& period) {
  if (std::holds_alternative<CheckerTexture>(texture.kind)) return dvec3(2);
  if (std::holds_alternative<CellsTexture>(texture.kind)) return dvec3(1);
  if (const auto* dots = std::get_if<DotsTexture>(&texture.kind)) {
    // Staggered rows come in pairs. Columns then do too, if that keeps the dots round.
    const bool is_round = std::abs(glm::length(period.steps[0]) / glm::length(period.steps[1]) - 1) < 1e-6;
    return dots->stagger == 0 ? dvec3(1) : dvec3(is_round ? 2 : 1, 2, 1);
  }
  const auto* bricks = std::get_if<BricksTexture>(&texture.kind);
  return bricks != nullptr ? dvec3(bricks->size.x, bricks->size.y * (bricks->stagger != 0 ? 2 : 1), 0) : dvec3(0);
}

/// Rounds to whole numbers, but keeps one of them non-zero unless all of `counts` are 0.
template <class Counts>
Counts whole(const Counts& counts) {
  Counts rounded = glm::round(counts);
  int largest = 0;
  for (int i = 1; i < Counts::length(); ++i)
    largest = std::abs(counts[i]) > std::abs(counts[largest]) ? i : largest;
  if (rounded == Counts(0) && std::abs(counts[largest]) > 1e-6) rounded[largest] = glm::sign(counts[largest]);
  return rounded;
}

}  // namespace

glm::dmat2x3 Period::duals() const {
  // A trace of the identity makes this the pseudo-inverse where a step is 0, or both are parallel.
  glm::dmat2 products = glm::transpose(steps) * steps;
  products += glm::dmat2(1e-13 * (products[0].x + products[1].y) + 1e-60);
  return steps * glm::inverse(products);
}

dvec3 Period::fitted_wave(const dvec3& wave, double cycle) const {
  const dvec2 phases = wave * steps;
  return wave + duals() * (whole(phases / cycle) * cycle - phases);
}

dmat3 fit_to_pattern(const Texture& texture, Period& period) {
  const dvec3 lattice = lattice_of(texture, period);
  const dmat3 same(1);
  if (lattice == dvec3(0)) return same;
  const dvec3 per_unit(1 / lattice.x, 1 / lattice.y, lattice.z > 0 ? 1 / lattice.z : 0);
  const Period before = period;
  for (int i = 0; i < 2; ++i) period.steps[i] = whole(before.steps[i] * per_unit) * lattice;
  const auto spans_a_plane = [](const Period& each) {
    return glm::cross(each.steps[0], each.steps[1]) != dvec3(0);
  };
  if (spans_a_plane(before) && !spans_a_plane(period)) period.steps = {{lattice.x, 0, 0}, {0, lattice.y, 0}};
  return same + (period.steps - before.steps) * glm::transpose(before.duals());
}

}  // namespace texrender
