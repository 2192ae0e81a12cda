#include <glm/matrix.hpp>

#include "trace/bsdf.hpp"
#include "trace/surface.hpp"

namespace texrender {
namespace {

/// Spreads each quad out as shaders/programs/surface.vert does. `mesh` is in render space.
void face_the_camera(Mesh& mesh, const Instance& instance, const CameraRays& camera,
                     const dmat3& render_from_object) {
  const glm::mat3 object_from_render =
      glm::determinant(render_from_object) != 0 ? glm::inverse(render_from_object) : dmat3(0);
  const bool is_lines = instance.geometry->drawn_from == Primitive::Lines;
  const bool has_normals = !mesh.normals.empty();
  const bool has_uvs = !mesh.uvs.empty() || is_lines;
  for (std::size_t i = 0; i < mesh.positions.size(); ++i) {
    const auto [ray, cone] = camera.towards(mesh.positions[i]);
    const vec3 back = glm::normalize(glm::cross(cone.right, cone.up));
    vec2 corner = vec2(i & 1, i >> 1 & 1) - 0.5F;
    if (!has_uvs) mesh.uvs.push_back(corner + 0.5F);
    if (!has_normals) mesh.normals.push_back(back);
    if (is_lines) {
      const vec3 along = vec3(mesh.tangents[i]) * glm::dot(ray.direction, back) -
                         ray.direction * glm::dot(vec3(mesh.tangents[i]), back);
      const vec2 way(glm::dot(along, cone.right), glm::dot(along, cone.up));
      corner = vec2(-way.y, way.x) *
               (corner.y * glm::sign(glm::dot(ray.direction, back)) / std::max(glm::length(way), 1e-30F));
    }
    const vec3 offset =
        (cone.right * corner.x + cone.up * corner.y) * (instance.sprite_size * cone.width_at(ray.to));
    mesh.positions[i] += offset;
    mesh.rest_positions[i] += object_from_render * offset;
  }
  mesh.tangents.clear();
}

/// Gives the object a mesh of its own in render space, whose rest positions are in object space.
void move_into_render_space(TracedObject& object, const CameraRays& camera) {
  const Instance& instance = *object.instance;
  Mesh mesh = *object.mesh;
  if (mesh.rest_positions.empty()) mesh.rest_positions = mesh.positions;
  for (vec3& point : mesh.rest_positions) point = object.object_from_mesh * vec4(point - object.mesh_origin, 1);
  for (vec3& point : mesh.positions) point = object.render_from_mesh * vec4(point - object.mesh_origin, 1);
  for (vec3& normal : mesh.normals) normal = object.render_normal_from_mesh * normal;
  const glm::mat3 turn(instance.is_triangles() ? object.object_from_mesh : object.render_from_mesh);
  for (vec4& tangent : mesh.tangents) tangent = {turn * vec3(tangent), tangent.w};
  if (!instance.is_triangles()) face_the_camera(mesh, instance, camera, object.render_from_object);
  const bool is_mirrored = instance.is_triangles() && glm::determinant(dmat3(instance.world_from_mesh())) < 0;
  for (std::size_t i = 0; is_mirrored && i < mesh.indices.size(); i += 3)
    std::swap(mesh.indices[i], mesh.indices[i + 1]);
  object.mesh = std::make_shared<const Mesh>(std::move(mesh));
  object.mesh_origin = vec3(0);
  object.render_from_mesh = object.object_from_mesh = glm::mat4x3(1);
  object.render_normal_from_mesh = glm::mat3(1);
  object.object_normal_from_mesh = glm::transpose(object.render_from_object);
}

}  // namespace

TracedObject traced_object(const Instance& instance, const RenderSpace& space, const CameraRays& camera) {
  const Material& material = *instance.material;
  const MeshPtr& mesh = instance.geometry->mesh;
  const vec3 origin = instance.geometry->bounds.local_origin();
  const dmat4 render_from_mesh = space.from_world(from_origin(instance.world_from_mesh(), origin));
  dmat4 object_from_mesh = from_origin(instance.object_from_mesh, origin);
  object_from_mesh[3] -= dvec4(instance.object_origin, 0);
  TracedObject object{.instance = &instance,
                      .mesh = mesh,
                      .mesh_origin = origin,
                      .render_from_mesh = glm::mat4(render_from_mesh),
                      .render_normal_from_mesh = normal_matrix(render_from_mesh),
                      .object_from_mesh = glm::mat4(object_from_mesh),
                      .object_normal_from_mesh = normal_matrix(instance.object_from_mesh),
                      .render_from_object = dmat3(instance.world_from_object) / space.unit,
                      .render_normal_from_object = normal_matrix(instance.world_from_object),
                      .is_flat = instance.is_triangles() && is_flat_shaded(material, *mesh),
                      .is_solid_glass = instance.is_triangles() && is_solid_glass(material),
                      .has_two_fronts = material.double_sided || !instance.is_triangles()};
  // Embree takes rays into an instance by the inverse of its matrix, in floats.
  const double scale = largest_scale(render_from_mesh);
  const bool has_inverse =
      scale > 1e-6 && scale < 1e6 && std::abs(glm::determinant(dmat3(render_from_mesh) / scale)) > 1e-9;
  if (!instance.is_triangles() || !has_inverse) move_into_render_space(object, camera);
  return object;
}

}  // namespace texrender
