#include "geometry/shapes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "geometry/patch.hpp"
#include "geometry/teapot.hpp"
#include "scene/transform.hpp"

namespace texrender {
namespace {

/// The horizontal direction at longitude u, where 0.5 faces +Z.
dvec3 outward(double u) {
  return direction_of({u == 1 ? -180 : 360 * u - 180, 0});
}

dvec3 eastward(double u) {
  const dvec3 out = outward(u);
  return {out.z, 0, -out.x};
}

void add_rectangle(Mesh& mesh, ivec2 segments, dvec3 normal, dvec3 right, dvec3 size) {
  const dvec3 up = glm::cross(normal, right);
  add_patch(mesh, segments, [&](dvec2 uv) {
    return PatchVertex{(normal * 0.5 + right * (uv.x - 0.5) + up * (uv.y - 0.5)) * size, normal, right, uv};
  });
}

void add_shape(Mesh& mesh, const Plane& plane, ivec2 segments) {
  add_rectangle(mesh, segments, {0, 0, 1}, {1, 0, 0}, {plane.size, 0});
}

void add_shape(Mesh& mesh, const Cube& cube, ivec2 segments) {
  for (const double u : {0.0, 0.25, 0.5, 0.75}) add_rectangle(mesh, segments, outward(u), eastward(u), cube.size);
  for (const double y : {1.0, -1.0}) add_rectangle(mesh, segments, {0, y, 0}, {1, 0, 0}, cube.size);
}

void add_shape(Mesh& mesh, const Sphere& sphere, ivec2 segments) {
  add_patch(mesh, segments, [&](dvec2 uv) {
    const dvec3 meridian = direction_of({0, 180 * uv.y - 90});
    const dvec3 normal = outward(uv.x) * meridian.z + dvec3(0, meridian.y, 0);
    return PatchVertex{normal * sphere.radius, normal, eastward(uv.x), uv};
  });
}

int cap_rings(ivec2 segments) {
  return (segments.y + 1) / 2;
}

void add_shape(Mesh& mesh, const Cylinder& cylinder, ivec2 segments) {
  const double taper = cylinder.pointed ? cylinder.radius : 0;
  add_patch(mesh, segments, [&](dvec2 uv) {
    const dvec3 position =
        outward(uv.x) * (cylinder.radius - taper * uv.y) + dvec3(0, (uv.y - 0.5) * cylinder.height, 0);
    return PatchVertex{position, glm::normalize(outward(uv.x) * cylinder.height + dvec3(0, taper, 0)),
                       eastward(uv.x), uv};
  });
  for (const double side : {-1.0, 1.0}) {
    if (!cylinder.caps || (side > 0 && cylinder.pointed)) continue;
    add_patch(mesh, {segments.x, cap_rings(segments)}, [&](dvec2 at) {
      const dvec3 on_disc = outward(at.x) * (side > 0 ? 1 - at.y : at.y);
      return PatchVertex{on_disc * cylinder.radius + dvec3(0, side * cylinder.height / 2, 0),
                         {0, side, 0},
                         {1, 0, 0},
                         dvec2(on_disc.x, -side * on_disc.z) / 2.0 + 0.5};
    });
  }
}

void add_shape(Mesh& mesh, const Torus& torus, ivec2 segments) {
  add_patch(mesh, segments, [&](dvec2 uv) {
    const dvec3 ring = direction_of({360 * uv.x, 0});
    const dvec3 tube = direction_of({360 * uv.y, 0});
    const dvec3 spoke(ring.z, ring.x, 0);
    const dvec3 normal = spoke * tube.z + dvec3(0, 0, tube.x);
    return PatchVertex{spoke * torus.radius + normal * torus.tube, normal, {-spoke.y, spoke.x, 0}, uv};
  });
}

void add_shape(Mesh& mesh, const Teapot& /*teapot*/, ivec2 segments) {
  mesh = teapot_mesh(segments);
}

}  // namespace

std::optional<Tessellation> Tessellation::of(const Shape& shape, bool displaced) {
  Tessellation result;
  const auto choose = [&](const Segments& given, ivec2 plain, ivec2 fine, ivec2 least) {
    result.segments_ = glm::max(given.value_or(displaced ? fine : plain), least);
  };
  if (const auto* plane = std::get_if<Plane>(&shape)) {
    choose(plane->segments, {1, 1}, {256, 256}, {1, 1});
    result.key_ = fmt::format("plane {} {}", plane->size.x, plane->size.y);
  } else if (const auto* cube = std::get_if<Cube>(&shape)) {
    choose(cube->segments, {1, 1}, {128, 128}, {1, 1});
    // The top meets two sides with each of its axes, and only shared vertices can move together.
    if (displaced) result.segments_ = ivec2(std::max(result.segments_.x, result.segments_.y));
    result.patches_ = 6;
    result.key_ = fmt::format("cube {} {} {}", cube->size.x, cube->size.y, cube->size.z);
  } else if (const auto* sphere = std::get_if<Sphere>(&shape)) {
    choose(sphere->segments, {128, 64}, {384, 192}, {3, 2});
    result.key_ = fmt::format("sphere {}", sphere->radius);
  } else if (const auto* cylinder = std::get_if<Cylinder>(&shape)) {
    // A cone needs rows, or its texture would shear across each long triangle.
    choose(cylinder->segments, {128, cylinder->pointed ? 32 : 1}, {384, 128}, {3, 1});
    result.cap_triangles_ = cylinder->caps ? 4LL * result.segments_.x * cap_rings(result.segments_) : 0;
    result.key_ =
        fmt::format("cylinder {} {} {} {}", cylinder->radius, cylinder->height, cylinder->pointed, cylinder->caps);
  } else if (const auto* torus = std::get_if<Torus>(&shape)) {
    choose(torus->segments, {128, 64}, {384, 192}, {3, 3});
    result.key_ = fmt::format("torus {} {}", torus->radius, torus->tube);
  } else if (const auto* teapot = std::get_if<Teapot>(&shape)) {
    choose(teapot->segments, {20, 20}, {60, 60}, {2, 1});
    result.patches_ = teapot_patch_count();
    result.key_ = "teapot";
  } else {
    return std::nullopt;
  }
  result.shape_ = shape;
  result.key_ += fmt::format(" {}x{}", result.segments_.x, result.segments_.y);
  return result;
}

Mesh square_mesh() {
  Mesh mesh;
  add_shape(mesh, Plane(), {1, 1});
  return mesh;
}

Mesh Tessellation::mesh() const {
  Mesh mesh;
  std::visit(
      [&](const auto& shape) {
        if constexpr (requires { shape.segments; }) add_shape(mesh, shape, segments_);
      },
      shape_);
  return mesh;
}

}  // namespace texrender
