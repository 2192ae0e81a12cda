// Charts are drawn on a grid, and each goes to the lowest place where it meets no other, the largest first.
#include <glm/common.hpp>
#include <glm/matrix.hpp>

#include "bake/charts.hpp"
#include "geometry/islands.hpp"
#include "plan/camera/silhouette.hpp"

namespace texrender {
namespace {

std::pair<dvec2, dvec2> box_of(const std::vector<dvec2>& points, const glm::dmat2& turn = glm::dmat2(1)) {
  std::pair box(dvec2(HUGE_VAL), dvec2(-HUGE_VAL));
  for (const dvec2& point : points) box = {glm::min(box.first, turn * point), glm::max(box.second, turn * point)};
  return box;
}

/// A chart turned to fit its smallest box, with the longer side along x.
struct PackedShape {
  Chart* chart;
  std::vector<std::pair<dvec2, dvec2>> border;
  dvec2 size{0};
  double area = 0;

  explicit PackedShape(Chart& flat) : chart(&flat) {
    Silhouette hull{flat.points};
    hull.reduce();
    glm::dmat2 best(1);
    double least = HUGE_VAL;
    for (std::size_t i = 1; i < hull.points.size(); i += 1 + hull.points.size() / 128) {
      if (hull.points[i] == hull.points[i - 1]) continue;
      const dvec2 along = glm::normalize(hull.points[i] - hull.points[i - 1]);
      const glm::dmat2 turn(along.x, -along.y, along.y, along.x);
      const auto [low, high] = box_of(hull.points, turn);
      const dvec2 sides = high - low;
      if (sides.x * sides.y < least) best = sides.x < sides.y ? glm::dmat2(0, 1, -1, 0) * turn : turn;
      least = std::min(least, sides.x * sides.y);
    }
    const auto [low, high] = box_of(hull.points, best);
    size = high - low;
    for (dvec2& point : flat.points) point = best * point - low;
    const std::vector<std::uint32_t> twins = twin_edges(flat.corners);
    for (std::uint32_t edge = 0; edge < twins.size(); ++edge) {
      const glm::dmat2 ends(flat.points[flat.corners[edge]], flat.points[flat.corners[next_corner(edge)]]);
      if (twins[edge] == no_index) border.emplace_back(ends[0], ends[1]);
      area += glm::determinant(ends) / 2;
    }
  }

  dvec2 turned(dvec2 point, int quarters) const {
    if (quarters >= 2) point = size - point;
    return quarters % 2 == 0 ? point : dvec2(size.y - point.y, point.x);
  }
};

/// The cells that a shape covers, margin included: for each row, the columns from `.x` to before `.y`.
using CellRows = std::vector<ivec2>;

CellRows cells_of(const PackedShape& shape, int quarters, double scale, double margin) {
  const double height = (quarters % 2 == 0 ? shape.size.y : shape.size.x) * scale + 2 * margin;
  CellRows rows(static_cast<std::size_t>(height) + 1, ivec2(INT32_MAX, 0));
  for (const auto& edge : shape.border) {
    const dvec2 a = shape.turned(edge.first, quarters) * scale + margin;
    const dvec2 b = shape.turned(edge.second, quarters) * scale + margin;
    const int last = std::min(static_cast<int>(std::max(a.y, b.y) + margin), static_cast<int>(rows.size()) - 1);
    for (int y = std::max(static_cast<int>(std::min(a.y, b.y) - margin), 0); y <= last; ++y) {
      const dvec2 shares =
          a.y == b.y ? dvec2(0, 1) : glm::clamp((dvec2(y - margin, y + 1 + margin) - a.y) / (b.y - a.y), 0.0, 1.0);
      const dvec2 xs = a.x + shares * (b.x - a.x);
      rows[y] = {std::min(rows[y].x, std::max(static_cast<int>(std::min(xs.x, xs.y) - margin), 0)),
                 std::max(rows[y].y, static_cast<int>(std::max(xs.x, xs.y) + margin) + 1)};
    }
  }
  for (ivec2& row : rows) row.x = std::min(row.x, row.y);
  return rows;
}

class CellGrid {
public:
  explicit CellGrid(ivec2 size) : size_(size), taken_(size.y) {}

  /// The lowest, and then leftmost, free place for the shape, from the row `from` to before `to`.
  std::optional<ivec2> place_for(const CellRows& rows, int from, int to) const {
    const int width = std::ranges::max(rows, {}, &ivec2::y).y;
    const int height = static_cast<int>(rows.size());
    int row = 0;  // The row that collided last is tested first, as it is likeliest to collide again.
    for (int y = from; y < std::min(to, size_.y - height + 1); ++y) {
      for (int x = 0, free_rows = 0; x + width <= size_.x;) {
        const CellRows& line = taken_[y + row];
        const auto next = std::ranges::upper_bound(line, x + rows[row].x, {}, &ivec2::y);
        if (next != line.end() && next->x < x + rows[row].y) {
          x = next->y - rows[row].x;
          free_rows = 0;
        } else if (row = (row + 1) % height; ++free_rows == height) {
          return ivec2(x, y);
        }
      }
    }
    return std::nullopt;
  }

