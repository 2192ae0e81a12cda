#pragma once

#include "image/image.hpp"
#include "scene/vectors.hpp"

// Reading, writing and shrinking images in linear light. `srgb` says whether integer samples have the sRGB curve;
// alpha and floats never do.
namespace texrender {

/// `count` pixels from (x, y) on, as floats in the image's own channels.
void read_linear(const Image& image, bool srgb, int x, int y, int count, float* samples);
/// Only bytes get the curve of sRGB.
void write_linear(Image& image, bool srgb, int x, int y, int count, const float* samples);

/// One pixel of an RGB or RGBA image.
vec4 color_at(const Image& image, bool srgb, int x, int y);
/// Between the pixels nearest to a place, which is measured in pixels from the top left corner.
vec4 bilinear_color(const Image& image, bool srgb, vec2 place);
void set_color(Image& image, bool srgb, int x, int y, const vec4& color);

/// Copies all of an RGB or RGBA image to `origin` in an RGBA image of the same sample type. Alpha is left
/// undefined.
void copy_as_rgba(const Image& from, Image& to, ivec2 origin);

/// Each new pixel is the mean of the area that it covers, so the sum of the light is kept at any ratio.
Image resized(const Image& image, bool srgb, int width, int height);

/// Bilinear, for an RGB or RGBA image of bytes or floats.
Image enlarged(const Image& image, bool srgb, int width, int height);

/// The next mip level.
Image halved(const Image& image, bool srgb);

}  // namespace texrender
