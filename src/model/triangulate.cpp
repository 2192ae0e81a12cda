#include "model/triangulate.hpp"

#include <algorithm>
#include <array>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "base/error.hpp"
#include "base/text.hpp"

namespace texrender::models {
namespace {

/// Clips ears (Meisters, "Polygons Have Ears", 1975) off an outline, seen along its normal.
class EarClipper {
public:
  explicit EarClipper(std::span<const dvec3> outline) : corners_(outline.size()) {
    const std::uint32_t count = outline.size();
    dvec3 normal(0);
    for (std::uint32_t i = 2; i < count; ++i)
      normal += glm::cross(outline[i - 1] - outline[0], outline[i] - outline[0]);
    const dvec3 size = glm::abs(normal);
    const int dropped = size.x > size.y && size.x > size.z ? 0 : size.y > size.z ? 1 : 2;
    for (std::uint32_t i = 0; i < count; ++i) {
      const dvec3 point = outline[i] - outline[0];
      const double side = normal[dropped] < 0 ? -1 : 1;
      corners_[i] = {
          {point[(dropped + 1) % 3], side * point[(dropped + 2) % 3]}, (i + count - 1) % count, (i + 1) % count};
    }
  }

  void clip_all(std::vector<std::uint32_t>& triangles) {
    std::uint32_t at = 0;
    bool is_hopeless = false;
    for (std::size_t left = corners_.size(); left >= 3; --left) {
      if (left > 3 && !is_hopeless) is_hopeless = !find_ear(at, left) && !find_ear_afresh(at, left);
      const Corner& ear = corners_[at];
      triangles.insert(triangles.end(), {ear.before, at, ear.after});
      corners_[ear.before].after = ear.after;
      corners_[ear.after].before = ear.before;
      corners_[ear.before].is_blocked = corners_[ear.after].is_blocked = false;
      at = ear.after;
    }
  }

private:
  struct Corner {
    dvec2 point;
    std::uint32_t before;
    std::uint32_t after;
    bool is_blocked = false;  ///< Known to be no ear, until a neighbour goes.
  };

  /// Positive if c lies to the left of the way from a to b, and 0 if that is within rounding.
  static double turn(const dvec2& a, const dvec2& b, const dvec2& c) {
    const double first = (b.x - a.x) * (c.y - a.y);
    const double second = (b.y - a.y) * (c.x - a.x);
    return std::abs(first - second) <= 1e-11 * (std::abs(first) + std::abs(second)) ? 0 : first - second;
  }

  bool is_ear(const Corner& tip) const {
    const std::array ear{corners_[tip.before].point, tip.point, corners_[tip.after].point};
    const double area = turn(ear[0], ear[1], ear[2]);
    // A repeated point or a spike has no area, and only stands in the way.
    if (area == 0) return glm::dot(ear[0] - ear[1], ear[2] - ear[1]) >= 0;
    if (area < 0) return false;
    for (std::uint32_t i = corners_[tip.after].after; i != tip.before; i = corners_[i].after) {
      const Corner& other = corners_[i];
      const auto shared = std::find(ear.begin(), ear.end(), other.point) - ear.begin();
      if (shared == 3) {
        if (turn(ear[2], ear[0], other.point) >= 0 && turn(ear[0], ear[1], other.point) >= 0 &&
            turn(ear[1], ear[2], other.point) >= 0)
          return false;
        continue;
      }
      // The outline comes by one of the ear's corners again, as at a keyhole. It must not head into the ear.
      for (const std::uint32_t next : {other.before, other.after}) {
        const dvec2& end = corners_[next].point;
        if (turn(other.point, ear[(shared + 1) % 3], end) > 0 && turn(ear[(shared + 2) % 3], other.point, end) > 0)
          return false;
      }
      // Nor may it run back along both of the ear's sides: then the ear is a hole.
      if (shared == 1 && corners_[other.before].point == ear[2] && corners_[other.after].point == ear[0])
        return false;
    }
    return true;
  }

  bool find_ear(std::uint32_t& at, std::size_t left) {
    for (; left > 0; --left, at = corners_[at].after) {
      if (!corners_[at].is_blocked && is_ear(corners_[at])) return true;
      corners_[at].is_blocked = true;
    }
    return false;
  }

  bool find_ear_afresh(std::uint32_t& at, std::size_t left) {
    if (--fresh_starts_ < 0) return false;
    for (Corner& corner : corners_) corner.is_blocked = false;
    return find_ear(at, left);
  }

  std::vector<Corner> corners_;
  int fresh_starts_ = 32;
};

/// The corner from which a quadrilateral's diagonal stays inside: the first, unless another is reflex.
std::uint32_t pivot_of(std::span<const dvec3> quad) {
  const dvec3 diagonal = quad[2] - quad[0];
  return glm::dot(glm::cross(quad[1] - quad[0], diagonal), glm::cross(diagonal, quad[3] - quad[0])) < 0 ? 1 : 0;
}

}  // namespace

std::uint64_t triangles_in_face(std::uint64_t corners) {
  if (corners > most_polygon_corners) {
    throw input_error("a polygon has more corners than the limit of {}; export triangles",
                      with_commas(most_polygon_corners));
  }
  return corners < 3 ? 1 : corners - 2;
}

void triangulate(std::span<const dvec3> outline, std::vector<std::uint32_t>& triangles) {
  triangles.clear();
  if (outline.size() != 4) return EarClipper(outline).clip_all(triangles);
  const std::uint32_t pivot = pivot_of(outline);
  triangles = {pivot, pivot + 1, pivot + 2, pivot, pivot + 2, (pivot + 3) % 4};
}

}  // namespace texrender::models
