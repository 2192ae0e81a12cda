#pragma once

#include "environment/cubemap.hpp"

namespace texrender {

/// An environment in a layout without flat faces. Around the image, and around each disc, the texels continue as
/// the sphere of directions does, so bilinear filtering shows no seam, pole or rim.
class Panorama {
public:
  Panorama(const Image& image, bool srgb, Layout layout, float fov_degrees, const std::string& name);

  Layout layout() const { return layout_; }
  /// The size, and a fisheye's field of view.
  vec3 frame() const { return {size_, fov_}; }
  const TexelsPtr& texels() const { return texels_; }
  /// Without the border of one texel.
  ivec2 size() const { return size_; }
  /// The angle across a typical texel.
  float texel_angle() const;

  vec3 color_along(const vec3& direction) const;

  /// At about half the resolution, for where the panorama is seen small. A sun keeps its energy.
  Cubemap to_cubemap() const;
  int cube_size() const;

private:
  void fill_outside(const Image& image, bool srgb, Image& padded) const;
  std::vector<bool> texels_near_hot_spots(int size) const;

  Layout layout_;
  float fov_;
  ivec2 size_;
  TexelsPtr texels_;
};

}  // namespace texrender
