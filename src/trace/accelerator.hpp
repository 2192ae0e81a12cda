#pragma once

#include <cmath>
#include <glm/mat4x3.hpp>
#include <optional>

#include "scene/mesh.hpp"

// Finds what rays hit, with Embree. The library is opened when it is first needed.
namespace texrender {

struct Ray {
  /// As bits, so that an object can be hidden from several kinds.
  enum Kind : std::uint8_t { Direct = 1, ThroughGlass = 2, Scattered = 4 };

  vec3 origin{0};
  vec3 direction{0, 0, -1};  ///< Of unit length.
  float from = 0;
  float to = HUGE_VALF;
  Kind kind = Scattered;
  /// Among the coincident surfaces up to `passed_until`, the ray has passed all of this rank and higher.
  std::uint64_t passed_rank = 0;
  float passed_until = -1;
};

struct Hit {
  std::uint32_t object = 0;
  std::uint32_t triangle = 0;
  vec2 weights{0};  ///< Of the triangle's second and third corner.
  float distance = 0;
  bool is_front = true;
  /// Of surfaces that coincide, the one of the highest rank is met first: the later in the file, but a front before
  /// the back of a wall.
  std::uint64_t rank = 0;
  vec2 coincident{0};        ///< The least and the greatest distance of the coincident surfaces.
  int coincident_back = -1;  ///< Another object whose wall's back coincides with the hit, or -1.
};

/// Lets the ray go on past the hit.
void pass(Ray& ray, const Hit& hit);

/// The bounding volume hierarchy of one mesh.
class MeshBvh;
using MeshBvhPtr = std::shared_ptr<const MeshBvh>;
/// Positions are measured from `origin`.
MeshBvhPtr build_bvh(const MeshPtr& mesh, const vec3& origin);

struct BvhInstance {
  enum class Shadow { Full, Partial, None };

  MeshBvhPtr bvh;
  glm::mat4x3 transform{1};
  Shadow shadow = Shadow::Full;
  std::uint8_t front_hidden_from = 0;  ///< Kinds of ray.
  std::uint8_t back_hidden_from = 0;
  bool is_wall = true;  ///< Its back is the inside of something, not just the other side of a sheet.
};

class Accelerator {
public:
  /// A hit's `object` is its place in the list.
  explicit Accelerator(std::vector<BvhInstance> instances);
  ~Accelerator();

  std::optional<Hit> first_hit(const Ray& ray) const;
  /// Tests only the instances with a full shadow.
  bool is_blocked(const Ray& ray) const;
  bool has_partial_shadows() const;
  /// Tests only the instances with a partial shadow.
  std::optional<Hit> first_partial_hit(const Ray& ray) const;

private:
  struct Scenes;

  std::vector<BvhInstance> instances_;
  std::unique_ptr<Scenes> scenes_;
};

}  // namespace texrender
