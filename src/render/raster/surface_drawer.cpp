#include "render/raster/surface_drawer.hpp"

#include <epoxy/gl.h>

#include <algorithm>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "render/raster/samples.hpp"
#include "render/raster/screen_triangle.hpp"
#include "render/raster/uniforms.hpp"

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

bool is_sealed(const Instance& instance, const DrawList& list) {
  return list.is_for_shadows && instance.geometry->convexity == Convexity::Flat;
}

/// A flat mesh grown by a sliver of a texel, so that no light finds the crack where two walls meet.
dmat4 sealed(const Instance& instance, const ProjectiveCamera& view) {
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

SurfaceDrawer::SurfaceDrawer(const RenderContext& context, const DrawList& draw_list, const ProjectiveCamera& from,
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
  const auto needs_passes = [](const Draw& draw) { return draw.shader->has_hard_edges || draw.shader->is_indoors; };
  is_multisampled_ = list.samples == 4 && !list.draws.empty() && !culled.needs_peeling &&
                     std::none_of(list.draws.begin(), list.draws.end(), needs_passes) && gpu.can_multisample();
  for (const Draw& draw : list.draws) {
    // Behind glass many objects never show, and the picture itself has programs like theirs.
    if (!list.is_behind_glass)
      program_for(*draw.shader, culled.needs_peeling && draw.shader->coverage == Coverage::Translucent);
  }
  if (list.backdrop) program_for(*list.backdrop, false);

  // After compiling, since some are still being made.
  const auto load_textures = [&](const Shader& shader) {
    for (const Binding& binding : shader.bindings) context.warnings.add(gpu.texture(binding.texels).warning());
  };
  for (const Draw& draw : list.draws) load_textures(*draw.shader);
  if (list.backdrop) load_textures(*list.backdrop);
}

const Program& SurfaceDrawer::program_for(const Shader& shader, bool is_peeled) {
  const Program*& program = programs_[is_peeled ? 1 : 0][&shader];
  if (program != nullptr) return *program;
  std::vector<Macro> macros;
  if (shader.text.kind != ShaderKind::Backdrop) {
    if (list.samples > 1 && !is_multisampled_) macros.push_back(Macro::JITTERED);
    if (list.clip_plane) macros.push_back(Macro::CLIP_PLANE);
    if (is_left_handed_) macros.push_back(Macro::LEFT_HANDED);
  }
  if (shader.text.kind == ShaderKind::Surface && is_multisampled_) {
    if (gpu.detours().late_depth) macros.push_back(Macro::LATE_DEPTH);
    if (gpu.detours().packed_halves && !list.high_range && shader.coverage != Coverage::Translucent)
      macros.push_back(Macro::PACKED);
  }
  if (is_peeled) macros.push_back(Macro::PEELED);
  // Mesa's software drivers run a discarded fragment on for its neighbours' derivatives, but not through loops.
  const bool differentiates_loops = shader.has_pattern_loops && shader.differentiates_textures();
  if (is_peeled && device_.is_software && !differentiates_loops)
    macros.push_back(Macro::DERIVATIVES_OUTLAST_DISCARD);
  return *(program = &gpu.program(shader, macros));
}

void SurfaceDrawer::begin_tile(const PixelBox& box) {
  tile = limit = box;
  ranges = culled.ranges.within(tile);
  sorted_.reset();
  glViewport(0, 0, tile.size().x, tile.size().y);
}

void SurfaceDrawer::scissor(const std::optional<PixelBox>& box) const {
  const PixelBox kept = box ? box->within(limit) : tile;
  (kept.size() != tile.size() ? glEnable : glDisable)(GL_SCISSOR_TEST);
  glScissor(kept.low.x - tile.low.x, kept.low.y - tile.low.y, std::max(kept.size().x, 0),
            std::max(kept.size().y, 0));
}

const TriangleList& SurfaceDrawer::sorted_triangles() {
  if (!sorted_) sorted_ = sort_triangles(list, view, ranges.translucent);
  return *sorted_;
}

SampleGrid SurfaceDrawer::sample_grid(int sample, const GpuTarget& target) const {
  return {tile, culled.picture_from_render, first_sample(sample), coplanar_depth(),
          target.read_depths(tile.size())};
}

dvec2 SurfaceDrawer::first_sample(int sample) const {
  return dvec2(tile.low) + 0.5 - dvec2(view.size) / 2.0 + dvec2(offset_of(sample));
}

dvec3 SurfaceDrawer::coplanar_depth() const {
  return {culled.coplanar_depth + dvec2(device_.has_clip_control ? 0 : 1.2e-7, 0), coplanar_slope(device_)};
}

Uniforms SurfaceDrawer::tile_uniforms() const {
  Uniforms uniforms = view_uniforms(view, list.space, marks_nan);
  uniforms.picture_size = view.size;
  uniforms.tile_origin = tile.low;
  return uniforms;
}

void SurfaceDrawer::use_backdrop(std::optional<int> sample, float weight) {
  const bool per_sample = sample && is_shaded_per_sample(list.samples, *list.backdrop);
  const dvec2 spread = view.is_orthographic ? dvec2(0) : view.half_extent;
  Uniforms uniforms = tile_uniforms();
  uniforms.ray_from_screen =
      dmat3(view.axes[0] * spread.x, view.axes[1] * spread.y, view.axes * dvec3(view.center, -1));
  uniforms.sample_weight = vec4(weight);
  set_sample(uniforms, per_sample ? offsets_[sample.value_or(0)] : vec2(0), list.samples, per_sample);
  gpu.bind_images(*list.backdrop);
  program_for(*list.backdrop, false).use(uniforms.rows(), list.backdrop->numbers);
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

Uniforms SurfaceDrawer::surface_uniforms(const DrawMode& mode) const {
  const RenderSpace& space = list.space;
  const dvec2 pixel = 2.0 * view.half_extent / dvec2(view.size) / (view.is_orthographic ? space.unit : 1);
  const vec4 lens_plane = half_space(-view.axes[2], space.from_world(view.position));
  Uniforms uniforms = tile_uniforms();
  uniforms.clip_from_render = clip_from_render(mode);
  uniforms.picture_from_render = culled.picture_from_render;
  uniforms.map_from_render = map_from_render_;
  uniforms.pixel_axes = dmat3(view.axes[0] * pixel.x, view.axes[1] * pixel.y, view.axes[2]);
  uniforms.dither = vec4(view.dither_origin, mode.sample, list.samples);
  uniforms.depth_plane = list.depth_plane.value_or(list.depth_is_distance ? vec4(0) : lens_plane);
  uniforms.depth_encoding = list.depth_encoding;
  uniforms.clip_plane = list.clip_plane.value_or(vec4(0));
  uniforms.layer_choice = mode.layers == DrawMode::Layers::InLayer       ? 1
                          : mode.layers == DrawMode::Layers::BehindLayer ? 2
                                                                         : 0;
  uniforms.finds_layer = mode.finds_layer ? 1 : 0;
  uniforms.coplanar_depth = coplanar_depth();
  return uniforms;
}

const Shader& SurfaceDrawer::prepare(const Draw& draw, const DrawMode& mode, const dmat4& clip,
                                     Uniforms& uniforms) {
  const Shader& shader = *(mode.depth_only ? draw.depth_shader : draw.shader);
  gpu.bind_images(shader);
  if (mode.layer != nullptr) mode.layer->bind(static_cast<int>(shader.bindings.size()));
  glBlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
  if (shader.is_glass) glBlendFuncSeparate(GL_ONE, GL_ONE_MINUS_SRC1_COLOR, GL_ONE, GL_ONE_MINUS_SRC1_ALPHA);
  set_sample(uniforms, offset_of(mode.sample), list.samples, is_shaded_per_sample(list.samples, *draw.shader));

  constexpr float nearly_opaque = 0.9999F;
  const bool covers_others = draw.lies_on_translucent && !mode.finds_layer && mode.layers != DrawMode::Layers::All;
  const float split = draw.shader->coverage == Coverage::Mixed ? nearly_opaque : 2;
  uniforms.alpha_range =
      mode.part == DrawMode::Part::Opaque ? vec2(split, 2) : vec2(1e-9F, covers_others ? 2 : split);

  const Instance& instance = *draw.instance;
  const dmat4 world_from_mesh = is_sealed(instance, list) ? sealed(instance, view) : instance.world_from_mesh();
  uniforms.clip_from_mesh = clip * set_placement(uniforms, instance, world_from_mesh, list.space);
  uniforms.is_wall = draw.is_wall ? 1 : 0;
  (instance.is_triangles() && !draw.shows_back_faces ? glEnable : glDisable)(GL_CULL_FACE);
  const bool is_mirrored = (glm::determinant(dmat3(world_from_mesh)) < 0) != is_left_handed_;
  glFrontFace(instance.is_triangles() && is_mirrored ? GL_CW : GL_CCW);
  gpu.mesh(instance.geometry->mesh).bind(mode.indices);
  return shader;
}

// A software driver spends long on each triangle, though in a dense mesh most fall between the samples.
std::size_t SurfaceDrawer::draw_range(const IndexRange& range, const DrawMode& mode) {
  constexpr std::size_t fewest_indices = std::size_t{3} * 20'000;
  constexpr std::array pixel_center{vec2(0)};
  const std::span<const vec2> samples = is_multisampled_ ? std::span<const vec2>(standard_samples) : pixel_center;
  const Draw& draw = list.draws[range.draw];
  const Instance& instance = *draw.instance;
  const bool is_dense =
      range.count >= std::max(fewest_indices, samples.size() * range.box.size().x * range.box.size().y / 2);
  if (!is_dense || !device_.is_software || mode.indices != nullptr || !instance.is_triangles() ||
      is_sealed(instance, list)) {
    draw_triangles(range.first, range.count);
    return range.count;
  }
  const std::vector<std::uint32_t> kept =
      TriangleProjector(draw, list.space, culled.picture_from_render, first_sample(mode.sample), tile.size())
          .indices_on_samples(range.first, range.count, samples);
  if (kept.empty()) return 0;
  const GpuIndices indices(kept);
  const GpuMesh& mesh = gpu.mesh(instance.geometry->mesh);
  mesh.bind(&indices);
  draw_triangles(0, kept.size());
  mesh.bind(nullptr);
  return kept.size();
}

void SurfaceDrawer::draw(const std::vector<IndexRange>& parts, const DrawMode& mode) {
  if (parts.empty()) return;
  const dmat4 clip = clip_from_render(mode);
  Uniforms uniforms = surface_uniforms(mode);
  (mode.wins_ties ? glEnable : glDisable)(GL_POLYGON_OFFSET_FILL);
  glPolygonOffset(coplanar_slope(device_), 0);
  if (list.clip_plane) glEnable(GL_CLIP_DISTANCE0);
  const Draw* current = nullptr;
  for (const IndexRange& range : parts) {
    if (const Draw* draw = &list.draws[range.draw]; std::exchange(current, draw) != draw) {
      const Shader& shader = prepare(*draw, mode, clip, uniforms);
      program_for(shader, mode.layers != DrawMode::Layers::Unpeeled).use(uniforms.rows(), shader.numbers);
    }
    scissor(mode.indices != nullptr ? range.box : tile);
    // Each draw holds a copy of its uniforms, as large as so many indices' triangles.
    constexpr std::size_t per_draw = 150;
    queued_indices_ += draw_range(range, mode) + per_draw;
    if (device_.is_software && queued_indices_ >= most_queued_indices) {
      glFinish();
      queued_indices_ = 0;
    }
  }
  scissor(std::nullopt);
  glDisable(GL_POLYGON_OFFSET_FILL);
  glDisable(GL_CLIP_DISTANCE0);
}

}  // namespace texrender
