#pragma once

#include <memory>

#include "bake/request.hpp"
#include "scene/scene.hpp"

namespace texrender {

/// Gathers baked sets into a binary glTF.
class GlbWriter {
public:
  /// `encode` gives an image of linear floats as a PNG or a JPEG file. It is told whether that is a colour.
  explicit GlbWriter(std::function<Bytes(const Image&, bool is_color)> encode);
  ~GlbWriter();

  /// Returns the maps that glTF has no place for.
  std::map<std::string, Image> add(BakedSet set);
  /// With a node for each of the objects that has a set, or holds one that does.
  Bytes finish(const std::vector<Object>& objects);

private:
  struct Parts;

  std::unique_ptr<Parts> parts_;
};

}  // namespace texrender
