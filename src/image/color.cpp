#include "image/color.hpp"

#include <lcms2.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <memory>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "image/pixels.hpp"

namespace texrender {
namespace {

template <auto Release>
struct Releaser {
  void operator()(void* handle) const { Release(handle); }
};
using Profile = std::unique_ptr<void, Releaser<cmsCloseProfile>>;
using Transform = std::unique_ptr<void, Releaser<cmsDeleteTransform>>;

constexpr Chromaticities srgb_chromaticities{0.64F, 0.33F, 0.3F, 0.6F, 0.15F, 0.06F, 0.3127F, 0.329F};

Profile open_profile(ByteView bytes) {
  return Profile(cmsOpenProfileFromMem(bytes.data(), static_cast<cmsUInt32Number>(bytes.size())));
}

/// Little CMS adapts the white by Bradford's method.
Profile linear_profile(const Chromaticities& xy) {
  const std::unique_ptr<cmsToneCurve, void (*)(cmsToneCurve*)> line(cmsBuildGamma(nullptr, 1), cmsFreeToneCurve);
  const std::array curves{line.get(), line.get(), line.get()};
  const cmsCIExyYTRIPLE primaries{{xy[0], xy[1], 1}, {xy[2], xy[3], 1}, {xy[4], xy[5], 1}};
  const cmsCIExyY white{xy[6], xy[7], 1};
  return Profile(cmsCreateRGBProfile(&white, &primaries, curves.data()));
}

cmsUInt32Number pixel_format(int channels, SampleType type) {
  return FLOAT_SH(type == SampleType::F32 ? 1 : 0) | COLORSPACE_SH(channels < 3 ? PT_GRAY : PT_RGB) |
         EXTRA_SH(1 - channels % 2) | CHANNELS_SH(channels < 3 ? 1 : 3) | BYTES_SH(size_of(type));
}

/// None if the profile does not describe such pixels.
std::optional<Image> transformed(const Image& image, cmsUInt32Number format, const Profile& from,
                                 bool keeps_alpha) {
  if (!from) return std::nullopt;
  Image result(image.width, image.height, keeps_alpha ? 4 : 3, image.type);
  const Profile to =
      image.type == SampleType::F32 ? linear_profile(srgb_chromaticities) : Profile(cmsCreate_sRGBProfile());
  // The optimiser's tables are coarse for 16 bits, and for the darks of a linear profile.
  const bool is_rough_enough = image.type == SampleType::U8 && T_COLORSPACE(format) != PT_GRAY;
  const Transform transform(cmsCreateTransform(
      from.get(), format, to.get(), pixel_format(result.channels, image.type), INTENT_PERCEPTUAL,
      cmsFLAGS_NOCACHE | (keeps_alpha ? cmsFLAGS_COPY_ALPHA : 0) | (is_rough_enough ? 0 : cmsFLAGS_NOOPTIMIZE)));
  if (!transform) return std::nullopt;
  parallel_ranges(image.height, 64, [&](int begin, int end) {
    cmsDoTransform(transform.get(), image.row(begin), result.row(begin), (end - begin) * image.width);
  });
  if (result.type == SampleType::F32) make_finite(result);
  return result;
}

std::optional<Image> transformed(const Image& image, const Profile& from) {
  return transformed(image, pixel_format(image.channels, image.type), from, image.has_alpha());
}

/// The many sRGB profiles differ in their last digits, and none of them may change a picture.
bool is_like_srgb(const Profile& profile, int colors) {
  constexpr int steps = 16;
  constexpr int most_levels_off = 2;
  Image samples(steps * steps, steps, colors);
  for (std::size_t i = 0; i < samples.bytes.size(); ++i)
    samples.bytes[i] = static_cast<std::uint8_t>((i / colors >> (4 * (i % colors))) % steps * 17);
  const std::optional<Image> result = transformed(samples, profile);
  if (!result) return false;
  // Next to a bright channel, a dark one swings by many levels for a tiny change of a primary.
  for (std::size_t pixel = 0; pixel < samples.pixel_count(); ++pixel) {
    const std::uint8_t* given = &samples.bytes[pixel * colors];
    const int brightest = *std::max_element(given, given + colors);
    for (int c = 0; c < 3; ++c) {
      const int allowed = most_levels_off * (4 * given[c % colors] < brightest ? 5 : 1);
      if (std::abs(result->bytes[3 * pixel + c] - given[c % colors]) > allowed) return false;
    }
  }
  return true;
}

/// Converts integers that hold linear values to floats, since floats always count as linear.
Image as_linear_floats(const Image& image) {
  Image floats(image.width, image.height, image.channels, SampleType::F32);
  for (std::size_t i = 0; i < image.pixel_count() * image.channels; ++i) {
    floats.row<float>(0)[i] = image.type == SampleType::U8
                                  ? static_cast<float>(image.bytes[i]) / 255
                                  : static_cast<float>(image.row<std::uint16_t>(0)[i]) / 65535;
  }
  return floats;
}

std::optional<Image> by_chromaticities(const Image& image, const Chromaticities& xy) {
  const auto is_near = [](float a, float b) { return std::abs(a - b) < 0.002F; };
  if (image.channels < 3 || std::ranges::equal(xy, srgb_chromaticities, is_near)) return std::nullopt;
  const bool is_credible = std::ranges::all_of(xy, [](float value) { return std::abs(value) < 10; });
  auto result = is_credible ? transformed(image, linear_profile(xy)) : std::nullopt;
  if (!result) throw input_error("its chromaticities describe no colours");
  return result;
}

}  // namespace

std::optional<Image> converted_to_srgb(const Image& image) {
  const ImageTags& tags = image.tags;
  if (tags.is_linear && image.type != SampleType::F32) return as_linear_floats(image);
  if (tags.chromaticities) return by_chromaticities(image, *tags.chromaticities);
  if (tags.profile.empty()) return std::nullopt;
  const Profile profile = open_profile(tags.profile);
  if (!profile) throw input_error("its ICC profile is damaged");
  const int colors = cmsGetColorSpace(profile.get()) == cmsSigGrayData ? 1 : 3;
  // Many programs tag linear floats with the ordinary sRGB profile.
  if (is_like_srgb(profile, colors)) return std::nullopt;
  auto result =
      image.channels < colors ? transformed(with_samples(image, image.type), profile) : transformed(image, profile);
  if (!result) throw input_error("its ICC profile is not one for such pixels");
  return result;
}

Image inks_to_srgb(const Image& inks, bool inverted, ByteView profile) {
  if (auto result = transformed(inks, inverted ? TYPE_CMYK_8_REV : TYPE_CMYK_8,
                                profile.empty() ? Profile() : open_profile(profile), false))
    return std::move(*result);
  Image rgb(inks.width, inks.height, 3);
  const int flip = inverted ? 0 : 255;
  for (std::size_t i = 0; i < rgb.bytes.size(); ++i) {
    const std::uint8_t* pixel = &inks.bytes[i / 3 * 4];
    rgb.bytes[i] = static_cast<std::uint8_t>(((pixel[i % 3] ^ flip) * (pixel[3] ^ flip) + 127) / 255);
  }
  return rgb;
}

}  // namespace texrender
