#pragma once

#include <functional>

#include "scene/environment.hpp"
#include "texels/texels.hpp"

namespace texrender {

struct CubeTexel {
  int face;
  int x;
  int y;  ///< From the top.
};

/// The unit direction through a point on a face, given in texels from its top left.
vec3 texel_direction(int face, vec2 position, int size);
CubeTexel texel_at(const vec3& direction, int size);
float texel_solid_angle(int x, int y, int size);

/// Six square faces of one size and type: U8 or F32, RGB or RGBA.
struct Cubemap {
  std::array<ImagePtr, 6> faces;
  bool srgb = false;

  int size() const { return faces[0]->width; }
  vec4 at(const CubeTexel& texel) const;
};

/// A float cubemap of what `color` gives for each texel. Each face is done by one thread.
Cubemap bake_cubemap(int size, const std::function<vec3(const CubeTexel&, const vec3& direction)>& color);

/// The next mip level of a face. Floats are weighed by their solid angle, so that a sun keeps its energy.
Image halved_face(const Image& face, bool srgb);

/// Cuts up a cross, a strip or a grid.
std::array<ImagePtr, 6> split_faces(const Image& image, Layout layout);
/// The reverse, for a strip or a grid.
Image join_faces(const std::array<ImagePtr, 6>& faces, Layout layout);

/// `image` as U8 or F32 with three or four channels, which is what environments are made of.
ImagePtr as_color_image(const ImagePtr& image, bool decode, bool force_floats = false);

/// Levels that halve in size down to `smallest` and then stay, packed into one array texture of six layers.
/// Every face has a border of its neighbours' texels, so plain bilinear filtering is seamless on every driver.
/// shaders/environment/cubemap.glsl finds the levels by the same formula.
struct CubeAtlas {
  TexelsPtr texels;
  int size = 0;
  int smallest = 1;
  int level_count = 1;
};

/// Of one level.
CubeAtlas pack_atlas(const Cubemap& cube);
/// Gives texels to an atlas of that shape. The `levels` are made in the background, while shaders compile.
CubeAtlas pack_atlas(CubeAtlas atlas, SampleType type, bool srgb,
                     const std::function<std::vector<Cubemap>()>& levels);

}  // namespace texrender
