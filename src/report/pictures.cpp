#include "report/pictures.hpp"

#include <unistd.h>

#include <algorithm>
#include <set>

#include "base/digest.hpp"
#include "base/file_reader.hpp"
#include "base/file_writer.hpp"
#include "base/text.hpp"
#include "image/encode.hpp"
#include "image/pixels.hpp"

namespace texrender {
namespace {

constexpr std::size_t digest_length = 20;

bool is_picture_name(const std::string& name) {
  return name.find_first_not_of("0123456789abcdef") == digest_length &&
         std::any_of(picture_roles.begin(), picture_roles.end(),
                     [&](const char* role) { return name.substr(digest_length) == fmt::format("-{}.png", role); });
}

}  // namespace

std::string picture_path(const std::string& scene_name, const std::string& role, std::optional<int> frame) {
  const std::string digest = digest_of(printable(scene_name) + (frame ? fmt::format("\t{}", *frame) : ""));
  return fmt::format("pictures/{}-{}.png", digest.substr(0, digest_length), role);
}

std::vector<std::string> save_pictures(const std::string& folder, const Comparison& comparison,
                                       const std::string& scene_name, std::optional<int> frame) {
  std::vector<std::string> roles;
  const auto save = [&](const char* role, const Image& image) {
    if (image.bytes.empty()) return;
    write_file(folder + "/" + picture_path(scene_name, role, frame),
               encode_image(with_samples(image, SampleType::U8), ImageFormat::Png));
    roles.emplace_back(role);
  };
  save("expected", comparison.expected);
  save("actual", comparison.actual);
  if (comparison.verdict.difference) save("heat", comparison.heat_map(comparison.verdict.limit));
  return roles;
}

void remove_other_pictures(const std::string& folder, const RunResults& run) {
  if (stamp_of(folder + "/pictures").kind != FileStamp::Kind::Folder) return;
  std::set<std::string> current;
  for (const Result& result : run.results) {
    for_each_picture_set(result, [&](const std::vector<std::string>& roles, std::optional<int> frame) {
      for (const std::string& role : roles) current.insert(picture_path(result.name, role, frame));
    });
  }
  for (const std::string& name : FileReader().list(folder + "/pictures")) {
    const std::string path = "pictures/" + name;
    if (is_picture_name(name) && !current.contains(path)) unlink(fmt::format("{}/{}", folder, path).c_str());
  }
}

}  // namespace texrender
