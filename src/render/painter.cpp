#include "render/painter.hpp"

#include <epoxy/gl.h>

#include <algorithm>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "render/finish.hpp"
#include "render/gpu.hpp"
#include "render/samples.hpp"

namespace texrender {
namespace {

enum TargetSlot { PictureSlot, MultisampledSlot, JitteredSlot };

/// llvmpipe holds about half a kilobyte for each triangle that it has not drawn yet.
constexpr std::size_t most_queued_indices = std::size_t{3} * 400'000;

void set_enabled(GLenum capability, bool enabled) {
  (enabled ? glEnable : glDisable)(capability);
}

/// The inverse transpose, up to a positive factor. It exists for a flattened object too.
dmat3 normal_matrix(const dmat3& m) {
  const dmat3 cofactors(glm::cross(m[1], m[2]), glm::cross(m[2], m[0]), glm::cross(m[0], m[1]));
  const double largest =
      std::max({glm::length(cofactors[0]), glm::length(cofactors[1]), glm::length(cofactors[2]), 1e-300});
  return cofactors / (glm::determinant(m) < 0 ? -largest : largest);
}

/// Multiplying by an odd number never gives two objects one colour, and it sets neighbours far apart.
vec3 mask_color(int object_id) {
  const std::uint32_t bits = static_cast<std::uint32_t>(object_id) * 0x9e3779U;
  return vec3((bits >> 16) & 255, (bits >> 8) & 255, bits & 255) / 255.0F;
}

/// Even sides, so that derivatives are taken in the same 2x2 blocks throughout.
ivec2 tile_size(ivec2 picture, const DeviceInfo& device) {
  // On a CPU, tiles that stay in its caches; on a GPU, few round trips.
  const int budget = device.is_software ? 1 << 18 : 1 << 22;
  const auto even_share = [](int length, int longest) {
    const int count = (length + longest - 1) / longest;
    return ((length + count - 1) / count + 1) / 2 * 2;
  };
  const int width = even_share(picture.x, 2048);
  return {width, even_share(picture.y, std::min(budget / width, 2048))};
}

class Painter {
public:
  Painter(Gpu& gpu, const Shot& shot, const View& view, Assets& warnings)
      : gpu_(gpu),
        shot_(shot),
        view_(view),
        warnings_(warnings),
        schedule_(make_schedule(shot, view)),
        device_(gpu.device()),
        offsets_(sample_offsets(shot.samples)),
        tile_size_(tile_size(view.size, device_)) {
    const auto is_hard = [](const Draw& draw) { return draw.shader->has_hard_edges; };
    is_multisampled_ = shot.samples == 4 && !shot.draws.empty() &&
                       std::none_of(shot.draws.begin(), shot.draws.end(), is_hard) && gpu.can_multisample();
    is_jittered_ = shot.samples > 1 && !is_multisampled_;
    if (!schedule_.translucent.empty()) sorted_indices_.emplace(schedule_.sorted_indices);
    // Also for what is out of sight: whether a scene is refused must not depend on the camera.
    for (const Draw& draw : shot.draws) prepare(*draw.shader);
  }

  Image paint() {
    Image picture = blank_picture(shot_, view_.size);
    std::vector<vec4> pixels;
    PixelBox waiting;
    for (int y = 0; y < view_.size.y; y += tile_size_.y) {
      for (int x = 0; x < view_.size.x; x += tile_size_.x) {
        tile_ = {{x, y}, glm::min(ivec2(x, y) + tile_size_, view_.size)};
        const PixelBox drawn = draw_tile();
        // The driver works on this tile while the last one is encoded.
        glFlush();
        finish_pixels(shot_, pixels.data(), waiting, picture);
        if (drawn.size() != tile_.size()) finish_pixels(shot_, nullptr, tile_, picture);
        waiting = drawn;
        if (drawn.empty()) continue;
        pixels.resize(
            std::max<std::size_t>(pixels.size(), static_cast<std::size_t>(drawn.size().x) * drawn.size().y));
        glReadPixels(drawn.low.x - x, drawn.low.y - y, drawn.size().x, drawn.size().y, GL_RGBA, GL_FLOAT,
                     pixels.data());
        check_gl("drawing");
      }
    }
    finish_pixels(shot_, pixels.data(), waiting, picture);
    return picture;
  }

private:
  /// At four samples, a material with no hard edges is shaded once in a pixel, as multisampling does it.
  bool is_shaded_per_sample(const Shader& shader) const {
    return shot_.samples > 1 && (shot_.samples != 4 || shader.has_hard_edges);
  }

  Program& prepare(const Shader& shader) {
    Program*& program = programs_[&shader];
    if (program != nullptr) return *program;
    ShaderText text = shader.text;
    if (text.is_backdrop ? is_shaded_per_sample(shader) : is_jittered_) text.header += "#define JITTERED\n";
    program = &gpu_.program(text, shader);
    for (const Binding& binding : shader.bindings) {
      const std::string& warning = gpu_.texture(binding.texels).warning();
      if (!warning.empty()) warnings_.warn(warning);
    }
    return *program;
  }