  void take(const CellRows& rows, ivec2 place) {
    for (std::size_t y = 0; y < rows.size(); ++y) {
      CellRows& line = taken_[place.y + y];
      const ivec2 span = rows[y] + place.x;
      const auto next = std::ranges::lower_bound(line, span.x, {}, &ivec2::y);
      // No shape fits into a gap of a cell or two, so the gap is closed.
      if (next != line.begin() && next[-1].y + 2 >= span.x) {
        next[-1].y = span.y;
      } else if (next != line.end() && next->y == span.x) {
        next->y = span.y;
      } else {
        line.insert(next, span);
      }
    }
  }

private:
  ivec2 size_;
  std::vector<CellRows> taken_;
};

struct ChartPlace {
  ivec2 corner;
  int quarters;
};

/// Stops at the first shape that does not fit, and so returns fewer places than shapes.
std::vector<ChartPlace> places_for(const std::vector<PackedShape>& shapes, ivec2 cells, double scale,
                                   double margin) {
  constexpr std::size_t searched_in_full = 400;
  CellGrid grid(cells);
  std::vector<ChartPlace> places;
  for (const PackedShape& shape : shapes) {
    // To save time, the many small shapes start their search at the row of the last one placed.
    const bool is_small = places.size() > searched_in_full;
    std::optional<ChartPlace> best;
    CellRows best_rows;
    for (int attempt = 0; attempt < 4 && !(is_small && best); ++attempt) {
      const int quarters = is_small ? attempt / 2 : attempt;
      CellRows rows = cells_of(shape, quarters, scale, margin);
      const int from =
          is_small && attempt == 0 && places.size() % searched_in_full != 1 ? places.back().corner.y : 0;
      const auto corner = grid.place_for(
          rows, from,
          best ? best->corner.y + static_cast<int>(best_rows.size()) - static_cast<int>(rows.size()) : cells.y);
      if (corner) best = {*corner, quarters};
      if (corner) best_rows = std::move(rows);
    }
    if (!best) break;
    grid.take(best_rows, best->corner);
    places.push_back(*best);
  }
  return places;
}

struct Packing {
  double share_used;
  bool has_gaps;
};

Packing pack_as_they_are(std::vector<Chart>& charts, ivec2 map_size) {
  std::vector<PackedShape> shapes(charts.begin(), charts.end());
  std::ranges::stable_sort(shapes, {}, [](const PackedShape& shape) { return -shape.size.x - shape.size.y; });
  double area = 0;
  for (const PackedShape& shape : shapes) area += std::abs(shape.area);
  const double longest = std::max(map_size.x, map_size.y);
  const ivec2 usual_cells = glm::max(ivec2(dvec2(map_size) * (1024 / longest)), 16);
  double margin = std::clamp(1024 / longest, 2.0, 8.0);
  ivec2 cells = usual_cells;
  const auto is_crowded = [&] {
    return static_cast<double>(shapes.size()) * std::pow(2 * margin + 3, 2) > 0.3 * cells.x * cells.y;
  };
  while (is_crowded()) margin > 1 ? void(margin /= 2) : void(cells *= 2);

  double scale =
      std::min(std::sqrt(0.8 * cells.x * cells.y / std::max(area, 1e-300)),
               (std::max(cells.x, cells.y) - 2 * margin - 1.5) / std::max(shapes.front().size.x, 1e-150));
  std::vector<ChartPlace> places;
  double step = 1;
  while ((places = places_for(shapes, cells, scale, margin)).size() < shapes.size()) {
    step = 1.08;
    scale /= step;
  }
  while ((step = std::sqrt(step)) > 1.004) {
    std::vector<ChartPlace> tighter = places_for(shapes, cells, scale * step, margin);
    if (tighter.size() < shapes.size()) continue;
    places = std::move(tighter);
    scale *= step;
  }
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    for (dvec2& point : shapes[i].chart->points)
      point =
          (shapes[i].turned(point, places[i].quarters) * scale + margin + dvec2(places[i].corner)) / dvec2(cells);
  }
  return {area * scale * scale / cells.x / cells.y, margin * longest / std::max(cells.x, cells.y) >= 1};
}

/// Cuts in two each chart that spans a third of the map. The points come back in texels, not in the unit square.
std::vector<Chart> with_large_ones_cut(std::vector<Chart> charts, ivec2 map_size) {
  for (std::size_t i = charts.size(); i-- > 0;) {
    Chart& chart = charts[i];
    for (dvec2& point : chart.points) point *= dvec2(map_size);
    const auto [low, high] = box_of(chart.points);
    const int axis = high.x - low.x > high.y - low.y ? 0 : 1;
    if (3 * (high - low)[axis] < map_size[axis] || chart.triangles.size() < 16) continue;
    std::vector<double> middles(chart.triangles.size());
    for (std::size_t k = 0; k < chart.corners.size(); ++k)
      middles[k / 3] += chart.points[chart.corners[k]][axis] / 3;
    std::vector<bool> marks(middles.size());
    for (std::size_t k = 0; k < marks.size(); ++k) marks[k] = 2 * middles[k] > (low + high)[axis];
    charts.push_back(split_off(chart, marks));
  }
  std::erase_if(charts, [](const Chart& chart) { return chart.triangles.empty(); });
  return charts;
}

}  // namespace

bool pack(std::vector<Chart>& charts, ivec2 map_size) {
  Packing best = pack_as_they_are(charts, map_size);
  std::vector<Chart> finer = charts;
  for (int round = 0; round < 2 && best.share_used < 0.6; ++round) {
    const std::size_t before = finer.size();
    finer = with_large_ones_cut(std::move(finer), map_size);
    if (finer.size() == before) break;
    const Packing packing = pack_as_they_are(finer, map_size);
    if (packing.share_used < best.share_used) continue;
    best = packing;
    charts = finer;
  }
  return best.has_gaps;
}

}  // namespace texrender
