#pragma once

#include "environment/environment_map.hpp"
#include "trace/sampling.hpp"

namespace texrender {

/// An environment as a source of light. It is cut into the cells of a quadtree on each face of a cube, which are
/// the finer the more light they hold. Rough surfaces see each cell as one colour, so even a sun makes no noise.
class EnvironmentLight {
public:
  struct Beam {
    vec3 direction{0};
    vec3 radiance{0};     ///< Of its cell.
    float pdf = 0;        ///< With which `sample` gives that direction.
    bool is_sun = false;  ///< Far brighter than the rest, as a lamp would be.
  };

  explicit EnvironmentLight(const PlacedEnvironment& placed);

  /// If not, it is left to rays that meet it by chance.
  bool can_be_sampled() const { return by_light_.total() > 0; }
  Beam sample(vec2 u) const;
  Beam along(const vec3& direction) const;
  /// With all the detail of its source.
  vec3 sharp_radiance(const vec3& direction) const;

  /// The cells by the luminance that each gives a white floor, and a direction in one of them.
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
  std::vector<int> nodes_;  ///< The first of four children or, complemented, a cell. The faces come first.
  Distribution by_light_;
};

}  // namespace texrender
