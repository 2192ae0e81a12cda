// A chart is first seen along its axis, and then relaxed so that each triangle comes near to its true shape (Liu
// and others, "A Local/Global Approach to Mesh Parameterization", 2008).
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>
#include <numbers>
#include <utility>

#include "bake/charts.hpp"
#include "geometry/geometry.hpp"
#include "geometry/islands.hpp"
#include "plan/camera/projective_camera.hpp"

namespace texrender {
namespace {

using Points = std::vector<dvec2>;

double turn_of(const dvec2& from, const dvec2& a, const dvec2& b) {
  return glm::determinant(glm::dmat2(a - from, b - from));
}

/// A triangle in a plane of its own.
struct TrueShape {
  glm::dmat3x2 gradients{0};  ///< Of the three barycentric weights.
  double area = 0;

  TrueShape(const std::vector<vec3>& positions, const std::uint32_t* corners) {
    const dvec3 first = dvec3(positions[corners[1]]) - dvec3(positions[corners[0]]);
    const dvec3 second = dvec3(positions[corners[2]]) - dvec3(positions[corners[0]]);
    const double length = glm::length(first);
    const double height = glm::length(glm::cross(first, second)) / length;
    // A needle-thin triangle would make the system stiff, so it keeps an area of 0 and is ignored.
    if (!(height > 1e-3 * std::max(length, glm::length(second)) && length > 1e-3 * glm::length(second))) return;
    const glm::dmat2 inverse = glm::inverse(glm::dmat2(length, glm::dot(first, second) / length, 0, height));
    gradients = {-inverse[0] - inverse[1], inverse[0], inverse[1]};
    area = length * height / 2;
  }
};

class Relaxer {
public:
  Relaxer(const Chart& chart, const std::vector<TrueShape>& shapes)
      : corners_(chart.corners), shapes_(shapes), diagonal_(chart.points.size(), 1e-9) {
    for (std::size_t i = 0; i < corners_.size(); ++i)
      diagonal_[corners_[i]] +=
          shapes[i / 3].area * glm::dot(shapes[i / 3].gradients[i % 3], shapes[i / 3].gradients[i % 3]);
  }

  /// Finds each triangle's rotation, and then takes some steps of conjugate gradients towards them.
  void relax(Points& points) const {
    Points residual = forces(points, [](const glm::dmat2& stretch) {
      const dvec2 turn = glm::normalize(dvec2(stretch[0].x + stretch[1].y + 1e-30, stretch[0].y - stretch[1].x));
      return glm::dmat2(turn, dvec2(-turn.y, turn.x)) - stretch;
    });
    Points direction(points.size(), dvec2(0));
    double last_size = 1;
    for (int step = 0; step < 24; ++step) {
      double size = 0;
      for (std::size_t i = 0; i < points.size(); ++i) size += glm::dot(residual[i], residual[i]) / diagonal_[i];
      for (std::size_t i = 0; i < points.size(); ++i)
        direction[i] = residual[i] / diagonal_[i] + direction[i] * (size / last_size);
      const Points response = forces(direction, std::identity());
      double stiffness = 0;
      for (std::size_t i = 0; i < points.size(); ++i) stiffness += glm::dot(direction[i], response[i]);
      if (!(stiffness > 0) || (step > 0 && size < 1e-6 * last_size)) return;
      for (std::size_t i = 0; i < points.size(); ++i) {
        points[i] += direction[i] * (size / stiffness);
        residual[i] -= response[i] * (size / stiffness);
      }
      last_size = size;
    }
  }

private:
  template <class Stress>
  Points forces(const Points& points, const Stress& stress_of) const {
    Points sums(points.size(), dvec2(0));
    for (std::size_t i = 0; i < shapes_.size(); ++i) {
      const std::uint32_t* corner = &corners_[3 * i];
      const glm::dmat3x2 places(points[corner[0]], points[corner[1]], points[corner[2]]);
      const glm::dmat3x2 pulls =
          stress_of(places * glm::transpose(shapes_[i].gradients)) * shapes_[i].gradients * shapes_[i].area;
      for (int k = 0; k < 3; ++k) sums[corner[k]] += pulls[k];
    }
    return sums;
  }

