#include "render/raster/rasterizer.hpp"

#include <epoxy/gl.h>

#include "render/raster/faults.hpp"
#include "render/raster/finish.hpp"
#include "render/raster/samples.hpp"
#include "render/raster/visibility.hpp"

namespace texrender {
namespace {

bool has_user_loops(const DrawList& list) {
  const auto loops = [](const ShaderPtr& shader) {
    return shader && shader->has_loops && !shader->user_code.empty();
  };
  return loops(list.backdrop) || std::ranges::any_of(list.draws, loops, &Draw::shader);
}

class Rasterizer {
public:
  Rasterizer(const RenderContext& context, const DrawList& list, const ProjectiveCamera& view,
             const PixelBox& window)
      : warnings_(context.warnings), list_(list), window_(window), drawer_(context, list, view, window) {}

  Image draw() {
    Image picture = blank_picture(list_, window_.size());
    const auto finish = [&](const vec4* pixels, const PixelBox& box) {
      finish_pixels(list_, pixels, {box.low - window_.low, box.high - window_.low}, picture);
    };
    PixelBox waiting;
    for (const PixelBox& tile : drawer_.tiling.tiles) {
      drawer_.begin_tile(tile);
      if (&tile == drawer_.tiling.tiles.data() && has_user_loops(list_))
        refuse_cut_off_loops((tile.low.y + tile.high.y) / 2);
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
  /// Draws just one row, since loops that are too long take very long. Both faults leave the same mark, so NaN is
  /// not marked meanwhile.
  void refuse_cut_off_loops(int y) {
    const PixelBox tile = drawer_.tile;
    const bool marked_nan = std::exchange(drawer_.marks_nan, false);
    drawer_.limit = {{tile.low.x, y}, {tile.high.x, y + 1}};
    std::vector<vec4> row;
    if (const PixelBox drawn = draw_tile().within(drawer_.limit); !drawn.empty()) read_pixels(tile, drawn, row);
    if (has_fault(row)) throw loops_cut_off();
    drawer_.limit = tile;
    drawer_.marks_nan = marked_nan;
  }

  void read_sound_pixels(const PixelBox& box) {
    read_pixels(drawer_.tile, box, pixels_);
    const auto fault = std::ranges::find_if(pixels_, [](const vec4& pixel) { return std::isnan(pixel.a); });
    if (fault == pixels_.end()) return;
    if (!std::exchange(drawer_.marks_nan, false)) throw loops_cut_off();
    refuse_cut_off_loops(box.low.y + static_cast<int>(fault - pixels_.begin()) / box.size().x);
    draw_tile();
    read_sound_pixels(box);
    warnings_.add(nan_warning);
  }

  /// Returns the pixels that hold more than the plain background.
  PixelBox draw_tile() {
    const PixelBox& tile = drawer_.tile;
    const PixelBox box = list_.canvas ? tile : drawer_.ranges.box;
    const GpuTarget& picture = target(TargetSlot::Picture);
    picture.draw_into();
    if (!box.empty() && list_.samples == 1) {
      draw_objects(picture, 0);
    } else if (!box.empty() || list_.backdrop) {
      if (list_.backdrop || !resolve_replaces()) glClear(GL_COLOR_BUFFER_BIT);
      if (!box.empty()) draw_samples(picture, box);
    }
    if (!list_.backdrop || list_.canvas) return box;
    draw_backdrop(picture, !box.empty());
    return tile;
  }

  /// llvmpipe clears floats one pixel at a time. A GPU clears at once, and may not take 0 times a stale NaN for 0.
  bool resolve_replaces() const { return drawer_.is_multisampled() && drawer_.gpu.device().is_software; }

  const GpuTarget& target(TargetSlot slot) {
    const bool is_multisampled = slot == TargetSlot::Multisampled;
    const bool is_half = is_multisampled && !list_.high_range;
    return drawer_.gpu.target(slot, {drawer_.tiling.size, is_multisampled ? 4 : 1, is_half,
                                     is_half && drawer_.gpu.detours().packed_halves});
  }

  void draw_objects(const GpuTarget& into, int sample) {
    clear(into, list_.canvas ? list_.plain_background + *list_.canvas * (1 - list_.plain_background.a) : vec4(0));
    if (list_.canvas && list_.backdrop) {
      drawer_.use_backdrop(drawer_.is_multisampled() ? std::nullopt : std::optional(sample), 1);
      fill(into, drawer_.tile, GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    }
    into.draw_packed();
    draw_opaque(drawer_, sample);
    draw_translucent(drawer_, into, sample);
  }

  void draw_samples(const GpuTarget& picture, const PixelBox& box) {
    const GpuTarget& samples = target(drawer_.is_multisampled() ? TargetSlot::Multisampled : TargetSlot::Scratch);
    for (int sample = 0; sample < (drawer_.is_multisampled() ? 1 : list_.samples); ++sample) {
      draw_objects(samples, sample);
      use_resolve(samples, 1 / static_cast<float>(list_.samples));
      fill(picture, box, GL_ONE, resolve_replaces() ? GL_ZERO : GL_ONE);
    }
  }

  void draw_backdrop(const GpuTarget& picture, bool under_objects) {
    const int count = is_shaded_per_sample(list_.samples, *list_.backdrop) ? list_.samples : 1;
    const bool needs_scratch = under_objects && count > 1;
    const GpuTarget& sum = needs_scratch ? target(TargetSlot::Scratch) : picture;
    if (needs_scratch) clear(sum, vec4(0));
    for (int sample = 0; sample < count; ++sample) {
      drawer_.use_backdrop(sample, 1 / static_cast<float>(count));
      fill(sum, drawer_.tile, count > 1 ? GL_ONE : GL_ONE_MINUS_DST_ALPHA);
    }
    if (!needs_scratch) return;
    use_resolve(sum, 1);
    fill(picture, drawer_.tile, GL_ONE_MINUS_DST_ALPHA);
  }

  void use_resolve(const GpuTarget& samples, float weight) {
    Shader resolve{{ShaderKind::Resolve, {{Macro::NUMBER_ROWS, "1"}}}};
    if (samples.format().samples > 1) resolve.text.macros[Macro::MULTISAMPLED];
    // Half floats may be cut short rather than rounded, which would turn a colour of 0.5 into 127.
    const float gain = samples.format().half_precision ? 1.001F : 1;
    drawer_.gpu.program(resolve).use(Uniforms{.sample_weight = vec4(gain, gain, gain, 1) * weight}.rows(), {});
    samples.bind_color(0);
  }

  /// Runs the program that is in use over the box. It is always blended in, even over nothing: llvmpipe
  /// compiles a program again for each way of blending, and twice for none.
  void fill(const GpuTarget& into, const PixelBox& box, GLenum factor, GLenum kept = GL_ONE) {
    into.draw_into();
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_CULL_FACE);
    glEnable(GL_BLEND);
    glBlendFunc(factor, kept);
    drawer_.scissor(box);
    drawer_.gpu.draw_fullscreen();
    drawer_.scissor(std::nullopt);
  }

  Warnings& warnings_;
  const DrawList& list_;
  const PixelBox window_;
  SurfaceDrawer drawer_;
  std::vector<vec4> pixels_;
};

}  // namespace

Image rasterize(const RenderContext& context, const DrawList& list, const ProjectiveCamera& view) {
  return rasterize(context, list, view, {{0, 0}, view.size});
}

Image rasterize(const RenderContext& context, const DrawList& list, const ProjectiveCamera& view,
                const PixelBox& window) {
  Image image = Rasterizer(context, list, view, window).draw();
  context.stopwatch.lap("draw");
  return image;
}

}  // namespace texrender
