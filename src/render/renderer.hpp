#pragma once

#include "bake/request.hpp"
#include "plan/sequence.hpp"
#include "render/context.hpp"
#include "scene/shot_record.hpp"

namespace texrender {

struct Rendering {
  Image image;
  CameraRecord camera;
};

/// Plans the scene's frame and runs its passes. A scene that has none of the `fits` is fitted to this moment.
Rendering render(const RenderContext& context, const Scene& scene, SampleType samples, const SequenceFits& fits);

void bake(const RenderContext& context, const Scene& scene, const BakeRequest& request);

/// Shows one moment of an animation to the fitter of each scene in it that needs one.
void add_moment(const RenderContext& context, const Scene& scene, std::map<std::string, SequenceFitter>& fitters);

}  // namespace texrender
