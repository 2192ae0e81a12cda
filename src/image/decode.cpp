#include "image/decode.hpp"

#include <algorithm>
#include <array>

#include "base/path.hpp"
#include "base/text.hpp"
#include "image/codec/codecs.hpp"
#include "image/codec/reading.hpp"

namespace texrender {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view name;
  std::string_view magic;
  std::size_t offset = 0;
};

constexpr auto unsupported_formats = std::to_array<Signature>({
    {"AVIF", "ftypavi", 4},
    {"HEIC", "ftyphe", 4},
    {"HEIC or AVIF", "ftypmif1", 4},
    {"HEIC or AVIF", "ftypmsf1", 4},
    {"an MP4 or QuickTime video", "ftyp", 4},
    {"a WebM or Matroska video", "\x1A\x45\xDF\xA3"},
    {"JPEG XL", "\xFF\x0A"},
    {"JPEG XL", "JXL \r\n", 4},
    {"JPEG 2000", "jP  \r\n", 4},
    {"JPEG 2000", "\xFF\x4F\xFF\x51"},
    {"JPEG XR", "II\xBC"},
    {"KTX 1", "\xABKTX"},
    {"Basis Universal", "sB\x13\0"sv},
    {"ASTC", "\x13\xAB\xA1\x5C"},
    {"XCF (GIMP)", "gimp xcf"},
    {"QOI", "qoif"},
    {"an ICO icon", "\0\0\1\0"sv},
    {"PDF", "%PDF"},
    {"PostScript", "%!PS"},
    {"a glTF model", "glTF"},
    {"a ZIP archive", "PK\3\4"},
    {"a gzip archive", "\x1F\x8B"},
});

bool has_at(std::string_view text, std::size_t offset, std::string_view magic) {
  return text.size() >= offset && text.substr(offset).starts_with(magic);
}

/// Says what the file is instead, as far as its first bytes tell.
Error not_an_image(std::string_view file) {
  if (file.empty()) return input_error("the file is empty; copy or export the image again");
  for (const Signature& format : unsupported_formats) {
    if (has_at(file, format.offset, format.magic)) return unsupported_image(format.name);
  }
  const std::string start = lower_case(file.substr(0, 1024));
  const auto mentions = [&](std::string_view part) { return start.contains(part); };
  if (start.starts_with("version https://git-lfs")) {
    return input_error("the file is a Git LFS pointer, not the image itself; run `git lfs pull`");
  }
  if (mentions("<!doctype html") || mentions("<html")) {
    return input_error(
        "the file is an HTML page, not an image; download the image itself, not the page that shows it");
  }
  if (mentions("<svg")) return unsupported_image("SVG");
  if (start.size() > 2 && start[0] == 'p' && start[2] <= ' ') {
    if (start[1] == '7') return unsupported_image("Netpbm's PAM");
    if (start[1] == 'f') return unsupported_image("PFM");
  }
  const bool is_text = std::ranges::all_of(start, [](unsigned char c) { return c >= '\t'; });
  return input_error("the file is {}; images may be {}",
                     is_text ? "text, not an image" : "in no known image format", readable_formats);
}

}  // namespace

bool is_image_path(const std::string& path) {
  static const std::vector<std::string> extensions = split(
      ".png .apng .jpg .jpeg .webp .gif .bmp .tga .hdr .exr .tif .tiff .dds .ktx .ktx2 .ppm .pgm .pbm .pnm .psd",
      ' ');
  return std::ranges::contains(extensions, extension_of(path));
}

Image decode_image(ByteView file, Orientation orientation, const BlockDecoder& decode_blocks) {
  const std::string_view text = as_text(file);
  if (has_at(text, 1, "PNG")) return decode_png(file, orientation);
  if (text.starts_with("\xFF\xD8")) return decode_jpeg(file, orientation);
  if (text.starts_with("RIFF") && has_at(text, 8, "WEBP")) return decode_webp(file, orientation);
  if (text.starts_with("GIF8")) return decode_gif(file);
  if (text.starts_with("BM")) return decode_bmp(file);
  if (text.starts_with("#?")) return decode_radiance(file);
  if (text.starts_with("\x76\x2F\x31\x01")) return decode_exr(file);
  for (const std::string_view magic : {"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv}) {
    if (text.starts_with(magic)) return decode_tiff(file);
  }
  if (text.starts_with("8BPS")) return decode_psd(file);
  if (text.starts_with("DDS ")) return decode_dds(file, decode_blocks);
  if (text.starts_with("\xABKTX 20")) return decode_ktx2(file, decode_blocks);
  if (text.size() > 2 && text[0] == 'P' && text[1] >= '1' && text[1] <= '6' && file[2] <= ' ')
    return decode_pnm(file);
  if (looks_like_tga(file)) return decode_tga(file);
  throw not_an_image(text);
}

std::optional<Image> decode_mip_level(ByteView file, int level, const BlockDecoder& decode_blocks) {
  const bool is_dds = as_text(file).starts_with("DDS ");
  if (!is_dds && !as_text(file).starts_with("\xABKTX 20")) return std::nullopt;
  Image image = (is_dds ? decode_dds : decode_ktx2)(file, decode_blocks, level);
  return image.width > 0 ? std::optional(std::move(image)) : std::nullopt;
}

Frames frames_of(Bytes file, const std::string& name) {
  const auto kept = std::make_shared<const Bytes>(std::move(file));
  const std::string_view text = as_text(*kept);
  const auto animation_in = text.starts_with("GIF8")   ? gif_frames
                            : text.starts_with("RIFF") ? webp_frames
                                                       : png_frames;
  Frames frames =
      within(name, [&] { return animation_in(*kept); }).value_or(Frames{1, [kept] { return decode_image(*kept); }});
  return {frames.count, [kept, name, next = std::move(frames.next)] { return within(name, next); }};
}

}  // namespace texrender
