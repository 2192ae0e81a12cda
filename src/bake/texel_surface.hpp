#pragma once

#include "bake/target.hpp"
#include "bake/texel_layout.hpp"
#include "texels/padding.hpp"
#include "trace/traced_scene.hpp"

namespace texrender {

/// What the bake of every set works with.
struct BakeScene {
  const BakeRequest& request;
  const Stage& stage;
  const RenderSpace& space;
  std::vector<TracedObject> objects;  ///< For the stage's instances, with materials that give the maps' slots.
  MaterialEvaluator& materials;
  std::function<MeshBvhPtr(const MeshPtr&, const vec3& origin)> bvh;
  Warnings& warnings;

  const TracedObject& object_of(const Instance* instance) const {
    return objects[instance - stage.instances.data()];
  }
};

struct TexelPoint {
  SurfacePoint point;
  MeshPoint on_target;
  float height = 0;  ///< Of the point over the target, in render space.
};

/// Finds the surface that each texel of a target stands for: its own, or another that lies near it.
class TexelSurface {
public:
  TexelSurface(const BakeScene& whole, const BakeTarget& onto);

  /// `offset` is in texels. None in the gaps, and where a simplified mesh finds nothing.
  std::optional<TexelPoint> at(std::size_t texel, vec2 offset = vec2(0)) const;
  /// Of the texel, in render space.
  float width_of(std::size_t texel) const;
  /// An RGB map of floats. `fill` returns false for a texel that is to be padded from the others.
  Image map_of(const std::function<bool(std::size_t texel, vec3& value)>& fill) const;

  const BakeScene& scene;
  const BakeTarget& target;
  const TexelLayout layout;
  const glm::mat4x3 render_from_mesh;
  std::vector<const TracedObject*> sources;
  /// How far to either side of the target `sources` are searched. None without projection.
  std::optional<float> cage;
  float size = 0;  ///< The longest side of the target's box, in render space.

private:
  struct Projection {
    MeshPoint point;  ///< `triangle` is `no_index` if nothing was found.
    std::uint32_t source = 0;
    float height = 0;
    bool is_front = true;
  };

  Ray cage_ray(const MeshPoint& point) const;
  /// The height of a source over the point, and the hit.
  std::optional<std::pair<float, Hit>> search(const Ray& outward, float above, float below,
                                              bool wants_nearest) const;
  float fitting_cage() const;
  void build_cage();
  Projection project(const MeshPoint& on_target, float reach) const;
  /// Projects each texel's middle, and warns of texels that find no source.
  void project_middles();

  std::vector<vec3> cage_normals_;  ///< Smooth across hard edges, so that the rays leave no gap there.
  std::vector<Projection> middles_;
  std::optional<Accelerator> of_sources_;
  std::optional<Accelerator> of_target_;
  mutable std::optional<Padding> padding_;
  mutable std::vector<std::uint8_t> padded_;  ///< The filled texels that `padding_` was made for.
};

}  // namespace texrender
