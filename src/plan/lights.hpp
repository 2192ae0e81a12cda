#pragma once

#include "loading/stage.hpp"
#include "plan/camera/projective_camera.hpp"

namespace texrender {

/// The lights that a scene names or implies. With no lights and no environment, classic materials get a rig of
/// lamps that follows the camera, and `physical` ones the studio environment.
std::vector<Light> lights_of(const Scene& scene, const Stage& stage, const dmat3& camera_axes, bool physical);

/// In the space in which shading is done, with its intensity.
vec3 color_of(const Light& light, bool decode);

/// A directional, point or spot light.
bool is_lamp(const Light& light);

/// The lamps that cast shadows, in the order in which shaders number them: the directional ones first.
std::vector<Light> shadowing_lamps(const Scene& scene);

/// Whether some lamp casts shadows, and some surface is lit.
bool shows_shadows(const Scene& scene, const Stage& stage);

/// The unit vector along a spot light's beam.
dvec3 beam_of(const Light& light);

/// The numbers of a lamp in render space, as shaders/lights/lamp.glsl takes them.
struct PackedLamp {
  vec4 color{0};  ///< w is 1 over the square of the range.
  /// The position, or the direction towards the lamp. w scales the inverse-square falloff; 0 for none.
  vec4 place{0};
  vec4 cone{0};
};

PackedLamp pack_lamp(const Light& light, const vec3& color, const RenderSpace& space);

/// Refuses more lamps than one shader can go through.
void check_lamp_limit(const Scene& scene, const Stage& stage);

}  // namespace texrender
