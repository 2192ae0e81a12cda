#include "job/job.hpp"

#include "gl/block_decoder.hpp"
#include "job/shot_renderer.hpp"
#include "plan/frame_plan.hpp"

namespace texrender {

Job::Job(Session& owner, std::string path, RenderOptions given)
    : session(owner), input(std::move(path)), options(std::move(given)) {
  session.cache.trim(false);
  assets.decode_blocks_with(block_decoder_on(options.device));
}

Job::Job(Session& owner, Document scene, RenderOptions given) : Job(owner, scene.name, std::move(given)) {
  document_ = std::move(scene);
}

Job::Job(Session& owner, const std::string& name, const std::string& scene_text, RenderOptions given)
    : Job(owner, built_in_document(scene_text, name), std::move(given)) {}

Job::~Job() = default;

Shots& Job::shots() {
  if (shots_) return *shots_;
  shots_.emplace(document_ ? SceneSource(*document_) : SceneSource(input, files), options, files, warnings, edits_);
  stopwatch.lap("read");
  return *shots_;
}

ShotRenderer& Job::renderer() {
  if (!renderer_) renderer_ = std::make_unique<ShotRenderer>(shots(), context(), session);
  return *renderer_;
}

void Job::edit(SceneEdit change) {
  edits_.push_back(std::move(change));
  renderer_.reset();
  shots_.reset();
}

void Job::check() {
  assets.decode_blocks_with(nullptr);
  Shots& all = shots();
  all.naming_the_scene([&] {
    for (int variant = 0; variant < all.variant_count(); ++variant) {
      const Scene scene = all.scene({variant, 0});
      while (!preload(scene, plan_frame(scene, assets).scenes.front().stage, assets, true)) continue;
      for (const int moment : all.framed_moments(variant)) {
        session.cache.trim(true);
        plan_frame(all.moment({variant, moment}), assets);
      }
      session.cache.trim(true);
    }
  });
  stopwatch.lap("load");
}

Image Job::render_frame(int frame, ImageFormat format) {
  RenderedShots rendered = renderer().draw(shots().whole(), frame, format);
  if (frame == 0) outputs = std::move(rendered.records);
  return std::move(rendered.image);
}

}  // namespace texrender
