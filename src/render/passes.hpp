#pragma once

#include "render/pass_inputs.hpp"

// One function for each PassKind.
namespace texrender {

Stage displace_objects(const PassInputs& inputs, const SequenceFits& fits);
PlacedCamera place_camera(const PassInputs& inputs, const SequenceFits& fits);
Ground make_ground(const PassInputs& inputs);
FittedShadows draw_fitted_shadows(const PassInputs& inputs);
CascadeShadows draw_cascades(const PassInputs& inputs);
GlassPictures draw_behind_glass(const PassInputs& inputs);
/// None if the mirror is out of sight.
std::optional<MirrorImage> draw_mirror(const PassInputs& inputs);
EnvironmentMapPtr draw_faces(const PassInputs& inputs);
EnvironmentMapPtr draw_probe(const PassInputs& inputs);
DrawnPicture draw_picture(const PassInputs& inputs, SampleType samples);

}  // namespace texrender
