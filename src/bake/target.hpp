#pragma once

#include "bake/request.hpp"
#include "loading/stage.hpp"

namespace texrender {

/// The parts that share one set of maps.
struct BakeGroup {
  std::string name;
  int tile = first_tile;
  bool has_tiles = false;  ///< UDIM tiles. Without them, one map repeats over every unit square of uv.
  std::vector<const Instance*> parts;
  std::vector<int> object_ids;  ///< For a model: the parts' object, and its copies.
  std::size_t most_triangles = 0;

  std::optional<dvec2> tile_corner() const {
    return has_tiles ? std::optional<dvec2>(corner_of_tile(tile)) : std::nullopt;
  }
};

/// Refuses a request that leaves nothing to bake.
std::vector<BakeGroup> groups_to_bake(const Stage& stage, const BakeRequest& request, Warnings& warnings);

/// The factor that takes glass's thickness from its mesh's units to its object's, which a baked mesh is in.
double glass_scale(const Instance& part);

/// A group's parts as one mesh, whose uvs are the layout of the maps.
struct BakeTarget {
  BakeTarget(const BakeGroup& parts, const BakeRequest& request, bool needs_layout, Warnings& warnings);

  /// The part, triangle and weights that a point of `mesh` came from. Not valid if `mesh` was simplified.
  std::tuple<const Instance*, std::uint32_t, vec2> origin_of(std::uint32_t triangle, vec2 weights) const;

  const BakeGroup& group;
  Mesh mesh;
  dvec3 origin;  ///< Of `mesh`, in the first part's object.
  dmat4 world_from_mesh;

private:
  void append(const Instance& part, const BakeRequest& request);

  std::vector<std::uint32_t> ends_;  ///< Where each part's triangles end in `mesh`.
  std::vector<bool> is_mirrored_;
};

}  // namespace texrender
