#include "render/raster/blend_order.hpp"

#include <algorithm>
#include <glm/geometric.hpp>

#include "base/ranges.hpp"
#include "render/raster/screen_triangle.hpp"

namespace texrender {
namespace {

/// A draw and a place in its mesh, which order triangles as the file does.
using TriangleId = std::pair<std::uint32_t, std::uint32_t>;

/// The fragments that a pixel has had so far. The last of them form a cluster, which peeling takes for one layer.
/// Depths are those of a draw that wins ties, and each bound allows for the driver's rounding.
struct Fragments {
  float below = -HUGE_VALF;  ///< The nearest before the cluster.
  float top = -HUGE_VALF;    ///< The nearest in the cluster,
  float bottom = 0;          ///< the farthest,
  float reach = 0;           ///< and the depth at which its layer ends.
  TriangleId last;
  std::uint16_t count = 0;
  bool is_single = false;
  bool is_in_doubt = false;
};

class OrderCheck {
public:
  OrderCheck(const DrawList& list, const SampleGrid& grid)
      : list_(list), grid_(grid), area_{{0, 0}, grid.tile.size()}, pixels_(grid.opaque_depths.size()) {}

  std::optional<Doubts> run(const TriangleList& sorted, const std::vector<IndexRange>& layered) {
    for_each_triangle(layered, nullptr, true,
                      [&](const ScreenTriangle& triangle, TriangleId) { add_cover(triangle); });
    for_each_triangle(sorted.ranges, &sorted, false,
                      [&](const ScreenTriangle& triangle, TriangleId id) { add(triangle, id); });
    Doubts doubts{std::vector<bool>(pixels_.size())};
    std::size_t fragments = 0;
    std::size_t doubtful = 0;
    for (std::size_t i = 0; i < pixels_.size(); ++i) {
      fragments += pixels_[i].count;
      if (!pixels_[i].is_in_doubt) continue;
      doubts.pixels[i] = true;
      doubtful += pixels_[i].count;
    }
    if (!is_sure_ || 2 * doubtful > fragments) return std::nullopt;
    if (doubtful > 0) doubts.triangles = triangles_in_doubt(layered);
    return doubts;
  }

private:
  template <class Work>
  void for_each_triangle(const std::vector<IndexRange>& ranges, const TriangleList* places, bool only_covers,
                         const Work& work) {
    for (const IndexRange& range : ranges) {
      if (only_covers && !list_.draws[range.draw].lies_on_translucent) continue;
      const TriangleProjector project = projector(range.draw);
      for (std::size_t i = range.first; i < range.first + range.count && is_sure_; i += 3) {
        const std::uint32_t place = places != nullptr ? places->places[i / 3] : i;
        const ScreenTriangle triangle = project(place);
        if (triangle.box.empty()) continue;
        // A fragment at the near plane would pass the depth that is meant to keep a pixel from being drawn.
        is_sure_ = triangle.nearest < 0.999;
        work(triangle, TriangleId(range.draw, place));
      }
    }
  }

  TriangleProjector projector(std::size_t draw) const {
    return {list_.draws[draw], list_.space, grid_.picture_from_render, grid_.origin, area_.high};
  }

  /// Calls `work` with each pixel that the triangle may show in, the least and the most that its depth there can
  /// be, and the difference that counts as coplanar.
  template <class Work>
  void for_each_fragment(const ScreenTriangle& triangle, const Work& work) {
    const dvec3& plane = triangle.depth_plane;
    const dvec3& coplanar = grid_.coplanar_depth;
    const double slope = triangle.is_sliver ? 1e9 : std::max(std::abs(plane.x), std::abs(plane.y));
    const double rounding =
        triangle.rounding / 2 * (slope + triangle.nearest / std::max(area_.high.x, area_.high.y));
    triangle.for_each_span(area_, [&](int y, int first, int end) {
      const double row = plane.y * (y - triangle.box.low.y) + plane.z - plane.x * triangle.box.low.x;
      for (int x = first, index = y * area_.high.x + x; x < end; ++x, ++index) {
        const double depth = triangle.is_sliver ? triangle.nearest : row + plane.x * x;
        const double thickness = coplanar.x + coplanar.y * depth + coplanar.z * slope;
        const double room = thickness / 4 + rounding;
        if (depth + thickness + room >= grid_.opaque_depths[index])
          work(pixels_[index], index, vec2(depth - room, depth + room), static_cast<float>(thickness));
      }
    });
  }

