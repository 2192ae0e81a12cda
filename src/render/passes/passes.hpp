#pragma once

#include "bake/request.hpp"
#include "environment/environment_map.hpp"
#include "plan/shadows/cascades.hpp"
#include "render/shadows/shadow_store.hpp"
#include "scene/shot_record.hpp"
#include "shading/shader.hpp"

// How each kind of pass is run, and what it makes.
namespace texrender {

class PassInputs;

struct FittedShadows {
  std::vector<LampShadows> lamps;
  StoredShadows stored;
};

struct CascadeShadows : CascadePlan {
  StoredShadows stored;
};

/// For each of CameraRelativeScene::instances that is glass, and in view.
using GlassPictures = std::map<const Instance*, std::shared_ptr<const BehindGlass>>;

struct DrawnPicture {
  Image image;
  CameraRecord camera;
  std::map<std::pair<std::array<int, 4>, std::string>, TexelsPtr> texels;  ///< Made so far, by region and use.
};

EnvironmentMapPtr run_pass(const FacesPass& pass, const PassInputs& inputs);
Buffers run_pass(const BuffersPass& pass, const PassInputs& inputs);
Stage run_pass(const DisplacementPass& pass, const PassInputs& inputs);
PlacedCamera run_pass(const CameraPass& pass, const PassInputs& inputs);
Ground run_pass(const GroundPass& pass, const PassInputs& inputs);
FittedShadows run_pass(const ShadowsPass& pass, const PassInputs& inputs);
CascadeShadows run_pass(const CascadesPass& pass, const PassInputs& inputs);
GlassPictures run_pass(const GlassPass& pass, const PassInputs& inputs);
/// None if the mirror is out of sight.
std::optional<MirrorImage> run_pass(const MirrorPass& pass, const PassInputs& inputs);
EnvironmentMapPtr run_pass(const ProbePass& pass, const PassInputs& inputs);
DrawnPicture run_pass(const PicturePass& pass, const PassInputs& inputs);
/// Has no product: each set of maps goes to the request's `deliver` as soon as it is baked.
std::monostate run_pass(const MapsPass& pass, const PassInputs& inputs);

template <class Pass>
using ProductOf = decltype(run_pass(std::declval<Pass>(), std::declval<const PassInputs&>()));

}  // namespace texrender