  Program& use(const Shader& shader) {
    Program& program = prepare(shader);
    program.use();
    for (int unit = 0; unit < std::ssize(shader.bindings); ++unit) {
      gpu_.texture(shader.bindings[unit].texels).bind(unit);
      gpu_.sampler(shader.bindings[unit]).bind(unit);
    }
    const RenderSpace& space = shot_.space;
    program.set("numbers", shader.numbers);
    program.set("world_from_render", vec4(space.origin, space.unit));
    program.set("eye_from_render", glm::transpose(space.camera_axes));

    program.set("picture_size", vec2(view_.size));
    program.set("tile_origin", vec2(tile_.low));
    program.set("sample_filter_width", filter_width(shot_.samples, is_shaded_per_sample(shader)));
    if (shader.lighting != nullptr && !shader.lighting->table) program.set("light_rows", shader.lighting->rows);
    return program;
  }

  dmat4 clip_from_render(const vec2& sample_offset) const {
    const dvec2 half_tile = dvec2(tile_.size()) / 2.0;
    const dvec2 center = dvec2(tile_.low) + half_tile - dvec2(view_.size) / 2.0 + dvec2(sample_offset);
    // Without clip control, depth runs from -1 and loses much of its precision.
    const dvec2 depth = device_.has_clip_control ? dvec2(1, 0) : dvec2(2, -1);
    const dmat4 clip_from_picture({1 / half_tile.x, 0, 0, 0}, {0, 1 / half_tile.y, 0, 0}, {0, 0, depth.x, 0},
                                  {-center / half_tile, depth.y, 1});
    return clip_from_picture * schedule_.picture_from_render;
  }

  Program& use_for_surfaces(const Shader& shader, const vec2& sample_offset, bool is_translucent_round) {
    Program& program = use(shader);
    const double pixel = 2 * view_.half_extent.y / view_.size.y / (view_.is_orthographic ? shot_.space.unit : 1);
    const dvec4 depth_plane(-view_.axes[2], glm::dot(view_.axes[2], shot_.space.from_world(view_.position)));
    constexpr float nearly_opaque = 0.9999F;
    const float split = shader.coverage == Coverage::Mixed ? nearly_opaque : 2;
    program.set("viewer",
                view_.is_orthographic ? vec4(view_.axes[2], 0) : vec4(shot_.space.from_world(view_.position), 1));
    program.set("clip_from_render", clip_from_render(sample_offset));
    program.set("picture_from_render", schedule_.picture_from_render);
    program.set("pixel_axes", dmat3(view_.axes[0] * pixel, view_.axes[1] * pixel, view_.axes[2]));
    program.set("sample_offset", sample_offset);
    program.set("to_shading_point", is_shaded_per_sample(shader) ? vec2(0) : -sample_offset);
    program.set("alpha_range", is_translucent_round ? vec2(1e-9F, split) : vec2(split, 2));
    program.set("depth_plane", shot_.depth_is_distance ? vec4(0) : vec4(depth_plane));
    program.set("depth_encoding", shot_.depth_encoding);
    return program;
  }

  void place(Program& program, const Instance& instance) const {
    const dvec3 box = instance.object_bounds.high - instance.object_bounds.low;
    program.set("render_from_object", shot_.space.from_world(instance.world_from_object));
    program.set("render_normal_from_object", normal_matrix(dmat3(instance.world_from_object)));
    program.set("object_from_mesh", instance.object_from_mesh);
    program.set("object_normal_from_mesh", normal_matrix(dmat3(instance.object_from_mesh)));
    program.set("object_box", vec4(instance.object_bounds.low, 1 / std::max({box.x, box.y, box.z, 1e-30})));
    program.set("sprite_size", instance.sprite_size);
    program.set("mask_color", mask_color(instance.object_id));
    const bool is_triangles = instance.geometry->drawn_from == Primitive::Triangles;
    set_enabled(GL_CULL_FACE, is_triangles && !instance.material->double_sided && !shot_.shows_back_faces);
    glFrontFace(is_triangles && glm::determinant(dmat3(instance.world_from_mesh())) < 0 ? GL_CW : GL_CCW);
  }

  void draw_runs(const std::vector<Run>& runs, const vec2& sample_offset, bool is_translucent_round) {
    const Draw* current = nullptr;
    Program* program = nullptr;
    std::size_t queued = 0;
    for (const Run& run : runs) {
      const Draw& draw = shot_.draws[run.draw];
      if (current == nullptr || current->shader != draw.shader)
        program = &use_for_surfaces(*draw.shader, sample_offset, is_translucent_round);
      if (current != &draw) {
        place(*program, *draw.instance);
        gpu_.mesh(draw.instance->geometry->mesh)
            .bind(is_translucent_round && sorted_indices_ ? &*sorted_indices_ : nullptr);
      }
      current = &draw;
      glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(run.count), GL_UNSIGNED_INT,
                     reinterpret_cast<const void*>(run.first * sizeof(std::uint32_t)));
      queued += run.count;
      if (device_.is_software && queued >= most_queued_indices) {
        glFinish();
        queued = 0;
      }
    }
  }

