#pragma once

#include <memory>

#include "bake/request.hpp"
#include "scene/scene.hpp"

namespace texrender {

/// Gathers baked sets into a binary glTF.
class GlbWriter {
public:
  /// `encode` turns an image of linear floats into a PNG or a JPEG file.
  explicit GlbWriter(std::function<Bytes(const Image&, bool is_color)> encode);
  ~GlbWriter();

  /// Returns the maps that glTF has no place for.
  std::map<std::string, Image> add(BakedSet set);
  /// Returns the file, with a node for each object that was baked or has a baked descendant.
  Bytes finish(const std::vector<Object>& objects);

private:
  struct Parts;

  std::unique_ptr<Parts> parts_;
};

}  // namespace texrender
