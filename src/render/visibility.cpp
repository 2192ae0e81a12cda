#include "render/visibility.hpp"

#include <epoxy/gl.h>
#include <algorithm>

namespace texrender {

void clear(const GpuTarget& target, const vec4& color) {
  color == vec4(0) ? target.draw_packed() : target.draw_into();  // Opaque surfaces mostly follow.
  glDepthMask(GL_TRUE);
  glClearColor(color.r, color.g, color.b, color.a);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
  glClearColor(0, 0, 0, 0);
}

void draw_opaque(SurfaceDrawer& drawer, const Runs& runs, int sample) {
  glEnable(GL_DEPTH_TEST);
  glDisable(GL_BLEND);
  if (!runs.in_contact.empty()) {
    // With the nearest depth known, all that lie at it can pass, so the last stays.
    glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    drawer.draw(runs.in_contact, {.sample = sample, .depth_only = true});
    glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    glDepthMask(GL_FALSE);
    drawer.draw(runs.in_contact, {.sample = sample, .wins_ties = true});
    glDepthMask(GL_TRUE);
  }
  drawer.draw(runs.opaque, {.sample = sample});
}

TranslucentLayers::TranslucentLayers(SurfaceDrawer& drawer, const GpuTarget& target, const Runs& runs, int sample)
    : drawer_(drawer), runs_(runs), mode_{DrawMode::Part::Translucent, sample, false, true} {
  if (runs.translucent.empty()) return;
  target.draw_into();
  glDepthMask(GL_FALSE);
  glEnable(GL_BLEND);
  if (!drawer.culled.needs_peeling) {
    count_ = 1;
    return;
  }
  DrawMode finding = mode_;
  finding.depth_only = finding.finds_layer = true;
  finding.layers = DrawMode::Layers::All;
  finding.layer = &drawer.gpu.layer(1, drawer.tiling.size);  // Not read, but a sampler must have a texture.
  glBlendEquation(GL_MAX);
  for (; count_ <= most_layers; ++count_) {
    const GpuLayer& next = drawer.gpu.layer(count_, drawer.tiling.size);
    target.draw_into(&next);
    constexpr std::array<float, 4> nothing{-1, -1, 0, 0};
    glClearBufferfv(GL_COLOR, 0, nothing.data());
    if (!draws_any_sample([&] { drawer.draw(runs.translucent, finding); })) break;
    finding.layers = DrawMode::Layers::BehindLayer;
    finding.layer = &next;
  }
  glBlendEquation(GL_FUNC_ADD);
  target.draw_into();
}

void TranslucentLayers::draw(int layer) {
  if (!drawer_.culled.needs_peeling) return drawer_.draw(runs_.translucent, mode_);
  DrawMode mode = mode_;
  mode.layers = layer < most_layers ? DrawMode::Layers::InLayer : DrawMode::Layers::BehindLayer;
  mode.layer = &drawer_.gpu.layer(std::min(layer, most_layers - 1), drawer_.tiling.size);
  if (layer < most_layers) return drawer_.draw(runs_.layered, mode);
  const SortedTriangles sorted = sort_triangles(drawer_.list, drawer_.view, runs_.translucent);
  const GpuIndices indices(sorted.indices);
  mode.indices = &indices;
  drawer_.draw(sorted.runs, mode);
}

}  // namespace texrender
