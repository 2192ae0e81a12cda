#pragma once

#include <optional>

#include "scene/color.hpp"

namespace texrender {

enum class LightKind { Ambient, Directional, Point, Spot, Environment };
enum class Falloff { None, InverseSquare };

/// A white matte surface that faces a light of intensity 1 shows 1; with falloff, at a distance of 1.
struct Light {
  LightKind kind = LightKind::Directional;
  Color color;
  float intensity = 1;
  dvec3 from{0, 0, 1};  ///< Directional: towards the light.
  dvec3 position{0};
  dvec3 target{0};                 ///< Spot: where it points, unless `direction` says.
  std::optional<dvec3> direction;  ///< Spot: along the beam.
  float angle = 30;                ///< Spot: degrees from the axis to where the light ends.
  float softness = 0.2F;           ///< Spot: the outer fraction of `angle` over which it fades.
  Falloff falloff = Falloff::None;
  std::optional<double> range;  ///< Where the light has faded out completely.
  bool shadows = false;
  bool names_shadows = false;  ///< The scene gives "shadows". If not, the lamp casts them when traced.
  float shadow_softness = 1;
  std::string name;  ///< Of a model's lamp.
  double radius = 0;
  double angular_diameter = 0;  ///< Directional, in degrees.
};

}  // namespace texrender
