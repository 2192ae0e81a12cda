#include "render/baking/drawn_maps.hpp"

#include <epoxy/gl.h>

#include <algorithm>
#include <glm/matrix.hpp>

#include "base/ranges.hpp"
#include "plan/unwrapping.hpp"
#include "render/passes/object_draws.hpp"
#include "render/raster/faults.hpp"
#include "render/raster/finish.hpp"
#include "render/raster/samples.hpp"
#include "render/raster/uniforms.hpp"
#include "render/raster/visibility.hpp"
#include "shading/map_shader.hpp"
#include "texels/padding.hpp"

namespace texrender {
namespace {

class MapDrawer {
public:
  MapDrawer(const PassInputs& inputs, const BakeGroup& group)
      : inputs_(inputs),
        gpu_(inputs.context.gpu),
        warnings_(inputs.context.warnings),
        size_(inputs.frame.bake.size),
        parts_(unwrapped_parts(group.parts, group.tile_corner())),
        options_(off_screen_options(inputs)),
        textures_(inputs, inputs.scene(), inputs.camera().view.axes),
        offsets_(sample_offsets(inputs.scene().output.samples)),
        tiling_({{0, 0}, size_}, gpu_.device().is_software, 1) {}

  MapImages draw() {
    const std::vector<bool> covered = survey_layout();
    const Padding padding(covered, size_);
    MapImages maps;
    for (std::size_t i = 0; i < map_names.size(); ++i) {
      const auto kind = static_cast<MapKind>(i);
      const auto needs_it = [&](const UnwrappedPart& part) {
        return needs_map(kind, surface_of(*part.instance), options_, textures_);
      };
      if (std::ranges::none_of(parts_, needs_it)) continue;
      std::vector<bool> filled(covered.size());
      Image& map = maps[name_of(kind)] = draw_map(kind, filled);
      if (filled == covered) {
        padding.apply(map);
      } else if (std::ranges::contains(filled, true)) {
        Padding(filled, size_).apply(map);
      }
    }
    inputs_.context.stopwatch.lap("draw");
    return maps;
  }

private:
  std::vector<Shader> shaders_for(MapKind kind) {
    std::vector<Shader> shaders;
    for (const UnwrappedPart& part : parts_) {
      textures_.use_instance(*part.instance);
      shaders.push_back(map_shader(kind, surface_of(*part.instance), options_, textures_));
    }
    return shaders;
  }

  /// The index of a tile's pixel in the map, whose top row comes first.
  std::size_t index_of(const PixelBox& tile, int pixel) const {
    return static_cast<std::size_t>(size_.y - 1 - tile.low.y - pixel / tile.size().x) * size_.x + tile.low.x +
           pixel % tile.size().x;
  }

  /// Which texels have a sample on the surface, top row first. Warns if the layout overlaps itself.
  std::vector<bool> survey_layout() {
    const Material plain;
    const auto shaders = vector_of(parts_, [&](const UnwrappedPart& part) {
      return map_shader(MapKind::Color, {plain, *part.instance->geometry}, options_, textures_);
    });
    std::vector<bool> covered(static_cast<std::size_t>(size_.x) * size_.y);
    double hits = 0;
    double overlaps = 0;
    for (const PixelBox& tile : tiling_.tiles) {
      for (const vec2& offset : offsets_) {
        draw_sample(shaders, tile, offset, true);
        for (int i = 0; i < std::ssize(pixels_); ++i) {
          if (pixels_[i].a == 0) continue;
          covered[index_of(tile, i)] = true;
          hits += 1;
          overlaps += pixels_[i].a > 1 ? 1 : 0;
        }
      }
    }
    specks_ = specks_of(parts_, size_, covered);
    if (hits == 0 && specks_.empty())
      throw input_error("the object's uvs cover no texel; unwrap it, or bake a --material");
    if (overlaps > 1e-4 * hits) warnings_.add(overlap_warning(overlaps / hits));
    return covered;
  }

