#include "bake/texel_layout.hpp"

#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "base/error.hpp"

namespace texrender {
namespace {

/// Bilinear filtering reads texels whose middle is up to this far from the island, and padding fills the rest.
constexpr float farthest_gap = 0.75F;

glm::dmat2 edges_of(const glm::dmat3x2& corners) {
  return {corners[1] - corners[0], corners[2] - corners[0]};
}

/// The weights of the point on the triangle's edges that is nearest to `place`, and its distance.
std::pair<dvec2, double> nearest_on_edges(const glm::dmat3x2& corners, const dvec2& place) {
  const glm::dmat3x2 weights(0, 0, 1, 0, 0, 1);
  std::pair<dvec2, double> best({}, HUGE_VAL);
  for (int k = 0; k < 3; ++k) {
    const dvec2 edge = corners[(k + 1) % 3] - corners[k];
    const double share =
        std::clamp(glm::dot(place - corners[k], edge) / std::max(glm::dot(edge, edge), 1e-30), 0.0, 1.0);
    if (const double gap = glm::distance(place, corners[k] + edge * share); gap < best.second)
      best = {glm::mix(weights[k], weights[(k + 1) % 3], share), gap};
  }
  return best;
}

}  // namespace

TexelLayout::TexelLayout(const Mesh& mesh, ivec2 map_size, std::optional<dvec2> tile)
    : size(map_size),
      points(static_cast<std::size_t>(size.x) * size.y),
      mesh_(mesh),
      tile_(tile),
      gaps_(points.size(), farthest_gap) {
  for (std::uint32_t triangle = 0; triangle < mesh.indices.size() / 3; ++triangle) {
    if (shows(triangle)) add(triangle);
  }
}

glm::dmat3x2 TexelLayout::corners_of(std::uint32_t triangle) const {
  const auto uv = [&](int k) { return dvec2(mesh_.uvs[mesh_.indices[std::size_t{3} * triangle + k]]); };
  const dvec2 square = tile_.value_or(glm::floor((uv(0) + uv(1) + uv(2)) / 3.0));
  const auto place = [&](int k) { return dvec2(uv(k).x - square.x, 1 - uv(k).y + square.y) * dvec2(size); };
  return {place(0), place(1), place(2)};
}

bool TexelLayout::shows(std::uint32_t triangle) const {
  const dvec2 middle = corners_of(triangle) * dvec3(1.0 / 3) / dvec2(size);
  return std::min(middle.x, middle.y) >= 0 && std::max(middle.x, middle.y) <= 1;
}

void TexelLayout::add(std::uint32_t triangle) {
  const glm::dmat3x2 corners = corners_of(triangle);
  const dvec2 low = glm::min(glm::min(corners[0], corners[1]), corners[2]) - (farthest_gap + 0.5);
  const dvec2 high = glm::max(glm::max(corners[0], corners[1]), corners[2]) + (farthest_gap - 0.5);
  if (!((high.x - low.x) * (high.y - low.y) < 16 * (size.x + 2.0) * (size.y + 2.0)))
    throw input_error(
        "the object's uvs repeat a texture many times, so they are no layout; let -o FILE.glb unwrap it");
  const double area = glm::determinant(edges_of(corners));
  const glm::dmat2 inverse = area != 0 ? glm::inverse(edges_of(corners)) : glm::dmat2(0);
  // How far each weight may fall below 0 within `farthest_gap` of the triangle.
  const dvec3 slack = dvec3(glm::distance(corners[1], corners[2]), glm::distance(corners[0], corners[2]),
                            glm::distance(corners[0], corners[1])) *
                      (farthest_gap / std::max(std::abs(area), 1e-30));
  for (int y = static_cast<int>(std::ceil(low.y)); y <= high.y; ++y) {
    for (int x = static_cast<int>(std::ceil(low.x)); x <= high.x; ++x) {
      const dvec2 place(x + 0.5, y + 0.5);
      const dvec2 weights = inverse * (place - corners[0]);
      const dvec3 all(1 - weights.x - weights.y, weights);
      if (glm::any(glm::lessThan(all, -slack))) continue;
      const double least = area != 0 ? std::min({all.x, all.y, all.z}) : -1;
      if (least < 0 && (x < 0 || y < 0 || x >= size.x || y >= size.y)) continue;
      const std::size_t texel =
          static_cast<std::size_t>((y % size.y + size.y) % size.y) * size.x + (x % size.x + size.x) % size.x;
      if (least < 0 && gaps_[texel] == 0) continue;
      const auto [point, gap] = least >= 0 ? std::pair(weights, 0.0) : nearest_on_edges(corners, place);
      if (gap > gaps_[texel]) continue;
      if (gap == 0) gaps_[texel] > 0 ? inside_ += 1 : overlaps_ += least > 1e-4 ? 1 : 0;
      points[texel] = {triangle, point};
      gaps_[texel] = static_cast<float>(gap);
    }
  }
}

MeshPoint TexelLayout::moved(std::size_t texel, vec2 offset) const {
  MeshPoint point = points[texel];
  const glm::dmat2 edges = edges_of(corners_of(point.triangle));
  if (glm::determinant(edges) == 0) return point;
  const dvec2 weights = dvec2(point.weights) + glm::inverse(edges) * dvec2(offset);
  const dvec3 all = glm::max(dvec3(1 - weights.x - weights.y, weights), 0.0);
  return {point.triangle, dvec2(all.y, all.z) / (all.x + all.y + all.z)};
}

double TexelLayout::area_at(std::size_t texel) const {
  return std::abs(glm::determinant(edges_of(corners_of(points[texel].triangle)))) / 2;
}

Image TexelLayout::picture() const {
  Image picture(size.x, size.y, 3);
  std::ranges::fill(picture.bytes, 255);
  for (std::uint32_t edge = 0; edge < mesh_.indices.size(); ++edge) {
    if (!shows(edge / 3)) continue;
    const glm::dmat3x2 corners = corners_of(edge / 3);
    const dvec2 from = corners[static_cast<int>(edge % 3)];
    const dvec2 way = corners[static_cast<int>(next_corner(edge) % 3)] - from;
    const int steps = 1 + static_cast<int>(2 * glm::length(way));
    for (int i = 0; i < 4 * (steps + 1); ++i) {
      const int step = i / 4;
      const dvec2 place = from + way * (1.0 * step / steps);
      const ivec2 texel = ivec2(glm::floor(place - 0.5)) + ivec2(i & 1, i >> 1 & 1);
      if (texel.x < 0 || texel.y < 0 || texel.x >= size.x || texel.y >= size.y) continue;
      const dvec2 aside = dvec2(texel) + 0.5 - place;
      const double gap = std::abs(glm::determinant(glm::dmat2(aside, way))) / std::max(glm::length(way), 1e-9);
      std::uint8_t* pixel = picture.row(texel.y) + 3 * texel.x;
      std::fill_n(pixel, 3, static_cast<std::uint8_t>(std::min<double>(*pixel, 255 * gap)));
    }
  }
  return picture;
}

}  // namespace texrender
