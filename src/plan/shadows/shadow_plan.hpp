#pragma once

#include "plan/camera/placed_camera.hpp"

// Which object's shadow goes into which map. docs/architecture.md explains the two kinds.
namespace texrender {

/// One view from a lamp.
struct ShadowMap {
  ProjectiveCamera view;
  double reference_depth = 0;  ///< About where its receivers lie.

  bool empty() const { return view.size.x == 0; }
  /// Before the division by w, which is 1 at the reference depth: to texels from the bottom left, and the height
  /// towards the lamp in texels. Planes stay planes.
  dmat4 map_from_world() const;
};

/// One lamp's maps of one kind, and what they show.
struct ShadowMapSet {
  std::vector<ShadowMap> maps;       ///< Empty ones where no shadow can fall.
  std::vector<std::size_t> casters;  ///< Among the stage's instances.
  std::vector<bool> walls;           ///< Indoors, whether each caster must let no light past its edges.
};

struct LampShadows {
  Light lamp;
  double texels = 0;           ///< Across the subject, or the view's diagonal. The soft edge is six of them wide.
  bool is_walled_off = false;  ///< From the camera. Then no light may get round an edge, not even by half a pixel.
  ShadowMapSet fitted;         ///< No map, one, or the faces of a cube with the axes below.
  dmat3 cube_axes{1};
  std::vector<std::size_t> cascade_casters;
};

/// What lamps light, as far as the eye may see it.
std::vector<const Instance*> lit_instances(const PlacedCamera& camera, const Ground* ground, const Eye& eye);

/// The part of some objects that a viewer can see.
struct Receiver {
  Polyhedron region;
  const Instance* instance;  ///< None if it stands for many small ones.
};

/// A few convex regions that hold all that `viewer` can see of the instances.
std::vector<Receiver> visible_receivers(std::vector<const Instance*> instances, const ViewFrustum& viewer);

/// For each of `shadowing_lamps`.
std::vector<LampShadows> plan_shadows(const PlacedCamera& camera, const Ground* ground);

/// Room for the filter and the bias around what a map has to cover, in texels.
constexpr int shadow_margin = 8;

}  // namespace texrender
