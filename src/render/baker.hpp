#pragma once

#include <map>

#include "image/image.hpp"
#include "scene/maps.hpp"

namespace texrender {

struct BakeRequest {
  int first_id = 1;  ///< The objects that share the layout.
  int last_id = 1;
  int size = 1024;
};

/// Each is RGB: 16 bits of height, and 8 of the others.
using BakedMaps = std::map<MapKind, Image>;

}  // namespace texrender
