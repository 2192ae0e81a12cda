#include "job/workload.hpp"

#include <algorithm>
#include <cmath>

#include "base/digest.hpp"
#include "format/json.hpp"
#include "scene/scene.hpp"

namespace texrender {
namespace {

void add_outline(const Json& json, std::string& outline) {
  if (const auto* items = json.as<Json::Array>()) {
    for (const Json& item : *items) add_outline(item, outline);
  } else if (const auto* members = json.as<Json::Object>()) {
    for (const JsonMember& member : *members) {
      outline += member.key + (member.key == "type" ? member.value.text() : " ");
      add_outline(member.value, outline);
    }
  }
}

double count_of(const std::vector<Object>& objects) {
  double count = 0;
  for (const Object& object : objects) count += 1 + count_of(object.children);
  return count;
}

}  // namespace

void Workload::add(const Scene& scene, const Json& source, double count) {
  const double lights = scene.lights ? static_cast<double>(scene.lights->size()) : 0;
  const double weight = std::max({1.0, scene.output.samples / 4.0, count_of(scene.objects) / 32, lights / 8});
  pixels_ += count * weight * scene.output.width * scene.output.height;
  std::string outline;
  add_outline(source, outline);
  outlines_.insert(digest_of(outline));
}

void Workload::add(const Workload& other, double count) {
  pixels_ += count * other.pixels_;
  outlines_.insert(other.outlines_.begin(), other.outlines_.end());
}

void Workload::add_unknown() {
  pixels_ = HUGE_VAL;
}

bool Workload::is_light() const {
  constexpr double most_pixels = 1024 * 1024;
  return pixels_ <= most_pixels * static_cast<double>(outlines_.size());
}

}  // namespace texrender