  const std::vector<std::uint32_t>& corners_;
  const std::vector<TrueShape>& shapes_;
  std::vector<double> diagonal_;
};

double area_of(const Chart& chart, std::size_t i) {
  return turn_of(chart.points[chart.corners[3 * i]], chart.points[chart.corners[3 * i + 1]],
                 chart.points[chart.corners[3 * i + 2]]) /
         2;
}

/// Marks one triangle at each vertex whose triangles wind through more than a full turn.
void mark_overwound(const Chart& chart, const std::vector<std::uint32_t>& twins, std::vector<bool>& marks) {
  std::vector<double> angles(chart.points.size());
  std::vector<std::uint32_t> outermost(chart.points.size(), no_index);
  for (std::uint32_t corner = 0; corner < chart.corners.size(); ++corner) {
    const std::uint32_t vertex = chart.corners[corner];
    const dvec2 a = chart.points[chart.corners[next_corner(corner)]] - chart.points[vertex];
    const dvec2 b = chart.points[chart.corners[next_corner(next_corner(corner))]] - chart.points[vertex];
    angles[vertex] += std::atan2(std::abs(turn_of(dvec2(0), a, b)), glm::dot(a, b));
    if (outermost[vertex] == no_index || twins[corner] == no_index) outermost[vertex] = corner / 3;
  }
  for (std::size_t i = 0; i < angles.size(); ++i) {
    if (angles[i] > 2 * std::numbers::pi + 1e-4) marks[outermost[i]] = true;
  }
}

/// Where two edges of the chart's border cross, marks one of their two triangles.
void mark_crossings(const Chart& chart, const std::vector<std::uint32_t>& twins, std::vector<bool>& marks) {
  std::vector<std::tuple<dvec2, dvec2, std::uint32_t>> border;
  for (std::uint32_t edge = 0; edge < twins.size(); ++edge) {
    if (twins[edge] != no_index) continue;
    auto& [a, b, triangle] = border.emplace_back(chart.points[chart.corners[edge]],
                                                 chart.points[chart.corners[next_corner(edge)]], edge / 3);
    if (a.x > b.x) std::swap(a, b);
  }
  std::ranges::sort(border, {}, [](const auto& edge) { return std::get<0>(edge).x; });
  for (auto one = border.begin(); one != border.end(); ++one) {
    const auto& [a, b, first] = *one;
    for (auto other = one + 1; other != border.end() && std::get<0>(*other).x <= b.x; ++other) {
      const auto& [c, d, second] = *other;
      if (turn_of(a, b, c) * turn_of(a, b, d) < 0 && turn_of(c, d, a) * turn_of(c, d, b) < 0)
        marks[std::max(first, second)] = true;
    }
  }
}

/// Marks triangles whose removal would lessen the chart's overlap with itself. No marks means no overlap.
std::vector<bool> overlapping(const Chart& chart) {
  std::vector<bool> marks(chart.triangles.size());
  for (std::size_t i = 0; i < marks.size(); ++i) marks[i] = area_of(chart, i) < -1e-30;
  if (std::ranges::contains(marks, true)) return marks;
  const std::vector<std::uint32_t> twins = twin_edges(chart.corners);
  mark_overwound(chart, twins, marks);
  mark_crossings(chart, twins, marks);
  return marks;
}

}  // namespace

Chart split_off(Chart& chart, const std::vector<bool>& marks) {
  std::array<Chart, 2> parts;
  for (std::size_t i = 0; i < marks.size(); ++i) {
    Chart& part = parts[marks[i] ? 1 : 0];
    part.triangles.push_back(chart.triangles[i]);
    part.corners.insert(part.corners.end(), &chart.corners[3 * i], &chart.corners[3 * i] + 3);
  }
  for (Chart& part : parts) {
    const std::vector<std::uint32_t> old = std::exchange(part.corners, paired(part.corners, part.corners));
    part.points.resize(old.empty() ? 0 : std::ranges::max(part.corners) + 1);
    for (std::size_t i = 0; i < old.size(); ++i) part.points[part.corners[i]] = chart.points[old[i]];
  }
  chart = std::move(parts[0]);
  return std::move(parts[1]);
}

std::optional<Chart> flatten(Chart chart, const std::vector<vec3>& positions,
                             const std::vector<std::uint32_t>& indices, std::vector<std::uint32_t>& left_over) {
  std::vector<std::uint32_t> vertices;
  std::vector<TrueShape> shapes;
  dvec3 axis(0);
  for (const std::uint32_t triangle : chart.triangles) {
    vertices.insert(vertices.end(), &indices[3 * triangle], &indices[3 * triangle] + 3);
    shapes.emplace_back(positions, &indices[3 * triangle]);
    axis += area_vector(positions, &indices[3 * triangle]);
  }
  chart.corners = paired(vertices, vertices);
  chart.points.resize(std::ranges::max(chart.corners) + 1);
  const dmat3 axes = look_along(-dvec3(unit_or(axis, {0, 0, 1})));
  for (std::size_t i = 0; i < vertices.size(); ++i)
    chart.points[chart.corners[i]] = dvec2((dvec3(positions[vertices[i]]) - dvec3(positions[vertices[0]])) * axes);
  if (shapes.size() == 1) return chart;

  const Relaxer relaxer(chart, shapes);
  for (int round = 0; round < (shapes.size() > 20'000 ? 4 : 8); ++round) relaxer.relax(chart.points);
  dvec2 areas(0);
  for (std::size_t i = 0; i < shapes.size(); ++i)
    areas += shapes[i].area > 0 ? dvec2(shapes[i].area, area_of(chart, i)) : dvec2(0);
  for (dvec2& point : chart.points) point *= areas.y > 0 ? std::sqrt(areas.x / areas.y) : 1;
  for (int round = 0; round < 12 && 4 * chart.triangles.size() >= 3 * shapes.size(); ++round) {
    const std::vector<bool> marks = overlapping(chart);
    if (!std::ranges::contains(marks, true)) return chart;
    std::ranges::copy(split_off(chart, marks).triangles, std::back_inserter(left_over));
  }
  return std::nullopt;
}

}  // namespace texrender
