#include "trace/surface.hpp"

#include <algorithm>
#include <cstring>

namespace texrender {
namespace {

/// Zero stays zero.
inline vec3 unit(const vec3& v) {
  if (const float length2 = glm::dot(v, v); length2 > 1e-30F && length2 < 1e30F)
    return v * (1 / std::sqrt(length2));
  const float size = std::max({std::abs(v.x), std::abs(v.y), std::abs(v.z)});
  return size > 1e-30F ? glm::normalize(v / size) : vec3(0);
}

vec2 corner_of_sprite(std::uint32_t vertex) {
  return vec2(vertex & 1, vertex >> 1 & 1) - 0.5F;
}

}  // namespace

template <class Value>
Value SurfacePoint::change_of(const std::vector<Value>& attribute, vec2 weights) const {
  const Value& first = attribute[corners_[0]];
  return (attribute[corners_[1]] - first) * weights.x + (attribute[corners_[2]] - first) * weights.y;
}

template <class Value>
Value SurfacePoint::mixed(const std::vector<Value>& attribute) const {
  return attribute[corners_[0]] + change_of(attribute, hit.weights);
}

vec3 SurfacePoint::read_corners() {
  const std::vector<vec3>& positions = object->mesh->positions;
  const glm::mat4x3& matrix = object->render_from_mesh;
  corners_ = &object->mesh->indices[std::size_t{3} * hit.triangle];
  const vec3 first = positions[corners_[0]] - object->mesh_origin;
  vec3 extent = glm::abs(first);
  for (int i = 0; i < 2; ++i) {
    edges_[i] = glm::mat3(matrix) * (positions[corners_[i + 1]] - positions[corners_[0]]);
    extent = glm::max(extent, glm::abs(positions[corners_[i + 1]] - object->mesh_origin));
  }
  facet = unit(glm::cross(edges_[0] * 0x1p16F, edges_[1]));
  // Each coordinate is rounded in proportion to the terms that make it, and only what lies along the normal counts.
  vec3 terms = glm::abs(matrix[3]);
  for (int axis = 0; axis < 3; ++axis) terms += glm::abs(matrix[axis]) * extent[axis];
  rounding_ = 1e-6F * glm::dot(glm::abs(facet), terms);
  return matrix * vec4(first, 1);
}

void SurfacePoint::find_normals() {
  if (facet == vec3(0)) facet = -incoming;
  if (glm::dot(facet, incoming) > 0) facet = -facet;
  rounding_ += 5e-7F * std::max({std::abs(position.x), std::abs(position.y), std::abs(position.z), 1e-6F});
  normal = object->is_flat ? facet : unit(object->render_normal_from_mesh * mixed(object->mesh->normals));
  const float side = glm::dot(normal, facet);
  if (side <= 0) normal = side < 0 ? -normal : facet;
}

SurfacePoint::SurfacePoint(const TracedObject& on, const Hit& at, const Ray& ray)
    : object(&on), hit(at), incoming(ray.direction) {
  const vec3 corner = read_corners();
  position = ray.origin + ray.direction * hit.distance;
  position -= facet * glm::dot(facet, position - corner);
  find_normals();
}

SurfacePoint::SurfacePoint(const TracedObject& on, std::uint32_t triangle, vec2 weights,
                           const std::optional<vec3>& seen_from)
    : object(&on), hit{.triangle = triangle, .weights = weights} {
  position = read_corners();
  position += edges_[0] * weights.x + edges_[1] * weights.y;
  const vec3 front = glm::determinant(glm::mat3(on.render_from_mesh)) < 0 ? -facet : facet;
  incoming = seen_from ? unit(position - *seen_from) : -front;
  hit.is_front = glm::dot(front, incoming) < 0;
  find_normals();
}

vec2 SurfacePoint::weights_per(const vec3& step, const vec3& direction) const {
  const float slant = glm::dot(facet, direction);
  const vec3 along =
      step - direction * (glm::dot(facet, step) / std::copysign(std::max(std::abs(slant), 1e-3F), slant));
  const vec3 across_second = glm::cross(edges_[1], facet);
  const float area = glm::dot(edges_[0], across_second);
  return area != 0 ? vec2(glm::dot(along, across_second), glm::dot(along, glm::cross(facet, edges_[0]))) / area
                   : vec2(0);
}

bool SurfacePoint::is_present(const CameraRays& camera) const {
  const Instance& instance = *object->instance;
  const vec3 weights(1 - hit.weights.x - hit.weights.y, hit.weights);
  if (instance.round) {
    vec2 place(0);
    for (int i = 0; i < 3; ++i) place += corner_of_sprite(corners_[i]) * weights[i];
    return glm::length(place) <= 0.5F;
  }
  if (!instance.material->wireframe || !instance.is_triangles()) return true;
  // Every ray finds the wires as wide as the camera sees them.
  const auto [ray, cone] = camera.towards(position);
  vec3 change2(0);
  for (const vec3& axis : {cone.right, cone.up}) {
    const vec2 step = weights_per(axis * cone.width_at(ray.to), ray.direction);
    change2 += vec3(step.x + step.y, step) * vec3(step.x + step.y, step);
  }
  return glm::any(glm::lessThan(weights, 0.5F * instance.material->wire_width * glm::sqrt(change2)));
}

// Hanika, "Hacking the Shadow Terminator", 2021: the point rises to where the smooth surface would be.
vec3 SurfacePoint::off_the_facet() const {
  if (object->is_flat || object->instance->undisplaced) return vec3(0);
  const vec3 weights(1 - hit.weights.x - hit.weights.y, hit.weights);
  const vec3 from_first = edges_[0] * weights.y + edges_[1] * weights.z;
  vec3 lift(0);
  for (int i = 0; i < 3; ++i) {
    vec3 n = unit(object->render_normal_from_mesh * object->mesh->normals[corners_[i]]);
    if (glm::dot(n, facet) < 0) n = -n;
    lift -= n * (weights[i] * std::min(glm::dot(i == 0 ? from_first : from_first - edges_[i - 1], n), 0.0F));
  }
  return lift;
}

vec3 SurfacePoint::departure(const vec3& direction, bool through) const {
  if (through) return position - facet * rounding_ + incoming * (hit.coincident.y - hit.distance);
  // Nothing lies along the incoming ray, so a step back along it cannot lead through another wall in a corner.
  const vec3 start = position + facet * rounding_ - incoming * (hit.distance - hit.coincident.x + rounding_);
  constexpr float grazing = 0.1F;
  const float cosine = glm::dot(facet, direction);
  return cosine < grazing ? start + off_the_facet() * std::min(1 - cosine / grazing, 1.0F) : start;
}

void SurfacePoint::describe(const RayCone& cone, MaterialRequest& request, const vec3& towards_lamp) const {
  const float width = cone.width_at(hit.distance) * MaterialLayout::filter_share;
  const vec2 dx = weights_per(cone.right * width, incoming);
  const vec2 dy = weights_per(cone.up * width, incoming);
  const Mesh& mesh = *object->mesh;
  const MaterialLayout& layout = *object->layout;
  request.material = object->material;
  vec4* row = request.rows.data();

  const std::vector<vec2>& second_uvs = mesh.second_uvs.empty() ? mesh.uvs : mesh.second_uvs;
  const auto changes = [&](const std::vector<vec2>& uvs) {
    return uvs.empty() ? vec4(0) : vec4(change_of(uvs, dx), change_of(uvs, dy));
  };
  *row++ = {mesh.uvs.empty() ? vec2(0) : mixed(mesh.uvs),
            layout.reads_extras && !second_uvs.empty() ? mixed(second_uvs) : vec2(0)};
  *row++ = changes(mesh.uvs);
  if (layout.reads_extras) {
    *row++ = changes(second_uvs);
    *row++ = mesh.colors.empty() ? vec4(1) : mixed(mesh.colors);
  }
  if (!layout.reads_frame) return;

  const std::vector<vec3>& rest = mesh.rest_positions.empty() ? mesh.positions : mesh.rest_positions;
  const glm::mat3 linear(object->object_from_mesh);
  const float side = hit.is_front || !object->instance->is_triangles() ? 1 : -1;
  const vec3 outward = object->is_flat ? facet * object->render_from_object * side
                                       : object->object_normal_from_mesh * mixed(mesh.normals);
  vec4 tangent = mesh.tangents.empty() ? vec4(0) : mixed(mesh.tangents);
  if (mesh.is_mikktspace && !mesh.tangents.empty() && !object->is_flat)
    tangent = {vec3(tangent) * (glm::length(vec3(tangent)) / std::max(glm::length(linear * vec3(tangent)), 1e-30F)),
               std::copysign(glm::length(mixed(mesh.normals)), tangent.w)};
  tangent = {linear * vec3(tangent),
             glm::determinant(object->object_normal_from_mesh) < 0 ? -tangent.w : tangent.w};
  *row++ = {
      object->object_from_mesh * vec4(rest[corners_[0]] - object->mesh_origin + change_of(rest, hit.weights), 1),
      tangent.w};
  *row++ = {linear * change_of(rest, dx), tangent.x};
  *row++ = {linear * change_of(rest, dy), tangent.y};
  *row++ = {outward, tangent.z};
  if (!layout.reads_place) return;

  for (const vec2& step : {dx, dy})
    *row++ = {object->is_flat ? vec3(0) : object->object_normal_from_mesh * change_of(mesh.normals, step), 0};
  *row++ = {position, towards_lamp.x};
  *row++ = {edges_[0] * dx.x + edges_[1] * dx.y, towards_lamp.y};
  *row++ = {edges_[0] * dy.x + edges_[1] * dy.y, towards_lamp.z};
  *row++ = {incoming, cone.spread / std::max(cone.width_at(hit.distance), 1e-30F)};
  for (int axis = 0; axis < 3; ++axis) *row++ = {object->render_normal_from_object[axis] * side, side};
}

MaterialValues SurfacePoint::values(const MaterialRequest& request) const {
  const MaterialLayout& layout = *object->layout;
  MaterialValues values = layout.constants;
  for (std::size_t i = 0; i < layout.varying.size(); ++i)
    reinterpret_cast<float*>(&values)[layout.varying[i]] = reinterpret_cast<const float*>(request.rows.data())[i];
  for (vec3* bumped : {&values.normal, &values.clearcoat_normal}) {
    if (*bumped != vec3(0))
      *bumped = unit(layout.reads_place ? *bumped : object->render_normal_from_object * *bumped);
    // A normal that has been flipped to the ray's side takes its relief along.
    if (glm::dot(*bumped, normal) < 0) *bumped = -*bumped;
    if (*bumped == vec3(0)) *bumped = normal;
  }
  if (values.anisotropy > 0) values.grain = unit(object->render_from_object * values.grain);
  return values;
}

}  // namespace texrender
