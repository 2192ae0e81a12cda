#pragma once

#include "loading/stage.hpp"
#include "plan/sequence.hpp"

// Which object's shadow goes into which map. docs/architecture.md explains the two kinds.
namespace texrender {

/// One view from a lamp.
struct ShadowMap {
  View view;
  double reference_depth = 0;  ///< About where its receivers lie.

  bool empty() const { return view.size.x == 0; }
  /// Before the division by w, which is 1 at the reference depth: to texels from the bottom left, and the height
  /// towards the lamp in texels. Planes stay planes.
  dmat4 map_from_world() const;
};

struct LampShadows {
  Light lamp;
  double texels = 0;           ///< Across the subject, or the view's diagonal. The soft edge is six of them wide.
  bool is_walled_off = false;  ///< From the camera. Then no light may get round an edge, not even by half a pixel.
  std::vector<ShadowMap> fitted;  ///< None, one, or the faces of a cube with the axes below.
  dmat3 cube_axes{1};
  std::vector<std::size_t> fitted_casters;  ///< Among the stage's instances.
  std::vector<std::size_t> cascade_casters;
};

/// The part of some objects that a viewer can see.
struct Receiver {
  Polyhedron region;
  const Instance* instance;  ///< None if it stands for many small ones.
};

/// A few convex regions that hold all that `viewer` can see of the instances.
std::vector<Receiver> visible_receivers(std::vector<const Instance*> instances, const Viewer& viewer);

/// For each of `shadowing_lamps`. `receivers` are the lit instances, and the ground.
std::vector<LampShadows> plan_shadows(const Scene& scene, const Stage& stage,
                                      const std::vector<const Instance*>& receivers,
                                      const std::vector<Viewer>& cameras, bool has_reflections);

/// Room for the filter and the bias around what a map has to cover, in texels.
constexpr int shadow_margin = 8;

}  // namespace texrender
