#pragma once

#include "environment/environment_map.hpp"
#include "trace/sampling.hpp"

namespace texrender {

/// An environment as a source of light. It is cut into the cells of a quadtree on each face of a cube, and brighter
/// cells are cut finer. Rough surfaces see each cell as one colour, so even a sun makes no noise.
class EnvironmentLight {
public:
  struct Beam {
    vec3 direction{0};
    vec3 radiance{0};     ///< The mean over its cell.
    float pdf = 0;        ///< The density with which `sample` gives `direction`.
    bool is_sun = false;  ///< Far brighter than the rest, as a lamp would be.
  };

  explicit EnvironmentLight(const PlacedEnvironment& placed);

  /// If not, the environment lights only the rays that escape to it.
  bool can_be_sampled() const { return by_light_.total() > 0; }
  Beam sample(vec2 u) const;
  Beam along(const vec3& direction) const;
  /// The radiance from the source image itself, not a cell's mean.
  vec3 sharp_radiance(const vec3& direction) const;

  /// Weighs the cells by the luminance that each gives a white floor. `direction_among` samples the result.
  Distribution cells_over_floor(const vec3& factor) const;
  vec3 direction_among(const Distribution& cells, vec2 u) const;

private:
  struct Cell {
    vec3 radiance;
    float density;  ///< Its probability over its area on the face.
    vec2 corner;    ///< On the face, which runs from -1 to 1, with y down.
    float width;
    int face;

    vec3 point(vec2 u) const;
    float solid_angle() const;
  };

  void add_cells(int node, int face, ivec2 place, int depth);
  vec3 mean_over(int face, ivec2 place, int depth) const;
  Beam beam(const Cell& cell, const vec3& direction, const vec3& on_face) const;

  EnvironmentMapPtr map_;
  std::vector<Cubemap> levels_;
  glm::mat3 map_from_world_;
  float intensity_;
  float mean_luminance_ = 0;
  std::vector<Cell>
      cells_;  ///< Along a space-filling curve, so that evenly spread numbers give evenly spread samples.
  /// Each is the index of its first of four children, or ~index of a cell. The six faces come first.
  std::vector<int> nodes_;
  Distribution by_light_;
};

}  // namespace texrender
