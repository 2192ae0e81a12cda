#include "image/photo_sphere.hpp"

#include <cmath>

#include "base/text.hpp"
#include "image/codec/reading.hpp"
#include "image/pixels.hpp"

namespace texrender {
namespace {

/// XMP writes a property as an attribute or as an element.
std::optional<double> gpano_number(std::string_view xmp, const std::string& name) {
  const std::size_t at = xmp.find("GPano:" + name);
  if (at == std::string_view::npos) return std::nullopt;
  const std::size_t begin = xmp.find_first_not_of("=\"'> \t\r\n", at + 6 + name.size());
  if (begin == std::string_view::npos) return std::nullopt;
  const auto number = parse_number(xmp.substr(begin, xmp.find_first_of("\"'< \t\r\n", begin) - begin));
  return number && std::abs(*number) < 1e6 ? number : std::nullopt;
}

}  // namespace

std::optional<Image> as_whole_photo_sphere(const Image& image) {
  const auto number = [&](const char* name) { return gpano_number(image.tags.xmp, name); };
  const double full_width = number("FullPanoWidthPixels").value_or(0);
  const double full_height = number("FullPanoHeightPixels").value_or(full_width / 2);
  const double width = number("CroppedAreaImageWidthPixels").value_or(image.width);
  const double height = number("CroppedAreaImageHeightPixels").value_or(image.height);
  if (width < 1 || height < 1 || full_width < width || full_height < height) return std::nullopt;
  if (full_width == width && full_height == height) return std::nullopt;
  // Resizing keeps the tags true, and cropping does not.
  const double scale = image.width / width;
  if (std::abs(height * scale - image.height) > 2) return std::nullopt;

  const auto scaled = [&](double pixels) { return std::llround(pixels * scale); };
  check_image_size("GPano", scaled(full_width), scaled(full_height));
  if (scaled(full_width) * scaled(full_height) > cheap_pixels + 64 * static_cast<std::int64_t>(image.pixel_count()))
    throw input_error("its GPano tags make it a tiny part of a huge panorama; scale it down, or remove them");
  Image whole(static_cast<int>(scaled(full_width)), static_cast<int>(scaled(full_height)), image.channels,
              image.type);
  const std::int64_t left = scaled(number("CroppedAreaLeftPixels").value_or((full_width - width) / 2));
  const std::int64_t top = scaled(number("CroppedAreaTopPixels").value_or((full_height - height) / 2));
  for (const int round : {-whole.width, 0, whole.width}) paste(image, left + round, top, whole);
  return whole;
}

}  // namespace texrender