  /// An opaque fragment that shows is drawn again if it falls in a layer, so none may come near it.
  void add_cover(const ScreenTriangle& triangle) {
    for_each_fragment(triangle, [&](Fragments& pixel, int index, vec2 depth, float thickness) {
      if (depth.x <= grid_.opaque_depths[index]) pixel.below = pixel.top = std::max(pixel.top, depth.y + thickness);
    });
  }

  void add(const ScreenTriangle& triangle, TriangleId id) {
    for_each_fragment(triangle, [&](Fragments& pixel, int /*index*/, vec2 depth, float thickness) {
      const float least = depth.x;
      const float reach = depth.y;
      const float bottom = least + thickness;
      const float top = reach + thickness;
      if (pixel.count < UINT16_MAX) ++pixel.count;
      if (least > pixel.top) {
        pixel = {pixel.top, top, bottom, reach, id, pixel.count, true, pixel.is_in_doubt};
        return;
      }
      if (pixel.is_in_doubt) return;
      pixel.top = std::max(pixel.top, top);
      pixel.bottom = std::min(pixel.bottom, bottom);
      pixel.reach = std::max(pixel.reach, reach);
      const bool is_tie = id > pixel.last && pixel.bottom > pixel.reach;
      const auto is_neighbour = [&] {
        return pixel.is_single && id.first == pixel.last.first &&
               triangle.lies_beside(projector(id.first)(pixel.last.second));
      };
      pixel.is_in_doubt = !(least > pixel.below && (is_tie || is_neighbour()));
      pixel.last = std::max(pixel.last, id);
      pixel.is_single = false;
    });
  }

  std::vector<PixelBox> bands_in_doubt() const {
    constexpr int widest_gap = 8;
    std::vector<PixelBox> bands;
    for (int i = 0; i < std::ssize(pixels_); ++i) {
      if (!pixels_[i].is_in_doubt) continue;
      const ivec2 pixel(i % area_.high.x, i / area_.high.x);
      if (bands.empty() || pixel.y > bands.back().high.y + widest_gap) bands.emplace_back();
      bands.back() = bands.back().joined({pixel, pixel + 1});
    }
    return bands;
  }

  TriangleList triangles_in_doubt(const std::vector<IndexRange>& layered) {
    const std::vector<PixelBox> bands = bands_in_doubt();
    std::vector<std::vector<TriangleId>> by_band(bands.size());
    for_each_triangle(layered, nullptr, false, [&](const ScreenTriangle& triangle, TriangleId id) {
      for (std::size_t band = 0; band < bands.size(); ++band) {
        bool touches = false;
        triangle.for_each_span(bands[band], [&](int y, int first, int end) {
          const Fragments* row = &pixels_[static_cast<std::size_t>(y) * area_.high.x];
          touches = touches || std::ranges::any_of(row + first, row + end, &Fragments::is_in_doubt);
        });
        if (touches) by_band[band].push_back(id);
      }
    });
    TriangleList triangles;
    for (std::size_t band = 0; band < bands.size(); ++band) {
      for (const auto& [draw, place] : by_band[band])
        triangles.add(list_, draw, place, {bands[band].low + grid_.tile.low, bands[band].high + grid_.tile.low});
    }
    return triangles;
  }

