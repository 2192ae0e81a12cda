#pragma once

#include <map>

#include "base/file_reader.hpp"
#include "scene/maps.hpp"
#include "scene/texture.hpp"

namespace texrender {

struct MapFile {
  std::string name;
  std::optional<Channel> channel;    ///< Of a packed map.
  bool is_inverted = false;          ///< Gloss for roughness, depth for height, or normals whose green points down.
  std::map<int, std::string> tiles;  ///< Their paths, if `name` has a UDIM mark.
};

/// The images of a folder, sorted into a material's slots by their names.
struct TextureSet {
  std::string folder;                                  ///< The one that was asked for, or its "textures".
  std::map<MapKind, std::vector<MapFile>> candidates;  ///< For each slot, the files that tie for the best rank.
  std::vector<std::string> passed_over;                ///< The other images.
  std::vector<std::string> warnings;

  /// Null if there is none. Refuses two.
  const MapFile* map(MapKind kind) const;
  /// A warning, if it has no colour map while images were passed over.
  std::string lack_of_color() const;
  /// Whether the folder holds a real set, not just one image that happens to be named like a map.
  bool is_convincing() const { return candidates.contains(MapKind::Color) || candidates.size() > 1; }
};

/// Has no candidates if the folder holds no maps.
TextureSet find_texture_set(const std::string& folder, FileReader& files);

constexpr const char* no_maps_here =
    "no image here is named as a map is, such as wall_color.png, wall_normal.png or wall_roughness.png";

}  // namespace texrender
