#include "report/pictures.hpp"

#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/digest.hpp"
#include "base/file_reader.hpp"
#include "base/file_writer.hpp"
#include "base/srgb.hpp"
#include "base/text.hpp"
#include "image/encode.hpp"

namespace texrender {
namespace {

constexpr std::size_t digest_length = 20;

bool is_picture_name(const std::string& name) {
  return name.find_first_not_of("0123456789abcdef") == digest_length &&
         std::any_of(picture_roles.begin(), picture_roles.end(),
                     [&](const char* role) { return name.substr(digest_length) == fmt::format("-{}.png", role); });
}

/// As 8-bit RGBA, for a golden that another program made may be stored in any way.
Image displayable(const Image& image) {
  Image result(image.width, image.height, 4);
  const auto byte_at = [&](std::size_t i, bool alpha) -> std::uint8_t {
    if (image.type == SampleType::U8) return image.bytes[i];
    if (image.type == SampleType::U16) return (image.row<std::uint16_t>(0)[i] + 128) / 257;
    const float value = image.row<float>(0)[i];
    return alpha ? std::lround(255 * std::min(value, 1.0F)) : SrgbByteEncoder::instance()(value);
  };
  for (std::size_t pixel = 0; pixel < image.pixel_count(); ++pixel) {
    const std::size_t first = pixel * image.channels;
    for (int c = 0; c < 3; ++c) result.bytes[pixel * 4 + c] = byte_at(first + (image.channels < 3 ? 0 : c), false);
    result.bytes[pixel * 4 + 3] = image.has_alpha() ? byte_at(first + image.channels - 1, true) : 255;
  }
  return result;
}

}  // namespace

std::string picture_path(const std::string& scene_name, const std::string& role) {
  return fmt::format("pictures/{}-{}.png", digest_of(printable(scene_name)).substr(0, digest_length), role);
}

void save_pictures(const std::string& folder, const Comparison& comparison, Result& result) {
  const auto save = [&](const char* role, const Image& image) {
    if (image.bytes.empty()) return;
    write_file(folder + "/" + picture_path(result.name, role), encode_image(displayable(image), ImageFormat::Png));
    result.pictures.emplace_back(role);
  };
  save("expected", comparison.expected);
  save("actual", comparison.actual);
  if (comparison.verdict.difference) save("heat", comparison.heat_map());
}

void remove_other_pictures(const std::string& folder, const Run& run) {
  if (stamp_of(folder + "/pictures").kind != FileStamp::Kind::Folder) return;
  std::set<std::string> current;
  for (const Result& result : run.results) {
    for (const std::string& role : result.pictures) current.insert(picture_path(result.name, role));
  }
  for (const std::string& name : FileReader().list(folder + "/pictures")) {
    const std::string path = "pictures/" + name;
    if (is_picture_name(name) && !current.contains(path)) unlink(fmt::format("{}/{}", folder, path).c_str());
  }
}

}  // namespace texrender