  /// The runs that touch this tile, with neighbours joined. `covered` grows to hold them.
  std::vector<Run> runs_in_tile(const std::vector<Run>& runs, PixelBox& covered) const {
    std::vector<Run> kept;
    for (const Run& run : runs) {
      const PixelBox box = run.box.within(tile_);
      if (box.empty()) continue;
      covered = covered.joined(box);
      if (!kept.empty() && kept.back().draw == run.draw && kept.back().first + kept.back().count == run.first &&
          kept.back().count < most_queued_indices) {
        kept.back().count += run.count;
      } else {
        kept.push_back(run);
      }
    }
    return kept;
  }

  void draw_objects(const GpuTarget& target, const std::vector<Run>& opaque, const std::vector<Run>& translucent,
                    const vec2& sample_offset) {
    target.draw_into();
    glDepthMask(GL_TRUE);
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
    glEnable(GL_DEPTH_TEST);
    glDisable(GL_BLEND);
    draw_runs(opaque, sample_offset, false);
    glDepthMask(GL_FALSE);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    draw_runs(translucent, sample_offset, true);
  }

  void draw_fullscreen(const GpuTarget& target, const PixelBox& box) {
    target.draw_into();
    glDisable(GL_DEPTH_TEST);
    glDisable(GL_CULL_FACE);
    glEnable(GL_SCISSOR_TEST);
    glScissor(box.low.x - tile_.low.x, box.low.y - tile_.low.y, box.size().x, box.size().y);
    gpu_.draw_fullscreen();
    glDisable(GL_SCISSOR_TEST);
  }

  /// Returns the pixels that hold more than the plain background.
  PixelBox draw_tile() {
    PixelBox covered;
    const std::vector<Run> opaque = runs_in_tile(schedule_.opaque, covered);
    const std::vector<Run> translucent = runs_in_tile(schedule_.translucent, covered);
    const GpuTarget& picture = gpu_.target(PictureSlot, {tile_size_});
    picture.draw_into();
    glViewport(0, 0, tile_.size().x, tile_.size().y);

    if (!covered.empty() && shot_.samples == 1) {
      draw_objects(picture, opaque, translucent, vec2(0));
    } else if (!covered.empty()) {
      if (shot_.backdrop) glClear(GL_COLOR_BUFFER_BIT);
      const GpuTarget& samples = is_multisampled_
                                     ? gpu_.target(MultisampledSlot, {tile_size_, 4, !shot_.high_range})
                                     : gpu_.target(JitteredSlot, {tile_size_});
      for (std::size_t pass = 0; pass < (is_multisampled_ ? 1 : offsets_.size()); ++pass) {
        draw_objects(samples, opaque, translucent, is_multisampled_ ? vec2(0) : offsets_[pass]);
        Program& gather = gpu_.fullscreen_program("gather.frag", is_multisampled_ ? "#define MULTISAMPLED\n" : "");
        gather.use();
        // Half floats may be cut short rather than rounded, which would turn a colour of 0.5 into 127.
        const float gain = samples.format().half_precision ? 1.001F : 1;
        gather.set("weight", vec4(gain, gain, gain, 1) / static_cast<float>(shot_.samples));
        samples.bind_color(0);
        set_enabled(GL_BLEND, pass > 0);
        glBlendFunc(GL_ONE, GL_ONE);
        draw_fullscreen(picture, covered);
      }
    }
    if (!shot_.backdrop) return covered;
    draw_backdrop(picture, !covered.empty());
    return tile_;
  }

  void draw_backdrop(const GpuTarget& picture, bool under_objects) {
    Program& program = use(*shot_.backdrop);
    const dvec2 spread = view_.is_orthographic ? dvec2(0) : view_.half_extent;
    program.set("ray_from_screen", dmat3(view_.axes[0] * spread.x, view_.axes[1] * spread.y, -view_.axes[2]));
    program.set("sample_offsets", offsets_);
    program.set("sample_count", shot_.samples);
    set_enabled(GL_BLEND, under_objects);
    glBlendFunc(GL_ONE_MINUS_DST_ALPHA, GL_ONE);
    draw_fullscreen(picture, tile_);
  }

  Gpu& gpu_;
  const Shot& shot_;
  const View& view_;
  Assets& warnings_;
  const Schedule schedule_;
  const DeviceInfo& device_;
  const std::vector<vec2> offsets_;
  const ivec2 tile_size_;
  bool is_multisampled_ = false;
  bool is_jittered_ = false;
  std::optional<GpuIndices> sorted_indices_;
  std::unordered_map<const Shader*, Program*> programs_;
  PixelBox tile_;
};

}  // namespace

Image paint(Gpu& gpu, const Shot& shot, const View& view, Assets& warnings) {
  gpu.device();
  gpu.collect_garbage();
  return Painter(gpu, shot, view, warnings).paint();
}

}  // namespace texrender
