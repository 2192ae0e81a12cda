// Charts grow from seeds all at once, each taking first the faces that are nearest to its own direction. The growth
// is repeated from better seeds (Cohen-Steiner and others, "Variational Shape Approximation", 2004).
#include "bake/charts.hpp"

#include <glm/geometric.hpp>
#include <queue>
#include <unordered_map>

#include "base/parallel.hpp"
#include "geometry/geometry.hpp"
#include "geometry/islands.hpp"

namespace texrender {
namespace {

constexpr float first_cosine = 0.68F;  ///< The least cosine between a face's normal and its chart's axis.
constexpr float last_cosine = 0.45F;   ///< The same limit when charts grow again and take in small neighbours.

std::vector<dvec3> spread_to_neighbours(const std::vector<dvec3>& values,
                                        const std::vector<std::uint32_t>& indices) {
  std::vector<dvec3> sums(values.size(), dvec3(0));
  for (std::size_t i = 0; i < indices.size(); i += 3) {
    const dvec3 sum = values[indices[i]] + values[indices[i + 1]] + values[indices[i + 2]];
    for (std::size_t k = i; k < i + 3; ++k) sums[indices[k]] += sum;
  }
  for (dvec3& sum : sums) sum = unit_or(sum, vec3(0));
  return sums;
}

class Segmenter {
public:
  Segmenter(const std::vector<vec3>& positions, const std::vector<std::uint32_t>& indices)
      : twins_(twin_edges(indices)), owners_(indices.size() / 3, no_index) {
    std::vector<dvec3> at_vertices(positions.size(), dvec3(0));
    for (std::size_t first = 0; first < indices.size(); first += 3) {
      const dvec3 area = area_vector(positions, &indices[first]);
      faces_.push_back(
          {unit_or(area, vec3(0)),
           {},
           (positions[indices[first]] + positions[indices[first + 1]] + positions[indices[first + 2]]) / 3.0F,
           glm::length(area)});
      total_area_ += faces_.back().area;
      for (int k = 0; k < 3; ++k) at_vertices[indices[first + k]] += area;
    }
    // A scan's noise would fray the borders. Across a true edge, the face keeps its own direction.
    for (std::size_t round = 0; round < std::min<std::size_t>(faces_.size() / 10'000, 60); ++round)
      at_vertices = spread_to_neighbours(at_vertices, indices);
    for (std::size_t face = 0; face < faces_.size(); ++face) {
      const vec3 around = unit_or(
          at_vertices[indices[3 * face]] + at_vertices[indices[3 * face + 1]] + at_vertices[indices[3 * face + 2]],
          vec3(0));
      const bool is_fine = faces_[face].area < 2e-4 * total_area_ && glm::dot(around, faces_[face].normal) > 0.1F;
      faces_[face].smooth = is_fine ? around : faces_[face].normal;
    }
  }

  void segment() {
    seed_the_rest();
    for (int round = 0; round < 3; ++round) {
      find_better_seeds();
      grow(last_cosine);
      seed_the_rest();
    }
  }

  std::vector<Chart> charts() const {
    std::vector<Chart> all(axes_.size());
    for (std::uint32_t face = 0; face < faces_.size(); ++face) all[owners_[face]].triangles.push_back(face);
    return all;
  }

  /// Whether the chart is a ring or a strip that would waste much of the map.
  bool is_wasteful(const Chart& chart) const {
    double area = 0;
    for (const std::uint32_t face : chart.triangles) area += faces_[face].area;
    const double square = std::pow(glm::length(sides_of(chart)), 2);
    return (square > 16 * area && square > 0.1 * total_area_) || (square > 4 * area && square > 1.4 * total_area_);
  }

  /// Cuts the chart across its longest side, and returns the connected pieces of both halves.
  std::vector<Chart> halves_of(Chart chart) const {
    const dvec3 sides = sides_of(chart);
    const int longest = sides.x >= std::max(sides.y, sides.z) ? 0 : sides.y >= sides.z ? 1 : 2;
    std::ranges::stable_sort(chart.triangles, {}, [&](std::uint32_t face) { return faces_[face].center[longest]; });
    return pieces_of(chart.triangles, chart.triangles.size() / 2);
  }

  /// Groups the faces into connected pieces. Faces before the index `cut` are never joined to those after it.
  std::vector<Chart> pieces_of(const std::vector<std::uint32_t>& faces, std::size_t cut = 0) const {
    std::unordered_map<std::uint32_t, std::uint32_t> places;
    for (std::uint32_t i = 0; i < faces.size(); ++i) places[faces[i]] = i;
    DisjointSets sets(faces.size());
    for (std::uint32_t i = 0; i < 3 * faces.size(); ++i) {
      const auto other = places.find(twins_[3 * faces[i / 3] + i % 3] / 3);
      if (other != places.end() && (other->second < cut) == (i / 3 < cut)) sets.join(i / 3, other->second);
    }
    std::vector<Chart> pieces(faces.size());
    for (std::uint32_t i = 0; i < faces.size(); ++i) pieces[sets.root_of(i)].triangles.push_back(faces[i]);
    std::erase_if(pieces, [](const Chart& piece) { return piece.triangles.empty(); });
    return pieces;
  }

private:
  struct Face {
    vec3 normal;  ///< Zero if it has no area.
    vec3 smooth;
    vec3 center;
    double area;
  };

  dvec3 sides_of(const Chart& chart) const {
    Bounds box;
    for (const std::uint32_t face : chart.triangles) box.add(faces_[face].center);
    return box.high - box.low;
  }

  void take(std::uint32_t face, std::uint32_t chart, float least_cosine) {
    owners_[face] = chart;
    for (std::uint32_t edge = 3 * face; edge < 3 * face + 3; ++edge) {
      if (twins_[edge] == no_index || owners_[twins_[edge] / 3] != no_index) continue;
      const Face& other = faces_[twins_[edge] / 3];
      const float cosine = other.area > 0 ? glm::dot(other.smooth, axes_[chart]) : 1;
      if (cosine >= least_cosine) offers_.emplace(cosine, twins_[edge] / 3, chart);
    }
  }

  void grow(float least_cosine) {
    while (!offers_.empty()) {
      const auto [cosine, face, chart] = offers_.top();
      offers_.pop();
      if (owners_[face] == no_index) take(face, chart, least_cosine);
    }
  }

  void seed_the_rest() {
    for (const bool needs_area : {true, false}) {
      for (std::uint32_t face = 0; face < faces_.size(); ++face) {
        if (owners_[face] != no_index || (needs_area && faces_[face].area == 0)) continue;
        axes_.push_back(needs_area ? faces_[face].smooth : vec3(0, 0, 1));
        take(face, axes_.size() - 1, first_cosine);
        grow(first_cosine);
      }
    }
  }

  /// Each chart begins again from the face nearest to its mean direction. The smallest are left to their
  /// neighbours.
  void find_better_seeds() {
    struct Seed {
      dvec3 direction{0};
      std::uint32_t face = no_index;
      double cosine = 0.5;
    };
    std::vector<Seed> seeds(axes_.size());
    for (std::size_t face = 0; face < faces_.size(); ++face)
      seeds[owners_[face]].direction += dvec3(faces_[face].normal) * faces_[face].area;
    for (std::uint32_t face = 0; face < faces_.size(); ++face) {
      Seed& seed = seeds[owners_[face]];
      const double cosine = glm::dot(faces_[face].normal, unit_or(seed.direction, vec3(0)));
      if (cosine > seed.cosine) seed = {seed.direction, face, cosine};
    }
    std::erase_if(seeds, [&](const Seed& seed) {
      return seed.face == no_index || glm::length(seed.direction) < 3e-4 * total_area_;
    });
    axes_.clear();
    std::ranges::fill(owners_, no_index);
    for (const Seed& seed : seeds) {
      axes_.emplace_back(glm::normalize(seed.direction));
      take(seed.face, axes_.size() - 1, last_cosine);
    }
  }

  std::vector<std::uint32_t> twins_;
  std::vector<Face> faces_;
  double total_area_ = 0;
  std::vector<std::uint32_t> owners_;
  std::vector<vec3> axes_;
  std::priority_queue<std::tuple<float, std::uint32_t, std::uint32_t>> offers_;
};

}  // namespace

std::vector<Chart> find_charts(const std::vector<vec3>& positions, const std::vector<std::uint32_t>& indices) {
  Segmenter segmenter(positions, indices);
  segmenter.segment();
  std::vector<Chart> grown = segmenter.charts();
  std::vector<std::vector<Chart>> flat(grown.size());
  parallel_for(grown.size(), [&](std::size_t i) {
    for (std::vector<Chart> open{std::move(grown[i])}; !open.empty();) {
      Chart chart = std::move(open.back());
      open.pop_back();
      std::vector<std::uint32_t> left_over;
      auto done = segmenter.is_wasteful(chart) ? std::nullopt : flatten(chart, positions, indices, left_over);
      std::ranges::move(done ? segmenter.pieces_of(left_over) : segmenter.halves_of(std::move(chart)),
                        std::back_inserter(open));
      if (done) flat[i].push_back(std::move(*done));
    }
  });
  std::vector<Chart> charts;
  for (std::vector<Chart>& some : flat) std::ranges::move(some, std::back_inserter(charts));
  return charts;
}

}  // namespace texrender
