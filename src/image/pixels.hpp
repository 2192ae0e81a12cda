#pragma once

#include <cstdint>

#include "image/image.hpp"

// Whole-image operations that several formats need.
namespace texrender {

/// How stored pixels become upright: rows and columns are swapped first, then the result is flipped.
struct Reorientation {
  bool transpose = false;
  bool flip_x = false;
  bool flip_y = false;
};

Image reorient(Image image, Reorientation how);

/// What a value of TIFF's and EXIF's orientation tag asks for.
Reorientation reorientation_of_tag(std::uint32_t tag);

/// What the orientation tag of an EXIF block asks for. A block that is missing or damaged asks for nothing.
Reorientation exif_reorientation(ByteView exif);

/// Whether every pixel's alpha, if there is any, is full.
bool is_opaque(const Image& image);
/// Whether red, green and blue are equal in every pixel.
bool is_only_grey(const Image& image);

/// The same picture with an alpha channel.
Image with_alpha(Image image);
Image without_alpha(const Image& image);

/// As RGB or RGBA of another type. Integers are taken to be sRGB, and floats linear.
Image with_samples(const Image& image, SampleType type);

/// Copies `part`, which has the canvas's kind of pixel, to where its top left corner is at (left, top), clipped.
void paste(const Image& part, std::int64_t left, std::int64_t top, Image& canvas);

/// The rectangle at (x, y) from the top left.
Image cropped(const Image& image, int x, int y, int width, int height);

/// `part` at (left, top) on a canvas of zeros: transparent, or black where there is no alpha.
Image on_canvas(Image part, std::int64_t left, std::int64_t top, int width, int height);

/// Any float as an amount of light: NaN and negatives become 0, and infinity a brightness that sums cannot
/// overflow.
inline float finite_light(float value) {
  constexpr float brightest = 1e30F;
  return value > 0 ? (value < brightest ? value : brightest) : 0;
}

/// For files that have a place for alpha and leave it empty: if it is 0 everywhere, it becomes full.
void fill_unused_alpha(Image& image);
/// The same, unless the colours are all 0 too, which is how an empty picture is stored.
void fill_unused_alpha_of_picture(Image& image);

/// Divides colours that are premultiplied by their alpha, where that is not 0.
void straighten_alpha(Image& image);

/// Makes every float `finite_light`, and alpha at most 1. Infinity is what overflow leaves of a sun, so it becomes
/// the brightest of the rest, or the largest half float if that is more.
void make_finite(Image& image);

/// Row `y` of an RGB or RGBA image as RGB over black. `Sample` is std::uint8_t or float.
template <class Sample>
void flatten_row(const Image& image, int y, Sample* rgb);

}  // namespace texrender
