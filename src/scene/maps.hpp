#pragma once

#include <array>

namespace texrender {

/// The slots of a material that a set of images can fill, and that can be baked into one.
enum class MapKind { Color, Normal, Height, Roughness, Metallic, Occlusion, Emissive, Opacity };

constexpr std::array map_names{"color",    "normal",    "height",   "roughness",
                               "metallic", "occlusion", "emissive", "opacity"};

constexpr const char* name_of(MapKind kind) {
  return map_names[static_cast<std::size_t>(kind)];
}

constexpr bool holds_colors(MapKind kind) {
  return kind == MapKind::Color || kind == MapKind::Emissive;
}

}  // namespace texrender
