#pragma once

#include "bake/request.hpp"
#include "loading/stage.hpp"

namespace texrender {

/// The parts that share one set of maps.
struct BakeGroup {
  std::string name;
  int tile = first_tile;
  bool has_tiles = false;  ///< If not, all unit squares of uv show the one map.
  std::vector<const Instance*> parts;
  std::vector<int> object_ids;  ///< For a model: the parts' object, and its copies.
  std::size_t most_triangles = 0;
};

/// Refuses a request that leaves nothing to bake.
std::vector<BakeGroup> groups_to_bake(const Stage& stage, const BakeRequest& request, Warnings& warnings);

/// Glass has its thickness in the units of its mesh, and a baked mesh is in those of its object. This is the ratio.
double glass_scale(const Instance& part);

/// A group's parts as one mesh, whose uvs are the layout of the maps.
struct BakeTarget {
  BakeTarget(const BakeGroup& parts, const BakeRequest& request, bool needs_layout, Warnings& warnings);

  /// The part, its triangle and the weights there, for a point of `mesh`. Not once that is simplified.
  std::tuple<const Instance*, std::uint32_t, vec2> origin_of(std::uint32_t triangle, vec2 weights) const;

  const BakeGroup& group;
  Mesh mesh;
  dvec3 origin;  ///< Of `mesh`, in the first part's object.
  dmat4 world_from_mesh;

private:
  void append(const Instance& part, const BakeRequest& request);

  std::vector<std::uint32_t> ends_;  ///< Of each part's triangles.
  std::vector<bool> is_mirrored_;
};

}  // namespace texrender
