#include "job/photographer.hpp"

#include "base/error.hpp"
#include "gl/old_llvmpipe.hpp"
#include "plan/frame_plan.hpp"
#include "render/renderer.hpp"

namespace texrender {
namespace {

/// Faults that show only after reading do not know the scene's name.
template <class Work>
auto naming_the_scene(const std::string& name, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    const std::string_view message = error.what();
    if (error.code() != ExitCode::BadInput || message.starts_with(name) || message.starts_with("--")) throw;
    throw input_error("{}: {}", name, error.what());
  }
}

}  // namespace

Photographer::Photographer(Shots& shots, const RenderContext& context, Cache& cache)
    : shots_(shots), context_(context), cache_(cache) {
  if (shots.cell_count() > 1 || shots.is_animated(0)) context_.memo = &memo_;
}

void Photographer::check() {
  Assets& assets = context_.assets;
  naming_the_scene(shots_.name(), [&] {
    for (int variant = 0; variant < shots_.variant_count(); ++variant) {
      const Scene scene = shots_.scene({variant, 0});
      while (!preload(scene, plan_frame(scene, assets).scenes.front().stage, assets, true)) continue;
      for (const int moment : shots_.framed_moments(variant)) {
        cache_.trim(true);
        plan_frame(shots_.moment({variant, moment}), assets);
      }
      cache_.trim(true);
    }
  });
}

Photographer::Picture Photographer::take(std::optional<int> cell, int frame, SampleType samples,
                                         const std::function<void()>& on_shot) {
  const auto take_cell = [&](int index) {
    Picture picture =
        naming_the_scene(shots_.name(), [&] { return take_shot(shots_.shot_at(index, frame), samples); });
    if (on_shot) on_shot();
    return picture;
  };
  if (cell || shots_.axes().empty()) return take_cell(cell.value_or(0));
  Picture whole{shots_.sheet().blank(samples)};
  for (int index = 0; index < shots_.cell_count(); ++index) {
    const Picture part = take_cell(index);
    whole.records.push_back(part.records.front());
    whole.records.back().area =
        within(shots_.name(), [&] { return shots_.sheet().put(part.image, index, whole.image); });
  }
  return whole;
}

BakedMaps Photographer::bake(const BakeOptions& options) {
  context_.gpu.open_soon();
  if (shots_.cell_count() > 1) context_.warnings.add("only the first of the scene's variations is baked");
  return naming_the_scene(shots_.name(), [&] {
    Scene scene = shots_.scene({});
    const BakeRequest request = choose_what_to_bake(scene, options);
    return texrender::bake(context_, scene, request);
  });
}

Photographer::Picture Photographer::take_shot(const Shots::Shot& shot, SampleType samples) {
  if (shots_.workload().is_light()) prefer_quick_compiling();
  context_.gpu.open_soon();
  const SequenceFits& fits = fits_of(shot.variant);
  const Scene scene = shots_.scene(shot);
  Rendering rendering = render(context_, scene, samples, fits);
  cache_.trim(true);
  ShotRecord record = shots_.record(shot, scene);
  record.area = {0, 0, rendering.image.width, rendering.image.height};
  record.camera = std::move(rendering.camera);
  return {std::move(rendering.image), {std::move(record)}};
}

const SequenceFits& Photographer::fits_of(int variant) {
  if (const auto found = fits_.find(variant); found != fits_.end()) return found->second;
  std::map<std::string, SequenceFitter> fitters;
  for (const int moment : shots_.framed_moments(variant)) {
    if (moment > 0) cache_.trim(true);
    add_moment(context_, shots_.moment({variant, moment}), fitters);
    if (fitters.empty()) break;
  }
  SequenceFits& fits = fits_[variant];
  for (const auto& [key, fitter] : fitters) fits.emplace(key, fitter.fit());
  return fits;
}

}  // namespace texrender