  const DrawList& list_;
  const SampleGrid& grid_;
  const PixelBox area_;
  std::vector<Fragments> pixels_;
  bool is_sure_ = true;
};

struct SortedTriangle {
  double depth;
  std::uint32_t draw;
  std::uint32_t place;
  std::uint32_t call = 0;
};

/// Moves each triangle into its object's first draw call that keeps it after all that it may overlap. No pixel's
/// order changes, and objects that stand side by side no longer take turns.
void gather_into_calls(std::vector<SortedTriangle>& triangles, const DrawList& list, const ProjectiveCamera& view) {
  constexpr int cells_across = 128;
  const ivec2 cell_size = view.size / cells_across + 1;
  std::vector<std::array<std::uint32_t, cells_across>> last_calls(cells_across);
  std::vector<std::vector<std::uint32_t>> calls_of_draw(list.draws.size());
  std::uint32_t call_count = 0;
  const dmat4 picture_from_world = view.picture_from_world();
  const auto pictures_from_meshes = vector_of(
      list.draws, [&](const Draw& draw) { return picture_from_world * draw.instance->world_from_mesh(); });
  for (SortedTriangle& triangle : triangles) {
    const Instance& instance = *list.draws[triangle.draw].instance;
    const Mesh& mesh = *instance.geometry->mesh;
    const auto corner = [&](int k) { return dvec3(mesh.positions[mesh.indices[triangle.place + k]]); };
    const PixelBox box = pixels_of(std::array{corner(0), corner(1), corner(2)}, pictures_from_meshes[triangle.draw],
                                   view.size, 1 + instance.sprite_size / 2);
    const ivec2 low = box.low / cell_size;
    const ivec2 high = glm::max(box.high / cell_size, low) + 1;
    const auto cells_in_row = [&](int y) { return std::span(last_calls[y]).subspan(low.x, high.x - low.x); };
    std::uint32_t earliest = 0;
    for (int y = low.y; y < high.y; ++y) earliest = std::max(earliest, std::ranges::max(cells_in_row(y)));
    std::vector<std::uint32_t>& calls = calls_of_draw[triangle.draw];
    const auto found = std::ranges::lower_bound(calls, earliest);
    triangle.call = found != calls.end() ? *found : calls.emplace_back(call_count++);
    for (int y = low.y; y < high.y; ++y) std::ranges::fill(cells_in_row(y), triangle.call);
  }
  std::ranges::stable_sort(triangles, {}, &SortedTriangle::call);
}

}  // namespace

void TriangleList::add(const DrawList& list, std::size_t draw, std::size_t place, const PixelBox& box) {
  if (ranges.empty() || ranges.back().draw != draw || ranges.back().box.low != box.low ||
      ranges.back().count >= most_queued_indices)
    ranges.push_back({draw, indices.size(), 0, box});
  ranges.back().count += 3;
  const std::uint32_t* corners = &list.draws[draw].instance->geometry->mesh->indices[place];
  indices.insert(indices.end(), corners, corners + 3);
  places.push_back(place);
}

TriangleList sort_triangles(const DrawList& list, const ProjectiveCamera& view,
                            const std::vector<IndexRange>& ranges) {
  std::vector<SortedTriangle> triangles;
  for (const IndexRange& range : ranges) {
    const Instance& instance = *list.draws[range.draw].instance;
    const Mesh& mesh = *instance.geometry->mesh;
    const dvec4 half_depth = half_space(-view.axes[2], view.position) * instance.world_from_mesh() / 2.0;
    for (std::uint32_t first = range.first; first + 2 < range.first + range.count; first += 3) {
      // Midway between the nearest and the farthest corner.
      const auto corner = [&](int k) {
        return glm::dot(half_depth, dvec4(mesh.positions[mesh.indices[first + k]], 1));
      };
      const auto [least, most] = std::minmax({corner(0), corner(1), corner(2)});
      triangles.push_back({least + most, static_cast<std::uint32_t>(range.draw), first});
    }
  }
  std::ranges::stable_sort(triangles, std::greater(), &SortedTriangle::depth);

  // Each range costs a draw call, so objects that are tangled up take turns only between slices of depth.
  constexpr std::size_t slices = 1024;
  const std::size_t per_slice = triangles.size() / slices + 1;
  std::vector<std::size_t> first_seen(list.draws.size());
  for (std::size_t begin = 0; begin < triangles.size(); begin += per_slice) {
    const std::size_t end = std::min(begin + per_slice, triangles.size());
    for (std::size_t i = end; i-- > begin;) first_seen[triangles[i].draw] = i;
    std::ranges::stable_sort(&triangles[begin], triangles.data() + end, {},
                             [&](const SortedTriangle& triangle) { return first_seen[triangle.draw]; });
  }
  if (ranges.size() > 1) gather_into_calls(triangles, list, view);
  TriangleList sorted;
  for (const SortedTriangle& triangle : triangles)
    sorted.add(list, triangle.draw, triangle.place, {{0, 0}, view.size});
  return sorted;
}

std::optional<Doubts> find_doubts(const DrawList& list, const SampleGrid& grid, const TriangleList& sorted,
                                  const std::vector<IndexRange>& layered) {
  return OrderCheck(list, grid).run(sorted, layered);
}

}  // namespace texrender
