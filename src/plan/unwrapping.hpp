#pragma once

#include "loading/stage.hpp"

namespace texrender {

struct UnwrappedPart {
  const Instance* instance;
  std::vector<dvec2> squares;  ///< The corners of the unit squares of uv that it reaches, which all show one map.
};

/// The parts of these objects that can be baked into their uv layout. Refuses having none, and warns of all in
/// their materials that maps cannot hold.
std::vector<UnwrappedPart> unwrapped_parts(const Stage& stage, int first_id, int last_id, Warnings& warnings);

/// A texel that an island touches which is too small or too thin to be sure of a sample.
struct Speck {
  const UnwrappedPart* part;
  std::size_t first_index;  ///< Of the triangle that is to give its value,
  dvec2 uv;                 ///< at this point,
  double zoom;              ///< when it is enlarged this much.
  ivec2 texel;              ///< From the bottom left.
};

/// Those among the texels that are not yet `covered`, top row first. They are marked as covered.
std::vector<Speck> specks_of(const std::vector<UnwrappedPart>& parts, int size, std::vector<bool>& covered);

}  // namespace texrender
