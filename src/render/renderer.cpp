#include "render/renderer.hpp"

#include <algorithm>

#include "render/gpu.hpp"
#include "render/memo.hpp"
#include "render/passes/pass_inputs.hpp"

namespace texrender {
namespace {

/// Frees what each pass made once its last reader has run, unless it is among the `goals`.
void run_passes(Frame& frame, const std::vector<RenderPass>& goals) {
  const std::vector<PlannedPass> passes = frame.plan.passes_for(goals);
  std::map<RenderPass, int> readers;
  for (const RenderPass& goal : goals) ++readers[goal];
  for (const PlannedPass& planned : passes) {
    for (const RenderPass& source : planned.reads) ++readers[source];
  }
  for (const PlannedPass& planned : passes) {
    const PassInputs inputs(frame, planned);
    std::visit([&](const auto& pass) { frame.products.emplace(pass, run_pass(pass, inputs)); }, planned.pass);
    for (const RenderPass& source : planned.reads) {
      if (--readers[source] == 0) frame.products.erase(source);
    }
  }
}

/// Plans the frame, loads its files and draws it.
template <class Goal>
ProductOf<Goal> draw_frame(Frame frame, const Goal& goal) {
  const RenderContext& context = frame.context;
  const auto is_loaded = [&](const PlannedScene& each) {
    return preload(*each.scene, each.stage, context.assets, false);
  };
  do {
    frame.plan = plan_frame(*goal.eye.scene, context.assets, goal);
  } while (!std::ranges::all_of(frame.plan.scenes, is_loaded));
  context.stopwatch.lap("load");
  context.gpu.begin_frame();
  if (context.memo != nullptr) context.memo->begin_picture();
  run_passes(frame, {goal});
  return std::any_cast<ProductOf<Goal>>(std::move(frame.products.at(goal)));
}

}  // namespace

void bake(const RenderContext& context, const Scene& scene, const BakeRequest& request) {
  draw_frame({.context = context, .bake = request}, MapsPass{{{&scene}}});
}

Rendering render(const RenderContext& context, const Scene& scene, SampleType samples, const SequenceFits& fits) {
  DrawnPicture drawn = draw_frame({context, {}, fits, samples}, PicturePass{{{&scene}}});
  return {std::move(drawn.image), std::move(drawn.camera)};
}

void add_moment(const RenderContext& context, const Scene& scene, std::map<std::string, SequenceFitter>& fitters) {
  Frame frame{context, plan_frame(scene, context.assets)};
  std::vector<RenderPass> stages;
  for (const PlannedPass& planned : frame.plan.passes) {
    const auto* stage = std::get_if<DisplacementPass>(&planned.pass);
    if (stage != nullptr && SequenceFitter::is_needed(*stage->scene)) stages.emplace_back(*stage);
  }
  run_passes(frame, stages);
  for (const RenderPass& stage : stages) {
    const Scene* staged = std::get<DisplacementPass>(stage).scene;
    fitters[frame.plan.planned(staged).key].add(*staged, std::any_cast<const Stage&>(frame.products.at(stage)));
  }
}

}  // namespace texrender
