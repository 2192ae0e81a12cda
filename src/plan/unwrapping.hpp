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

}  // namespace texrender