  Image draw_map(MapKind kind, std::vector<bool>& filled) {
    const std::vector<Shader> shaders = shaders_for(kind);
    const bool is_srgb = holds_colors(kind) && inputs_.scene().color_management;
    const DrawList file{.plain_background = {0, 0, 0, 1},
                        .encoding = inputs_.frame.bake.wants_floats ? Encoding::Floats
                                    : kind == MapKind::Height       ? Encoding::PlainWords
                                    : is_srgb                       ? Encoding::SrgbBytes
                                                                    : Encoding::PlainBytes};
    Image map = blank_picture(file, size_);
    vec2 range(0, 1);
    for (const PixelBox& tile : tiling_.tiles) {
      std::vector<vec4> sums(static_cast<std::size_t>(tile.size().x) * tile.size().y, vec4(0));
      for (const vec2& offset : offsets_) {
        draw_sample(shaders, tile, offset, false);
        for (std::size_t i = 0; i < sums.size(); ++i) sums[i] += pixels_[i];
      }
      for (int i = 0; i < std::ssize(sums); ++i) {
        vec4& sum = sums[i];
        filled[index_of(tile, i)] = sum.a > 0;
        if (sum.a > 0) sum /= sum.a;
        range = {std::min({range.x, sum.r, sum.g, sum.b}), std::max({range.y, sum.r, sum.g, sum.b})};
      }
      finish_pixels(file, sums.data(), tile, map);
    }
    // Only colours and heights need the warning, since shading clamps the other slots anyway.
    if (!inputs_.frame.bake.wants_floats && (holds_colors(kind) || kind == MapKind::Height) &&
        (range.x < -0.002F || range.y > 1.002F)) {
      warnings_.add(
          fmt::format("{}.png holds 0 to 1, so values that reach {:.3g} are cut off; scale them down to bake them",
                      name_of(kind), range.y > 1.002F ? range.y : range.x));
    }
    return map;
  }

  /// Fills `pixels_`. With `counts`, alpha is how often the layout covers each sample.
  void draw_sample(const std::vector<Shader>& shaders, const PixelBox& tile, vec2 offset, bool counts) {
    clear(gpu_.target(TargetSlot::Picture, {tiling_.size}), vec4(0));
    glViewport(0, 0, tile.size().x, tile.size().y);
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_CULL_FACE);
    (counts ? glEnable : glDisable)(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    for (std::size_t i = 0; i < parts_.size(); ++i) draw_part(parts_[i], shaders[i], tile, offset);
    read_pixels(tile, tile, pixels_);
    if (!has_fault(pixels_)) return;
    if (!std::exchange(marks_nan_, false)) throw loops_cut_off();
    draw_sample(shaders, tile, offset, counts);
    warnings_.add(nan_warning);
  }

  void draw_part(const UnwrappedPart& part, const Shader& shader, const PixelBox& tile, vec2 offset) {
    const Instance& instance = *part.instance;
    const int samples = static_cast<int>(offsets_.size());
    const bool per_sample = is_shaded_per_sample(samples, shader);
    Uniforms uniforms = view_uniforms(inputs_.camera().view, inputs_.space(), marks_nan_);
    set_placement(uniforms, instance, instance.world_from_mesh(), inputs_.space());
    uniforms.picture_size = vec2(size_);
    uniforms.tile_origin = tile.low;
    set_sample(uniforms, offset, samples, per_sample);
    gpu_.bind_images(shader);
    const Program& program = gpu_.program(shader);
    glFrontFace(glm::determinant(dmat3(instance.world_from_mesh())) < 0 ? GL_CW : GL_CCW);
    gpu_.mesh(instance.geometry->mesh).bind();
    const dvec2 scale = 2.0 * dvec2(size_) / dvec2(tile.size());
    for (const dvec2& square : part.squares) {
      const dvec2 corner = square + (dvec2(tile.low) + dvec2(offset)) / dvec2(size_);
      uniforms.clip_from_mesh = transform_matrix({-corner * scale - 1.0, 0.5}, dvec3(0), {scale, 0});
      program.use(uniforms.rows(), shader.numbers);
      draw_triangles(0, instance.geometry->mesh->indices.size());
    }
    glEnable(GL_SCISSOR_TEST);
    for (const Speck& speck : specks_) {
      const ivec2 pixel = speck.texel - tile.low;
      if (speck.part != &part || std::min(pixel.x, pixel.y) < 0 || pixel.x >= tile.size().x ||
          pixel.y >= tile.size().y)
        continue;
      const dvec2 middle = (2.0 * dvec2(pixel) + 1.0) / dvec2(tile.size()) - 1.0;
      uniforms.clip_from_mesh =
          transform_matrix({middle - speck.uv * scale * speck.zoom, 0.5}, dvec3(0), {scale * speck.zoom, 0});
      glScissor(pixel.x, pixel.y, 1, 1);
      program.use(uniforms.rows(), shader.numbers);
      draw_triangles(speck.first_index, 3);
    }
    glDisable(GL_SCISSOR_TEST);
  }

  const PassInputs& inputs_;
  Gpu& gpu_;
  Warnings& warnings_;
  const ivec2 size_;
  const std::vector<UnwrappedPart> parts_;
  const ShaderOptions options_;
  PassTextures textures_;
  const std::vector<vec2> offsets_;
  const Tiling tiling_;
  std::vector<Speck> specks_;
  std::vector<vec4> pixels_;
  bool marks_nan_ = true;
};

}  // namespace

MapImages draw_maps(const PassInputs& inputs, const BakeGroup& group) {
  return MapDrawer(inputs, group).draw();
}

}  // namespace texrender
