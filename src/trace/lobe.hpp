#pragma once

#include <optional>

#include "trace/sampling.hpp"

namespace texrender {

/// What a lobe gives for one direction that light comes from.
struct LobeValue {
  vec3 weight{0};  ///< The BSDF times the cosine, over `pdf`.
  float pdf = 0;   ///< The density with which `sample` gives that direction.
};

struct LobeSample : LobeValue {
  vec3 direction{0};  ///< A `pdf` of 0 marks the single direction of a smooth lobe.
};

/// One part of a BSDF, for one direction towards the viewer.
struct Lobe {
  enum class Kind {
    Diffuse,
    Sheen,
    Reflection,  ///< GGX microfacets, as are the next two.
    ThinGlass,   ///< The same lobe, on the other side of the surface.
    SolidGlass,  ///< It both reflects and refracts (Walter and others, 2007).
  };

  Kind kind = Kind::Diffuse;
  Basis basis;
  vec3 view{0, 0, 1};  ///< In `basis`.
  vec3 color{1};       ///< Multiplies the whole lobe.
  vec3 f0{1};          ///< What a microfacet reflects at normal incidence,
  vec3 f90{1};         ///< and at a grazing angle.
  vec3 tint{1};        ///< Of what solid glass lets through.
  vec2 alpha{1};       ///< The squared roughness along x and y. For sheen, x is the roughness itself.
  float eta = 1;       ///< The index of refraction beyond the surface, over that before it.
  bool is_smooth = false;

  /// `alpha` is never 0, so that a smooth surface still shows a lamp that has no size.
  void set_roughness(float roughness);
  bool is_matte() const { return kind == Kind::Diffuse || kind == Kind::Sheen; }
  bool is_glass() const { return kind == Kind::ThinGlass || kind == Kind::SolidGlass; }
  bool is_straight() const { return kind == Kind::ThinGlass && is_smooth; }
  bool passes_through(const vec3& direction) const { return is_glass() && glm::dot(direction, basis.z) < 0; }

  /// Uses `alpha` even for a smooth lobe, which so gets a narrow highlight.
  LobeValue evaluate(const vec3& direction) const;
  /// None if the light is lost among the microfacets. `choice` decides between reflection and refraction.
  std::optional<LobeSample> sample(vec2 u, float choice) const;
  /// What a microfacet reflects at this cosine.
  vec3 reflectance(float cosine) const;
};

/// For a white lobe, the part of the light that leaves after meeting one microfacet. x is what f0 multiplies, and y
/// what f90 does.
vec2 single_scattering(const Lobe& lobe);
float sheen_albedo(const Lobe& lobe);

}  // namespace texrender
