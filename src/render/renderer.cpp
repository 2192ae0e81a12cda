#include "render/renderer.hpp"

#include <algorithm>

#include "render/gpu.hpp"
#include "render/memo.hpp"
#include "render/passes.hpp"

namespace texrender {
namespace {

Product run_pass(const PassInputs& inputs, const SequenceFits& fits, SampleType samples) {
  switch (inputs.target().kind) {
    case PassKind::Faces: return draw_faces(inputs);
    case PassKind::Displacement: return displace_objects(inputs, fits);
    case PassKind::Camera: return place_camera(inputs, fits);
    case PassKind::Ground: return make_ground(inputs);
    case PassKind::Shadows: return draw_fitted_shadows(inputs);
    case PassKind::Cascades: return draw_cascades(inputs);
    case PassKind::Glass: return draw_behind_glass(inputs);
    case PassKind::Mirror: return draw_mirror(inputs);
    case PassKind::Probe: return draw_probe(inputs);
    case PassKind::Picture:
    case PassKind::Maps: break;
  }
  if (inputs.planned().key.empty()) return draw_picture(inputs, samples);
  return draw_picture(inputs, inputs.scene().output.bits > 8 ? SampleType::U16 : SampleType::U8);
}

/// Frees what each pass wrote once its last reader has run, unless it is among the `goals`.
Products run_passes(const RenderContext& context, const FramePlan& plan, const std::vector<Resource>& goals,
                    const SequenceFits& fits, SampleType samples) {
  const std::vector<RenderPass> passes = plan.passes_for(goals);
  std::map<Resource, int> readers;
  for (const Resource& goal : goals) ++readers[goal];
  for (const RenderPass& pass : passes) {
    for (const Resource& source : pass.reads) ++readers[source];
  }
  Products products;
  for (const RenderPass& pass : passes) {
    products.emplace(pass.writes, run_pass(PassInputs(context, plan, pass, products), fits, samples));
    for (const Resource& source : pass.reads) {
      if (--readers[source] == 0) products.erase(source);
    }
  }
  return products;
}

/// Plans a frame and loads its files.
FramePlan begin_frame(const RenderContext& context, const Scene& scene, PassKind goal) {
  FramePlan plan = plan_frame(scene, context.assets, goal);
  for (const PlannedScene& planned : plan.scenes) {
    if (!preload(*planned.scene, planned.stage, context.assets, false)) return begin_frame(context, scene, goal);
  }
  context.stopwatch.lap("load");
  context.gpu.begin_frame();
  if (context.memo != nullptr) context.memo->begin_picture();
  return plan;
}

}  // namespace

BakedMaps bake(const RenderContext& context, const Scene& scene, const BakeRequest& request) {
  const FramePlan plan = begin_frame(context, scene, PassKind::Maps);
  Products products = run_passes(context, plan, plan.passes.back().reads, {}, SampleType::U8);
  return draw_maps(PassInputs(context, plan, plan.passes.back(), products), request);
}

Rendering render(const RenderContext& context, const Scene& scene, SampleType samples, const SequenceFits& fits) {
  const FramePlan plan = begin_frame(context, scene, PassKind::Picture);
  const Resource picture{PassKind::Picture, &scene};
  DrawnPicture drawn =
      std::get<DrawnPicture>(std::move(run_passes(context, plan, {picture}, fits, samples).at(picture)));
  return {std::move(drawn.image), std::move(drawn.camera)};
}

void add_moment(const RenderContext& context, const Scene& scene, std::map<std::string, SequenceFitter>& fitters) {
  const FramePlan plan = plan_frame(scene, context.assets);
  std::vector<Resource> stages;
  for (const RenderPass& pass : plan.passes) {
    if (pass.writes.kind == PassKind::Displacement && SequenceFitter::is_needed(*pass.writes.scene))
      stages.push_back(pass.writes);
  }
  const Products products = run_passes(context, plan, stages, {}, SampleType::U8);
  for (const Resource& stage : stages)
    fitters[plan.planned(stage.scene).key].add(*stage.scene, std::get<Stage>(products.at(stage)));
}

}  // namespace texrender
