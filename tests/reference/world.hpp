#pragma once

#include <memory>
#include <vector>

#include "reference/ray.hpp"
#include "reference/scene.hpp"

namespace texrender::reference {

/// Where a ray passes through a surface, whichever way that faces.
struct Crossing {
  double distance;
  int surface;   ///< One number for each face of each body.
  dvec3 normal;  ///< Of the front, with unit length.
  const Material* material;
  bool is_hole;  ///< Of a cut-out.

  double alpha() const { return is_hole ? 0 : material->opacity; }
};

/// A scene's objects, ready for rays. Embree finds the bodies near a ray. They are then intersected as exact shapes
/// in double precision, since floats cannot place a point on a floor that reaches the horizon.
class World {
public:
  explicit World(const Scene& scene);
  ~World();

  /// Replaces `crossings` with all those along the ray, in no order.
  void cross(const Ray& ray, std::vector<Crossing>& crossings) const;

private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace texrender::reference
