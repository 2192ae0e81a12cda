#pragma once

#include "scene/material_values.hpp"
#include "trace/camera_rays.hpp"

namespace texrender {

class EnvironmentLight;

/// An instance as the tracer holds it. The matrices take positions relative to `mesh_origin`.
struct TracedObject {
  const Instance* instance = nullptr;
  MeshPtr mesh;
  vec3 mesh_origin{0};
  glm::mat4x3 render_from_mesh{1};
  glm::mat3 render_normal_from_mesh{1};
  glm::mat4x3 object_from_mesh{1};
  glm::mat3 object_normal_from_mesh{1};
  glm::mat3 render_from_object{1};
  glm::mat3 render_normal_from_object{1};
  int material = 0;  ///< Its number with the MaterialEvaluator.
  const MaterialLayout* layout = nullptr;
  const EnvironmentLight* own_environment = nullptr;  ///< What it reflects in place of the scene.
  bool is_flat = false;
  bool is_solid_glass = false;
  bool has_two_fronts = false;
  int first_emitter = -1;  ///< Where its triangles are among the Emitters.
};

/// Sprites and lines become triangles that face the camera.
TracedObject traced_object(const Instance& instance, const RenderSpace& space, const CameraRays& camera);

/// A hit on its way through a material's shader, which replaces the rows with its results.
struct MaterialRequest {
  int material = 0;
  std::array<vec4, MaterialLayout::most_rows> rows;
};

/// The place where a ray meets a triangle, in render space.
class SurfacePoint {
public:
  SurfacePoint() = default;
  SurfacePoint(const TracedObject& on, const Hit& at, const Ray& ray);
  /// A point chosen on a triangle, as seen from `seen_from` or else from straight in front.
  SurfacePoint(const TracedObject& on, std::uint32_t triangle, vec2 weights,
               const std::optional<vec3>& seen_from = {});

  /// False in the gaps of a wireframe, and in the corners of a round sprite.
  bool is_present(const CameraRays& camera) const;
  float area() const { return glm::length(glm::cross(edges_[0], edges_[1])) / 2; }
  /// The origin for a ray that leaves in `direction`: on the incoming ray's side or, with `through`, on the far
  /// side.
  vec3 departure(const vec3& direction, bool through = false) const;

  /// Fills the request with the shader's inputs. Textures are filtered over the cone's width at the hit.
  void describe(const RayCone& cone, MaterialRequest& request, const vec3& towards_lamp = vec3(0)) const;
  /// The material's values here, with directions in render space and normals on the ray's side. `request` is not
  /// read if all values are constant.
  MaterialValues values(const MaterialRequest& request) const;

  const TracedObject* object = nullptr;
  Hit hit;
  vec3 position{0};
  vec3 incoming{0};  ///< The ray's direction.
  vec3 facet{0};     ///< The triangle's normal, on the side of the ray.
  vec3 normal{0};    ///< The smooth normal, likewise.

private:
  /// Returns the first corner.
  vec3 read_corners();
  void find_normals();
  /// How the weights change with a step across a ray along `direction`.
  vec2 weights_per(const vec3& step, const vec3& direction) const;
  vec3 off_the_facet() const;
  template <class Value>
  Value mixed(const std::vector<Value>& attribute) const;
  template <class Value>
  Value change_of(const std::vector<Value>& attribute, vec2 weights) const;

  const std::uint32_t* corners_ = nullptr;
  std::array<vec3, 2> edges_{};
  float rounding_ = 0;  ///< An upper bound on the surface's rounding error.
};

}  // namespace texrender
