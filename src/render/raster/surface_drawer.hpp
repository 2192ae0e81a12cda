#pragma once

#include <unordered_map>

#include "render/context.hpp"
#include "render/gpu.hpp"
#include "render/raster/blend_order.hpp"
#include "shading/uniforms.hpp"

namespace texrender {

/// Which fragments of some ranges are drawn, and how. The caller sets the target, the depth test and whether to
/// blend.
struct DrawMode {
  enum class Part { Opaque, Translucent };
  enum class Layers { Unpeeled, All, InLayer, BehindLayer };

  Part part = Part::Opaque;
  int sample = 0;
  bool depth_only = false;
  bool wins_ties = false;  ///< It is moved towards the viewer by the depth that counts as coplanar.
  Layers layers = Layers::Unpeeled;
  const GpuLayer* layer = nullptr;
  bool finds_layer = false;             ///< Writes where the next layer would end, in place of a colour.
  const GpuIndices* indices = nullptr;  ///< In place of the meshes' own. Each range then keeps to its box.
};

/// Reads a box within the tile from the target that was last drawn into, bottom row first.
void read_pixels(const PixelBox& tile, const PixelBox& box, std::vector<vec4>& pixels);

/// Issues the draw calls of one view of a list.
class SurfaceDrawer {
public:
  /// `map_from_world` is for shadow maps. Every program is made here, also for what is out of sight: whether a
  /// scene is refused must not depend on the camera.
  SurfaceDrawer(const RenderContext& context, const DrawList& list, const ProjectiveCamera& view,
                const PixelBox& window, const dmat4& map_from_world = dmat4(1));

  /// Whether one pass draws all four samples. Otherwise the view is drawn once for each, moved a little.
  bool is_multisampled() const { return is_multisampled_; }
  void begin_tile(const PixelBox& box);
  void draw(const std::vector<IndexRange>& parts, const DrawMode& mode);
  /// Keeps the next draws within the box and within `limit`; with no box, lifts the restriction.
  void scissor(const std::optional<PixelBox>& box) const;
  /// Makes the backdrop's program current, for one sample or for the whole pixel.
  void use_backdrop(std::optional<int> sample, float weight);
  /// The tile's translucent triangles, from far to near.
  const TriangleList& sorted_triangles();
  SampleGrid sample_grid(int sample, const GpuTarget& target) const;

  Gpu& gpu;
  const DrawList& list;
  const ProjectiveCamera& view;
  const CulledView culled;
  const Tiling tiling;
  PixelBox tile;
  PixelBox limit;      ///< The part of the tile that is drawn.
  IndexRanges ranges;  ///< Those that touch the tile.
  bool marks_nan = true;

private:
  const Program& program_for(const Shader& shader, bool is_peeled);
  Uniforms tile_uniforms() const;
  Uniforms surface_uniforms(const DrawMode& mode) const;
  dmat4 clip_from_render(const DrawMode& mode) const;
  dvec3 coplanar_depth() const;
  dvec2 first_sample(int sample) const;
  vec2 offset_of(int sample) const { return is_multisampled_ ? vec2(0) : offsets_[sample]; }
  /// Binds all that the draw needs. Returns its shader.
  const Shader& prepare(const Draw& draw, const DrawMode& mode, const dmat4& clip, Uniforms& uniforms);
  /// Returns how many indices went to the driver.
  std::size_t draw_range(const IndexRange& range, const DrawMode& mode);

  const DeviceInfo& device_;
  const std::vector<vec2> offsets_;
  const dmat4 map_from_render_;
  const bool is_left_handed_;
  bool is_multisampled_ = false;
  std::size_t queued_indices_ = 0;
  std::array<std::unordered_map<const Shader*, const Program*>, 2> programs_;
  std::optional<TriangleList> sorted_;
};

}  // namespace texrender
