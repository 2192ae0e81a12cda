#include "job/data_passes.hpp"

#include <algorithm>
#include <glm/common.hpp>
#include <unordered_map>

#include "base/error.hpp"
#include "loading/stage.hpp"
#include "texels/texels.hpp"

namespace texrender {

Image scaled_depths(const Image& depths, double scale, Warnings& warnings) {
  constexpr double most = 65535;
  Image scaled(depths.width, depths.height, 1, SampleType::U16);
  for (int y = 0; y < depths.height; ++y) {
    bool overflows = false;
    for (int x = 0; x < depths.width; ++x) {
      const double depth = depths.row<float>(y)[static_cast<std::ptrdiff_t>(x) * depths.channels];
      overflows = overflows || depth * scale > most + 0.5;
      scaled.row<std::uint16_t>(y)[x] = depth > 0 ? std::lround(std::clamp(depth * scale, 1.0, most)) : 0;
    }
    if (overflows)
      warnings.add(fmt::format(
          R"(depths beyond {:.6g} do not fit 16 bits, and are written as 65,535; lower "output.depth_scale")",
          most / scale));
  }
  return scaled;
}

std::vector<ObjectRecord> objects_in_mask(const Scene& scene, const Image& mask) {
  const auto packed = [](const ivec3& color) { return color.r << 16 | color.g << 8 | color.b; };
  std::vector<ObjectRecord> objects = numbered_objects(scene);
  std::unordered_map<int, ObjectRecord*> by_color;
  for (ObjectRecord& object : objects) by_color[packed(object.mask_color)] = &object;
  for (int y = 0; y < mask.height; ++y) {
    for (int x = 0; x < mask.width; ++x) {
      const auto found = by_color.find(packed(ivec3(glm::round(color_at(mask, false, x, y) * 255.0F))));
      if (found == by_color.end()) continue;
      const Rectangle box = found->second->box.value_or(Rectangle{x, y, 1, 1});
      found->second->box = united(box, {x, y, 1, 1});
    }
  }
  return objects;
}

}  // namespace texrender
