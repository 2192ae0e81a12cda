#include "render/rasterizer.hpp"

#include <epoxy/gl.h>

#include "render/faults.hpp"
#include "render/finish.hpp"
#include "render/visibility.hpp"

namespace texrender {
namespace {

class Rasterizer {
public:
  Rasterizer(const RenderContext& context, const DrawList& list, const View& view, const PixelBox& window)
      : warnings_(context.warnings), list_(list), window_(window), drawer_(context, list, view, window) {}

  Image draw() {
    Image picture = blank_picture(list_, window_.size());
    const auto finish = [&](const vec4* pixels, const PixelBox& box) {
      finish_pixels(list_, pixels, {box.low - window_.low, box.high - window_.low}, picture);
    };
    PixelBox waiting;
    for (const PixelBox& tile : drawer_.tiling.tiles) {
      drawer_.tile = tile;
      const PixelBox drawn = draw_tile();
      // The driver works on this tile while the last one is encoded.
      glFlush();
      finish(pixels_.data(), waiting);
      if (drawn.size() != tile.size()) finish(nullptr, tile);
      waiting = drawn;
      if (!drawn.empty()) read_sound_pixels(drawn);
    }
    finish(pixels_.data(), waiting);
    return picture;
  }

private:
  /// Both faults leave the same mark. What is left when NaN is no longer marked is a loop that was cut short.
  void read_sound_pixels(const PixelBox& box) {
    read_pixels(drawer_.tile, box, pixels_);
    if (!has_fault(pixels_)) return;
    if (!std::exchange(drawer_.marks_nan, false)) throw loops_cut_off();
    draw_tile();
    read_sound_pixels(box);
    warnings_.add(nan_warning);
  }

  /// Returns the pixels that hold more than the plain background.
  PixelBox draw_tile() {
    const PixelBox& tile = drawer_.tile;
    Runs runs = drawer_.culled.runs.within(tile);
    if (list_.canvas) runs.box = tile;
    const GpuTarget& picture = target(TargetSlot::Picture);
    picture.draw_into();
    glViewport(0, 0, tile.size().x, tile.size().y);
    if (!runs.box.empty() && list_.samples == 1) {
      draw_objects(picture, runs, 0);
    } else if (!runs.box.empty() || list_.backdrop) {
      if (list_.backdrop || !resolve_replaces()) glClear(GL_COLOR_BUFFER_BIT);
      if (!runs.box.empty()) draw_samples(picture, runs);
    }
    if (!list_.backdrop || list_.canvas) return runs.box;
    draw_backdrop(picture, !runs.box.empty());
    return tile;
  }

  /// llvmpipe clears floats one pixel at a time. A GPU clears at once, and may not take 0 times a stale NaN for 0.
  bool resolve_replaces() const { return drawer_.is_multisampled() && drawer_.gpu.device().is_software; }

  const GpuTarget& target(TargetSlot slot) {
    const bool is_multisampled = slot == TargetSlot::Multisampled;
    const bool is_half = is_multisampled && !list_.high_range;
    return drawer_.gpu.target(slot, {drawer_.tiling.size, is_multisampled ? 4 : 1, is_half,
                                     is_half && drawer_.gpu.device().is_old_llvmpipe});
  }

  void draw_objects(const GpuTarget& into, const Runs& runs, int sample) {
    clear(into, list_.canvas ? list_.plain_background + *list_.canvas * (1 - list_.plain_background.a) : vec4(0));
    if (list_.canvas && list_.backdrop) {
      fill(drawer_.use_backdrop(drawer_.is_multisampled() ? std::nullopt : std::optional(sample), 1), into,
           drawer_.tile, GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    }
    into.draw_packed();
    draw_opaque(drawer_, runs, sample);
    TranslucentLayers layers(drawer_, into, runs, sample);
    for (int layer = layers.count(); layer-- > 0;) layers.draw(layer);
  }

  void draw_samples(const GpuTarget& picture, const Runs& runs) {
    const GpuTarget& samples = target(drawer_.is_multisampled() ? TargetSlot::Multisampled : TargetSlot::Scratch);
    for (int sample = 0; sample < (drawer_.is_multisampled() ? 1 : list_.samples); ++sample) {
      draw_objects(samples, runs, sample);
      fill(use_resolve(samples, 1 / static_cast<float>(list_.samples)), picture, runs.box, GL_ONE,
           resolve_replaces() ? GL_ZERO : GL_ONE);
    }
  }

  void draw_backdrop(const GpuTarget& picture, bool under_objects) {
    const int count = drawer_.is_shaded_per_sample(*list_.backdrop) ? list_.samples : 1;
    const bool needs_scratch = under_objects && count > 1;
    const GpuTarget& sum = needs_scratch ? target(TargetSlot::Scratch) : picture;
    if (needs_scratch) clear(sum, vec4(0));
    for (int sample = 0; sample < count; ++sample) {
      fill(drawer_.use_backdrop(sample, 1 / static_cast<float>(count)), sum, drawer_.tile,
           count > 1 ? GL_ONE : GL_ONE_MINUS_DST_ALPHA);
    }
    if (needs_scratch) fill(use_resolve(sum, 1), picture, drawer_.tile, GL_ONE_MINUS_DST_ALPHA);
  }

  Program& use_resolve(const GpuTarget& samples, float weight) {
    const Shader resolve{.text = {ShaderKind::Resolve}};
    Program& program = drawer_.gpu.program(resolve, samples.format().samples > 1 ? "#define MULTISAMPLED\n" : "");
    program.use();
    // Half floats may be cut short rather than rounded, which would turn a colour of 0.5 into 127.
    const float gain = samples.format().half_precision ? 1.001F : 1;
    program.set("weight", vec4(gain, gain, gain, 1) * weight);
    samples.bind_color(0);
    return program;
  }

  /// Runs the program, which is in use, over the box. It is always blended in, even over nothing: llvmpipe compiles
  /// a program again for each way of blending, and twice for none.
  void fill(Program& program, const GpuTarget& into, const PixelBox& box, GLenum factor, GLenum kept = GL_ONE) {
    into.draw_into();
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_CULL_FACE);
    glEnable(GL_BLEND);
    glBlendFunc(factor, kept);
    glEnable(GL_SCISSOR_TEST);
    glScissor(box.low.x - drawer_.tile.low.x, box.low.y - drawer_.tile.low.y, box.size().x, box.size().y);
    drawer_.gpu.draw_fullscreen(program);
    glDisable(GL_SCISSOR_TEST);
  }

  Warnings& warnings_;
  const DrawList& list_;
  const PixelBox window_;
  SurfaceDrawer drawer_;
  std::vector<vec4> pixels_;
};

}  // namespace

Image rasterize(const RenderContext& context, const DrawList& list, const View& view) {
  return rasterize(context, list, view, {{0, 0}, view.size});
}

Image rasterize(const RenderContext& context, const DrawList& list, const View& view, const PixelBox& window) {
  Image image = Rasterizer(context, list, view, window).draw();
  context.stopwatch.lap("draw");
  return image;
}

}  // namespace texrender
