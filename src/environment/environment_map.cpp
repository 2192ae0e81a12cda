#include "environment/environment_map.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "base/parallel.hpp"
#include "environment/convolution.hpp"
#include "texels/resample.hpp"

namespace texrender {

EnvironmentMap::EnvironmentMap(Source source, const std::string& name) : source_(std::move(source)) {
  // Drivers refuse textures of more than about 2 GB, and the atlas holds nine faces' worth.
  constexpr std::size_t most_face_bytes = std::size_t{200} << 20;
  auto* cube = std::get_if<Cubemap>(&source_);
  std::string warning;
  while (cube != nullptr && cube->faces[0]->pixel_count() * 4 * size_of(cube->faces[0]->type) > most_face_bytes) {
    for (ImagePtr& face : cube->faces) face = std::make_shared<const Image>(halved(*face, cube->srgb));
    warning = fmt::format("{}: the faces are larger than drivers allow; reduced to {}x{}", name, cube->size(),
                          cube->size());
  }
  warn(warning);
}

float EnvironmentMap::texel_angle() const {
  if (const auto* cube = std::get_if<Cubemap>(&source_)) return 2 / static_cast<float>(cube->size());
  if (const auto* panorama = std::get_if<Panorama>(&source_)) return panorama->texel_angle();
  return Sky::sun_radius;
}

std::size_t EnvironmentMap::byte_size() const {
  constexpr std::size_t blurred = std::size_t{12} << 20;
  if (const auto* cube = std::get_if<Cubemap>(&source_)) return blurred + 20 * cube->faces[0]->bytes.size();
  if (const auto* panorama = std::get_if<Panorama>(&source_)) return blurred + 3 * panorama->texels()->byte_size();
  return std::holds_alternative<Sky>(source_) ? blurred : 0;
}

const std::vector<Cubemap>& EnvironmentMap::mip_levels() {
  if (!mip_levels_.empty()) return mip_levels_;
  std::vector<Cubemap> levels;
  if (const auto* panorama = std::get_if<Panorama>(&source_)) {
    levels.push_back(panorama->to_cubemap());
  } else if (const auto* sky = std::get_if<Sky>(&source_)) {
    levels.push_back(sky->to_cubemap());
  } else {
    levels.push_back(std::get<Cubemap>(source_));
  }
  for (int size = levels[0].size(); size > 1; size /= 2) levels.push_back({.srgb = levels[0].srgb});
  parallel_for(6, [&](std::size_t face) {
    for (std::size_t level = 1; level < levels.size(); ++level) {
      levels[level].faces[face] =
          std::make_shared<const Image>(halved_face(*levels[level - 1].faces[face], levels[0].srgb));
    }
  });
  return mip_levels_ = std::move(levels);
}

const Convolution& EnvironmentMap::convolution() {
  if (!convolution_) {
    const auto& levels = mip_levels();
    const auto fine_enough =
        std::find_if(levels.begin(), levels.end(), [](const Cubemap& cube) { return cube.size() < 256; });
    convolution_ = std::make_shared<const Convolution>(*fine_enough);
  }
  return *convolution_;
}

const CubeAtlas& EnvironmentMap::pyramid() {
  if (!pyramid_.texels) pyramid_ = pack_atlas(mip_levels(), 1);
  return pyramid_;
}

const CubeAtlas& EnvironmentMap::glossy() {
  if (!glossy_.texels) glossy_ = pack_atlas(convolution().glossy(), glossy_smallest_size);
  return glossy_;
}

const CubeAtlas& EnvironmentMap::irradiance() {
  if (!irradiance_.texels) irradiance_ = pack_atlas({convolution().irradiance()}, 1);
  return irradiance_;
}

}  // namespace texrender
