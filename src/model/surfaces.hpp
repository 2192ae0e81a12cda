#pragma once

#include <tuple>

#include "scene/material.hpp"
#include "scene/mesh.hpp"

// The steps that the materials of all formats share.
namespace texrender::models {

constexpr int model_anisotropy = 8;

/// `factor` times `texture`, which may be none, in as few nodes as will do.
TexturePtr scaled(const Color& factor, const TexturePtr& texture);

inline Color linear_color(const dvec3& rgb, double alpha = 1) {
  return {.rgba = vec4(rgb, alpha), .linear = true};
}

/// What a mesh asks of its material.
struct MeshTraits {
  explicit MeshTraits(const Mesh& mesh);

  bool colored;
  bool translucent;  ///< Some vertex colour has an alpha below 1.
  bool unlit;        ///< Lines and points have nothing to be lit by unless they have normals.
  bool has_tangents;

  bool operator<(const MeshTraits& other) const {
    return std::tie(colored, translucent, unlit, has_tangents) <
           std::tie(other.colored, other.translucent, other.unlit, other.has_tangents);
  }
};

MaterialPtr adapted(Material material, const MeshTraits& traits);

}  // namespace texrender::models
