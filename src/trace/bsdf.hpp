#pragma once

#include <array>
#include <span>

#include "scene/material.hpp"
#include "scene/material_values.hpp"
#include "trace/lobe.hpp"

namespace texrender {

/// What a surface is seen from.
struct Incidence {
  vec3 view;                  ///< Towards the viewer.
  float eta = 1;              ///< For solid glass: the index of refraction beyond the surface, over that before it.
  bool is_inside = false;     ///< The viewer is inside solid glass.
  float least_roughness = 0;  ///< A floor on the roughness of reflections.
};

/// A material at one point, as lobes that together return no more light than they get. Each is sampled alone.
class Bsdf {
public:
  struct Part : Lobe {
    vec3 albedo{0};          ///< Roughly the share of light that the lobe returns.
    float probability = 0;   ///< The chance that `pick` chooses this part.
    bool is_mirror = false;  ///< Reflects the environment even if it lights nothing, and reflects no lamps.
  };

  /// The normals in `values` are in the space of the view's direction.
  Bsdf(const Material& material, const MaterialValues& values, const Incidence& incidence);

  std::span<const Part> parts() const { return {parts_.data(), count_}; }
  /// Chooses a part at random; null if there are none. `u` is rescaled so that it can be used again.
  const Part* pick(float& u) const;
  /// Phong's highlight, which only lamps make, as it is in a raster picture.
  vec3 highlight(const vec3& direction) const;
  /// The share of light that goes straight through glass. With `only_if_exact`, only smooth thin glass passes any.
  vec3 transmittance(bool only_if_exact) const;

  vec3 emission{0};  ///< From its front.

private:
  Part& add(Lobe::Kind kind, const Basis& basis, const vec3& color);
  Part& add_mirror(const Basis& basis, const vec3& color, float roughness);
  float add_outer_layers(const MaterialValues& values, const Basis& basis);
  void add_pbr(const PbrSurface& surface, const MaterialValues& values, const Basis& basis);

  Incidence incidence_;
  union {  // A union, so that unused parts are never initialised.
    std::array<Part, 5> parts_;
  };
  std::size_t count_ = 0;
  vec3 normal_;
  vec3 highlight_color_{0};
  float shininess_ = 1;
};

/// Whether the material's mesh bounds a volume of glass.
bool is_solid_glass(const Material& material);

}  // namespace texrender
