#pragma once

#include <vector>

#include "reference/lens.hpp"
#include "reference/world.hpp"

namespace texrender::reference {

/// How far a shadow's soft edge may reach to either side of the exact one, at right angles to the light, as a part
/// of the view's diagonal at that distance.
constexpr double soft_edge_reach = 0.012;

/// What a camera ray sees.
struct Sight {
  dvec3 color{0};  ///< Linear.
  /// False where the manual allows other colours: in a shadow's soft edge, under a light that only grazes the
  /// surface, and where a spot fades.
  bool is_certain = true;

  bool has_surface = false;
  bool has_shadow = false;
  bool has_partial_shadow = false;
  bool has_translucency = false;
  bool has_cutout = false;  ///< In the way of the ray, or of the light.
};

/// How hard to look for a shadow's edge around a point. A quick look can miss a corner or a thin shadow.
enum class Search { Quick, Thorough };

/// From a point to the lamp.
Ray ray_to(const Lamp& lamp, dvec3 point);

/// Follows the manual's rules, one ray at a time.
class Tracer {
public:
  explicit Tracer(const Scene& scene);

  const Lens& lens() const { return lens_; }
  /// The surfaces that a camera ray meets, from the front to the first opaque one. They last until the next call of
  /// this or of `look`.
  const std::vector<Crossing>& layers(const Ray& ray);
  Sight look(const Ray& ray, Search search);

private:
  /// A point that the camera sees.
  struct Receiver {
    dvec3 point;
    dvec3 normal;  ///< On the camera's side.
    const Crossing& crossing;
  };

  struct Transmission {
    double share = 1;
    bool met_cutout = false;
  };

  dvec3 light_from(const Lamp& lamp, const Receiver& receiver, Search search, Sight& sight);
  Transmission transmission(const Ray& ray, const Receiver& receiver);
  bool is_near_shadow_edge(const Lamp& lamp, const Receiver& receiver, double share, Search search);

  Scene scene_;  ///< With linear colours.
  World world_;
  Lens lens_;
  std::vector<Crossing> layers_;
  std::vector<Crossing> blockers_;
};

}  // namespace texrender::reference
