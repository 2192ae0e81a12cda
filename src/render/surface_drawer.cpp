#include "render/surface_drawer.hpp"

#include <epoxy/gl.h>

#include <algorithm>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "render/samples.hpp"
#include "render/thinning.hpp"
#include "render/uniforms.hpp"

namespace texrender {
namespace {

const DeviceInfo& ready_device(const RenderContext& context) {
  context.stopwatch.lap("prepare");
  const DeviceInfo& device = context.gpu.device();
  context.stopwatch.lap("context");
  context.gpu.collect_garbage();
  return device;
}

/// The part of a pixel's slope in depth that counts as coplanar. GPUs snap vertices to 1/256 of a pixel before they
/// work out depths; Mesa's software drivers do not.
float coplanar_slope(const DeviceInfo& device) {
  return device.is_software ? 1.0F / 1024 : 1.0F / 64;
}

/// A flat mesh grown by a sliver of a texel, so that no light finds the crack where two walls meet.
dmat4 sealed(const Instance& instance, const View& view) {
  const Bounds& box = instance.geometry->bounds;
  dmat4 matrix = from_origin(instance.world_from_mesh(), box.center());
  const double depth = view.is_orthographic ? 1 : glm::distance(view.position, dvec3(matrix[3]));
  const double sliver = 0.06 * depth * view.half_extent.x / view.size.x;
  for (int axis = 0; axis < 3; ++axis) {
    const double half_length = glm::length(matrix[axis]) * (box.high[axis] - box.low[axis]) / 2;
    if (half_length > 0) matrix[axis] *= 1 + std::min(sliver / half_length, 0.01);
  }
  return from_origin(matrix, -box.center());
}

}  // namespace

void read_pixels(const PixelBox& tile, const PixelBox& box, std::vector<vec4>& pixels) {
  pixels.resize(static_cast<std::size_t>(box.size().x) * box.size().y);
  glReadPixels(box.low.x - tile.low.x, box.low.y - tile.low.y, box.size().x, box.size().y, GL_RGBA, GL_FLOAT,
               pixels.data());
  check_gl("drawing");
}

SurfaceDrawer::SurfaceDrawer(const RenderContext& context, const DrawList& draw_list, const View& from,
                             const PixelBox& window, const dmat4& map_from_world)
    : gpu(context.gpu),
      list(draw_list),
      view(from),
      culled(list, view),
      tiling(window, ready_device(context).is_software, list.samples),
      marks_nan(!list.is_for_shadows),
      device_(gpu.device()),
      offsets_(sample_offsets(list.samples)),
      map_from_render_(map_from_world * list.space.to_world()),
      is_left_handed_(glm::determinant(view.axes) < 0) {
  const auto needs_passes = [](const Draw& draw) {
    return draw.shader->has_hard_edges || (draw.shader->lighting && draw.shader->lighting->is_indoors);
  };
  is_multisampled_ = list.samples == 4 && !list.draws.empty() && !culled.needs_peeling &&
                     std::none_of(list.draws.begin(), list.draws.end(), needs_passes) && gpu.can_multisample();
  for (const Draw& draw : list.draws)
    program_for(*draw.shader, culled.needs_peeling && draw.shader->coverage == Coverage::Translucent);
  if (list.backdrop) program_for(*list.backdrop, false);

  // After compiling, since some are still being made.
  const auto load_textures = [&](const Shader& shader) {
    for (const Binding& binding : shader.bindings) context.warnings.add(gpu.texture(binding.texels).warning());
  };
  for (const Draw& draw : list.draws) load_textures(*draw.shader);
  if (list.backdrop) load_textures(*list.backdrop);
}

bool SurfaceDrawer::is_shaded_per_sample(const Shader& shader) const {
  return texrender::is_shaded_per_sample(list.samples, shader.has_hard_edges);
}

Program& SurfaceDrawer::program_for(const Shader& shader, bool is_peeled) {
  Program*& program = programs_[is_peeled ? 1 : 0][&shader];
  if (program != nullptr) return *program;
  std::string macros;
  if (shader.text.kind != ShaderKind::Backdrop && list.samples > 1 && !is_multisampled_)
    macros += "#define JITTERED\n";
  if (shader.text.kind != ShaderKind::Backdrop && list.clip_plane) macros += "#define CLIP_PLANE\n";
  if (shader.text.kind != ShaderKind::Backdrop && is_left_handed_) macros += "#define LEFT_HANDED\n";
  if (shader.text.kind == ShaderKind::Surface && is_multisampled_ && device_.is_old_llvmpipe) {
    macros += "#define LATE_DEPTH\n";
    if (!list.high_range && shader.coverage != Coverage::Translucent) macros += "#define PACKED\n";
  }
  if (is_peeled) macros += "#define PEELED\n";
  if (is_peeled && device_.is_software) macros += "#define DERIVATIVES_OUTLAST_DISCARD\n";
  program = &gpu.program(shader, macros, is_peeled ? 1 : 0);
  return *program;
}

Program& SurfaceDrawer::use(const Shader& shader, bool is_peeled, bool per_sample) {
  Program& program = program_for(shader, is_peeled);
  use_shader(gpu, program, shader, list.space, marks_nan);
  program.set("picture_size", vec2(view.size));
  program.set("tile_origin", vec2(tile.low));
  program.set("sample_filter_width", filter_width(list.samples, per_sample));
  return program;
}

Program& SurfaceDrawer::use_backdrop(std::optional<int> sample, float weight) {
  const bool per_sample = sample && is_shaded_per_sample(*list.backdrop);
  Program& program = use(*list.backdrop, false, per_sample);
  const dvec2 spread = view.is_orthographic ? dvec2(0) : view.half_extent;
  program.set("ray_from_screen",
              dmat3(view.axes[0] * spread.x, view.axes[1] * spread.y, view.axes * dvec3(view.center, -1)));
  program.set("sample_offset", per_sample ? offsets_[sample.value_or(0)] : vec2(0));
  program.set("sample_weight", weight);
  return program;
}

dmat4 SurfaceDrawer::clip_from_render(const DrawMode& mode) const {
  const dvec2 half_tile = dvec2(tile.size()) / 2.0;
  const dvec2 center = dvec2(tile.low) + half_tile - dvec2(view.size) / 2.0 + dvec2(offset_of(mode.sample));
  dvec2 depth = mode.wins_ties ? dvec2(1 + culled.coplanar_depth.y, culled.coplanar_depth.x) : dvec2(1, 0);
  // Without clip control, depth runs from -1 and loses much of its precision.
  if (!device_.has_clip_control) depth = 2.0 * depth - dvec2(0, mode.wins_ties ? 1 - 2.5e-7 : 1);
  const dmat4 clip_from_picture({1 / half_tile.x, 0, 0, 0}, {0, 1 / half_tile.y, 0, 0}, {0, 0, depth.x, 0},
                                {-center / half_tile, depth.y, 1});
  return clip_from_picture * culled.picture_from_render;
}

Program& SurfaceDrawer::use_for_surfaces(const Draw& draw, const DrawMode& mode, const dmat4& clip_from_render) {
  const Shader& shader = *(mode.depth_only ? draw.depth_shader : draw.shader);
  const bool per_sample = is_shaded_per_sample(*draw.shader);
  const bool is_peeled = mode.layers != DrawMode::Layers::Unpeeled;
  Program& program = use(shader, is_peeled, per_sample);
  const RenderSpace& space = list.space;
  const dvec2 pixel = 2.0 * view.half_extent / dvec2(view.size) / (view.is_orthographic ? space.unit : 1);
  const vec2 offset = offset_of(mode.sample);
  set_viewer(program, view, space);
  program.set("clip_from_render", clip_from_render);
  program.set("picture_from_render", culled.picture_from_render);
  program.set("map_from_render", map_from_render_);
  program.set("pixel_axes", dmat3(view.axes[0] * pixel.x, view.axes[1] * pixel.y, view.axes[2]));
  program.set("sample_offset", offset);
  program.set("to_shading_point", per_sample ? vec2(0) : -offset);
  program.set("dither", vec4(view.dither_origin, mode.sample, list.samples));
  const vec4 lens_plane = half_space(-view.axes[2], space.from_world(view.position));
  program.set("depth_plane", list.depth_plane.value_or(list.depth_is_distance ? vec4(0) : lens_plane));
  if (list.clip_plane) program.set("clip_plane", *list.clip_plane);
  if (shader.is_glass) {
    glBlendFuncSeparate(GL_ONE, GL_ONE_MINUS_SRC1_COLOR, GL_ONE, GL_ONE_MINUS_SRC1_ALPHA);
  } else {
    glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
  }
  program.set("depth_encoding", list.depth_encoding);

  constexpr float nearly_opaque = 0.9999F;
  const bool covers_others = draw.lies_on_translucent && !mode.finds_layer;
  const float split = draw.shader->coverage == Coverage::Mixed ? nearly_opaque : 2;
  program.set("alpha_range",
              mode.part == DrawMode::Part::Opaque ? vec2(split, 2) : vec2(1e-9F, covers_others ? 2 : split));
  if (!is_peeled) return program;
  const int unit = static_cast<int>(shader.bindings.size());
  if (mode.layer != nullptr) mode.layer->bind(unit);
  program.set("layer_bounds", unit);
  program.set("layer_choice", static_cast<int>(mode.layers) - 1);
  program.set("finds_layer", mode.finds_layer ? 1 : 0);
  program.set("coplanar_depth", vec3(culled.coplanar_depth + dvec2(device_.has_clip_control ? 0 : 1.2e-7, 0),
                                     coplanar_slope(device_)));
  return program;
}

dmat4 SurfaceDrawer::place(Program& program, const Draw& draw, const dmat4& clip_from_render) const {
  const Instance& instance = *draw.instance;
  const bool is_sheet = list.is_for_shadows && instance.geometry->convexity == Convexity::Flat;
  const dmat4 world_from_mesh = is_sheet ? sealed(instance, view) : instance.world_from_mesh();
  const dmat4 clip_from_mesh = clip_from_render * set_placement(program, instance, world_from_mesh, list.space);
  program.set("clip_from_mesh", clip_from_mesh);
  (instance.is_triangles() && !draw.shows_back_faces ? glEnable : glDisable)(GL_CULL_FACE);
  const bool is_mirrored = (glm::determinant(dmat3(world_from_mesh)) < 0) != is_left_handed_;
  glFrontFace(instance.is_triangles() && is_mirrored ? GL_CW : GL_CCW);
  return clip_from_mesh;
}

std::size_t SurfaceDrawer::draw_run(Program& program, const Run& run, const DrawMode& mode,
                                    const dmat4& clip_from_mesh) {
  constexpr std::array pixel_center{vec2(0)};
  const std::span<const vec2> samples = is_multisampled_ ? std::span<const vec2>(standard_samples) : pixel_center;
  const Instance& instance = *list.draws[run.draw].instance;
  if (!device_.is_software || mode.indices != nullptr || !instance.is_triangles() ||
      !is_dense(run, samples.size())) {
    program.draw_triangles(run.first, run.count);
    return run.count;
  }
  const MeshPtr& mesh = instance.geometry->mesh;
  const std::vector<std::uint32_t> kept =
      triangles_on_samples(*instance.geometry, run, clip_from_mesh, tile.size(), samples);
  if (kept.empty()) return 0;
  const GpuIndices indices(kept);
  gpu.mesh(mesh).bind(&indices);
  program.draw_triangles(0, kept.size());
  gpu.mesh(mesh).bind(nullptr);
  return kept.size();
}

void SurfaceDrawer::draw(const std::vector<Run>& runs, const DrawMode& mode) {
  if (runs.empty()) return;
  const dmat4 clip = clip_from_render(mode);
  (mode.wins_ties ? glEnable : glDisable)(GL_POLYGON_OFFSET_FILL);
  glPolygonOffset(coplanar_slope(device_), 0);
  if (list.clip_plane) glEnable(GL_CLIP_DISTANCE0);
  const Draw* current = nullptr;
  Program* program = nullptr;
  dmat4 clip_from_mesh(1);
  for (const Run& run : runs) {
    const Draw& draw = list.draws[run.draw];
    if (current == nullptr || current->shader != draw.shader ||
        current->lies_on_translucent != draw.lies_on_translucent)
      program = &use_for_surfaces(draw, mode, clip);
    if (current != &draw) {
      clip_from_mesh = place(*program, draw, clip);
      program->set("is_wall", draw.is_wall ? 1 : 0);
      gpu.mesh(draw.instance->geometry->mesh).bind(mode.indices);
    }
    current = &draw;
    // Each draw holds a copy of its uniforms, as large as so many indices' triangles.
    constexpr std::size_t per_draw = 150;
    queued_indices_ += draw_run(*program, run, mode, clip_from_mesh) + per_draw;
    if (device_.is_software && queued_indices_ >= most_queued_indices) {
      glFinish();
      queued_indices_ = 0;
    }
  }
  glDisable(GL_POLYGON_OFFSET_FILL);
  glDisable(GL_CLIP_DISTANCE0);
}

}  // namespace texrender
