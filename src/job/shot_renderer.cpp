#include "job/shot_renderer.hpp"

#include <algorithm>

#include "job/data_passes.hpp"
#include "render/renderer.hpp"

namespace texrender {
namespace {

/// About a million pixels or fewer in all, where those of a costly scene count several times.
bool is_light_work(const Scene& scene, double pictures) {
  const double lights = scene.lights ? static_cast<double>(scene.lights->size()) : 0;
  const double cost = std::max({1.0, scene.trace ? scene.trace->samples / 4.0 : scene.output.samples / 4.0,
                                static_cast<double>(scene.objects.size()) / 32, lights / 8});
  return pictures * cost * scene.output.width * scene.output.height <= 1024 * 1024;
}

}  // namespace

ShotRenderer::ShotRenderer(Shots& shots, const RenderContext& context, Session& session)
    : shots_(shots), context_(context), session_(session) {
  if (shots.cell_count() > 1 || shots.is_animated(0)) context_.memo = &memo_;
}

RenderedShots ShotRenderer::draw(const Page& page, int frame, ImageFormat format,
                                 const std::function<void()>& on_shot) {
  const SampleType samples = sample_type_for(format, shots_.output(page.cells[0]).bits == 16);
  const auto draw_cell = [&](int index) {
    RenderedShots part = shots_.naming_the_scene([&] {
      return draw_shot(shots_.shot_at(index, frame), samples, format == ImageFormat::Png && page.axes.empty());
    });
    if (on_shot) on_shot();
    return part;
  };
  if (page.axes.empty()) return draw_cell(page.cells[0]);

  const Sheet sheet = shots_.sheet(page);
  context_.warnings.add(sheet.warning());
  RenderedShots whole{sheet.blank(samples)};
  for (int index = 0; index < std::ssize(page.cells); ++index) {
    const RenderedShots part = draw_cell(page.cells[index]);
    whole.records.push_back(part.records.front());
    whole.records.back().area = within(shots_.name(), [&] { return sheet.put(part.image, index, whole.image); });
  }
  return whole;
}

RenderedShots ShotRenderer::draw_shot(const Shots::Shot& shot, SampleType samples, bool may_be_grey) {
  const Scene scene = shots_.scene(shot);
  session_.open_soon(is_light_work(scene, 1.0 * shots_.cell_count() * shots_.frame_count({{0}})));
  const double scale = scene.output.pass == Pass::Depth ? scene.output.depth_scale.value_or(0) : 0;
  if (scale > 0 && !may_be_grey)
    context_.warnings.add(R"("output.depth_scale" has no effect in a sheet, or in any file but a .png)");
  Rendering rendering =
      render(context_, scene, scale > 0 && may_be_grey ? SampleType::F32 : samples, fits_of(shot.variant));
  if (scale > 0 && may_be_grey) rendering.image = scaled_depths(rendering.image, scale, context_.warnings);
  session_.cache.trim(true);
  ShotRecord record = shots_.record(shot, scene);
  record.camera = std::move(rendering.camera);
  if (scene.output.pass == Pass::Mask) record.objects = objects_in_mask(scene, rendering.image);
  return {std::move(rendering.image), {std::move(record)}};
}

const SequenceFits& ShotRenderer::fits_of(int variant) {
  if (const auto found = fits_.find(variant); found != fits_.end()) return found->second;
  std::map<std::string, SequenceFitter> fitters;
  for (const int moment : shots_.framed_moments(variant)) {
    if (moment > 0) session_.cache.trim(true);
    add_moment(context_, shots_.moment({variant, moment}), fitters);
    if (fitters.empty()) break;
  }
  SequenceFits& fits = fits_[variant];
  for (const auto& [key, fitter] : fitters) fits.emplace(key, fitter.fit());
  return fits;
}

}  // namespace texrender
