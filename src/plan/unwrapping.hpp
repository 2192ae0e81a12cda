#pragma once

#include "loading/stage.hpp"

namespace texrender {

struct UnwrappedPart {
  const Instance* instance;
  std::vector<dvec2> squares;  ///< The corners of the unit squares of uv that it reaches, which all show one map.
};

/// Each part gets the unit square of uv at `tile` or, with no tile, all the squares that it reaches.
std::vector<UnwrappedPart> unwrapped_parts(const std::vector<const Instance*>& instances,
                                           std::optional<dvec2> tile);

/// Warns of all in the material that a folder of maps, or else a glTF, cannot hold.
void warn_of_losses(const Material& material, bool is_for_gltf, Warnings& warnings);
std::string overlap_warning(double share);

/// A texel that an island touches which is too small or too thin to be sure of a sample.
struct Speck {
  const UnwrappedPart* part;
  std::size_t first_index;  ///< Of the triangle that is to give its value,
  dvec2 uv;                 ///< at this point,
  double zoom;              ///< when it is enlarged this much.
  ivec2 texel;              ///< From the bottom left.
};

/// Finds the specks among the texels that are not yet `covered` (top row first), and marks them as covered.
std::vector<Speck> specks_of(const std::vector<UnwrappedPart>& parts, ivec2 size, std::vector<bool>& covered);

}  // namespace texrender
