#include "render/raster/screen_triangle.hpp"

#include <algorithm>
#include <cfloat>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>
#include <ranges>

#include "base/parallel.hpp"

namespace texrender {
namespace {

constexpr double snapping = 0.004;  // Drivers move corners to the nearest 1/256 of a pixel.

/// Without std::ceil, which is a call on baseline x86-64. The result is kept between 0 and `most`.
int rounded_up(double value, double most) {
  value = std::clamp(value, 0.0, most);
  const int whole = static_cast<int>(value);
  return whole + (whole < value ? 1 : 0);
}

/// Avoids a call of std::round. A double as large as `shift` holds only whole numbers, so the sum is rounded.
dvec2 rounded(const dvec2& value) {
  constexpr double shift = 0x1.8p52;
  return value + shift - shift;
}

/// Whether the point lies outside the triangle by more than `margin`. The corners may run either way.
bool is_outside(const dvec2& point, const std::array<dvec2, 3>& corners, double margin) {
  bool is_left = false;
  bool is_right = false;
  for (int i = 0; i < 3; ++i) {
    const dvec2 edge = corners[(i + 1) % 3] - corners[i];
    const double side = edge.x * (point.y - corners[i].y) - edge.y * (point.x - corners[i].x);
    const double doubt = margin * (std::abs(edge.x) + std::abs(edge.y));
    is_left |= side > doubt;
    is_right |= side < -doubt;
  }
  return is_left && is_right;
}

}  // namespace

bool ScreenTriangle::lies_beside(const ScreenTriangle& other) const {
  if (is_sliver || other.is_sliver) return false;
  const int step = is_clockwise == other.is_clockwise ? 2 : 1;
  for (int i = 0; i < 9; ++i) {
    if (corners[i / 3] == other.corners[i % 3] && corners[(i / 3 + 1) % 3] == other.corners[(i + step) % 3])
      return true;
  }
  return false;
}

ivec2 ScreenTriangle::span_of_row(int y) const {
  const double width = box.high.x - box.low.x;
  dvec2 span(0, width);
  for (const dvec3& edge : edges) {
    const double rest = edge.y * (y - box.low.y) + edge.z;
    if (edge.x > 0) span.x = std::max(span.x, -rest / edge.x);
    if (edge.x < 0) span.y = std::min(span.y, -rest / edge.x);
    if (edge.x == 0 && rest < 0) return ivec2(0);
  }
  return box.low.x + ivec2(rounded_up(span.x, width), rounded_up(span.y, width));
}

TriangleProjector::TriangleProjector(const Draw& draw, const RenderSpace& space, const dmat4& picture_from_render,
                                     dvec2 origin, ivec2 size)
    : instance_(*draw.instance),
      mesh_(*instance_.geometry->mesh),
      mesh_origin_(vec3(instance_.geometry->bounds.local_origin())),
      size_(size) {
  dmat4 shift(1);
  shift[3] = {-origin, 0, 1};
  grid_from_mesh_ =
      shift * picture_from_render * space.from_world(from_origin(instance_.world_from_mesh(), mesh_origin_));
  const Bounds& box = instance_.geometry->bounds;
  const dvec4 extent(glm::max(glm::abs(box.low - mesh_origin_), glm::abs(box.high - mesh_origin_)), 1);
  dvec4 terms(0);
  for (int i = 0; i < 4; ++i) terms += glm::abs(grid_from_mesh_[i]) * extent[i];
  rounding_ = 4 * FLT_EPSILON * (std::max(terms.x, terms.y) + terms.w * std::max(size_.x, size_.y));
  // Depth falls away from the viewer, so a matrix that keeps a front face anticlockwise has a positive determinant.
  if (instance_.is_triangles() && !draw.shows_back_faces) culls_clockwise_ = glm::determinant(grid_from_mesh_) > 0;
}

dvec2 TriangleProjector::sprite_offset(std::uint32_t vertex, const dvec4& center) const {
  const dvec2 corner = (dvec2(vertex & 1, vertex >> 1 & 1) - 0.5) * static_cast<double>(instance_.sprite_size);
  if (instance_.geometry->drawn_from == Primitive::Points) return corner;
  const dvec4 along = grid_from_mesh_ * dvec4(dvec3(mesh_.tangents[vertex]), 0);
  const dvec2 way = dvec2(along) * center.w - dvec2(center) * along.w;
  return dvec2(-way.y, way.x) * corner.y / std::max(glm::length(way), 1e-18);
}

inline dvec4 TriangleProjector::on_grid(std::uint32_t vertex) const {
  return grid_from_mesh_ * dvec4(dvec3(mesh_.positions[vertex]) - mesh_origin_, 1);
}

bool TriangleProjector::misses_samples(std::size_t place, std::span<const vec2> offsets) const {
  std::array<dvec2, 3> corners{};
  double margin = 0;
  for (int i = 0; i < 3; ++i) {
    const dvec4 p = on_grid(mesh_.indices[place + i]);
    if (p.w < 1e-30) return false;
    const double scale = 1 / p.w;
    corners[i] = dvec2(p) * scale;
    margin = std::max(margin, snapping + rounding_ * scale);
  }
  const dvec2 low = glm::min(corners[0], glm::min(corners[1], corners[2]));
  const dvec2 half = (glm::max(corners[0], glm::max(corners[1], corners[2])) - low) / 2.0;
  const dvec2 center = low + half;
  const dvec2 reach = half + margin;
  for (const dvec2 offset : offsets) {
    const dvec2 nearest = rounded(center - offset) + offset;
    if (std::max(std::abs(nearest.x - center.x) - reach.x, std::abs(nearest.y - center.y) - reach.y) > 0) continue;
    // In a box that is smaller than a pixel, there is no other sample with this offset.
    if (std::max(reach.x, reach.y) >= 0.5 || !is_outside(nearest, corners, margin)) return false;
  }
  return true;
}

std::vector<std::uint32_t> TriangleProjector::indices_on_samples(std::size_t first, std::size_t count,
                                                                 std::span<const vec2> offsets) const {
  constexpr int per_part = 3 * 8192;
  std::vector<std::vector<std::uint32_t>> parts(count / per_part + 1);
  parallel_ranges(static_cast<int>(count), per_part, [&](int begin, int end) {
    std::vector<std::uint32_t> kept;
    for (std::size_t place = first + begin; place < first + end; place += 3) {
      if (!misses_samples(place, offsets)) kept.append_range(std::span(mesh_.indices).subspan(place, 3));
    }
    parts[begin / per_part] = std::move(kept);
  });
  return parts | std::views::join | std::ranges::to<std::vector>();
}

// Olano and Greer, "Triangle Scan Conversion using 2D Homogeneous Coordinates", 1997.
ScreenTriangle TriangleProjector::operator()(std::size_t place) const {
  ScreenTriangle triangle;
  dvec3 depths(0);
  for (int i = 0; i < 3; ++i) {
    const std::uint32_t vertex = mesh_.indices[place + i];
    dvec4 p = on_grid(vertex);
    if (!instance_.is_triangles()) p += dvec4(sprite_offset(vertex, p) * p.w, 0, 0);
    triangle.corners[i] = {p.x, p.y, p.w};
    depths[i] = p.z;
  }
  auto [a, b, c] = triangle.corners;
  if (a == b || b == c || c == a) return triangle;

  thread_local std::vector<dvec3> outline;
  outline.assign({a, b, c});
  for (const HalfSpace& side : {HalfSpace(1, 0, 1, 0), {0, 1, 1, 0}, {-1, 0, size_.x, 0}, {0, -1, size_.y, 0}})
    clip_polygon(outline, side);
  Bounds seen;
  for (dvec3& p : outline) seen.add(p = {dvec2(p) / std::max(p.z, 1e-30), std::max(p.z, 1e-30)});
  if (outline.empty()) return triangle;
  triangle.rounding = rounding_ / seen.low.z;
  const double margin = snapping + triangle.rounding;
  PixelBox box;
  for (int axis = 0; axis < 2; ++axis) {
    box.low[axis] = rounded_up(seen.low[axis] - margin, size_[axis]);
    box.high[axis] = rounded_up(seen.high[axis] + margin, size_[axis]);
  }
  if (box.empty()) return triangle;

  for (dvec3* p : {&a, &b, &c}) *p -= dvec3(box.low, 0) * p->z;
  const dmat3 edges(glm::cross(b, c), glm::cross(c, a), glm::cross(a, b));
  const double volume = glm::dot(edges[0], a);
  double area = 0;
  for (std::size_t i = 2; i < outline.size(); ++i)
    area += glm::cross(outline[i - 1] - outline[0], outline[i] - outline[0]).z;
  triangle.is_clockwise = volume < 0;
  triangle.is_sliver = std::abs(area) <= 2 * margin * (seen.high.x - seen.low.x + seen.high.y - seen.low.y);
  if (triangle.is_clockwise == culls_clockwise_ && !triangle.is_sliver) return triangle;

  triangle.box = box;
  triangle.depth_plane = edges * depths / (volume != 0 ? volume : 1);
  for (int i = 0; i < 3; ++i)
    triangle.edges[i] =
        edges[i] * (volume < 0 ? -1.0 : 1.0) + dvec3(0, 0, margin * (std::abs(edges[i].x) + std::abs(edges[i].y)));
  double nearest = 0;
  for (const dvec3& p : outline)
    nearest = std::max(nearest, glm::dot(triangle.depth_plane, dvec3(dvec2(p) - dvec2(box.low), 1)));
  triangle.nearest = triangle.is_sliver ? std::max({depths.x, depths.y, depths.z}) / seen.low.z : nearest;
  return triangle;
}

}  // namespace texrender
