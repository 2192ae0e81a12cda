#include "environment/environment_map.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <future>

#include "base/parallel.hpp"
#include "environment/convolution.hpp"
#include "texels/resample.hpp"

namespace texrender {
namespace {

std::vector<Cubemap> mip_levels_of(const EnvironmentMap::Source& source) {
  std::vector<Cubemap> levels;
  if (const auto* panorama = std::get_if<Panorama>(&source)) {
    levels.push_back(panorama->to_cubemap());
  } else if (const auto* sky = std::get_if<Sky>(&source)) {
    levels.push_back(sky->to_cubemap(Sky::cube_size));
  } else {
    levels.push_back(std::get<Cubemap>(source));
  }
  for (int size = levels[0].size(); size > 1; size /= 2) levels.push_back({.srgb = levels[0].srgb});
  parallel_for(6, [&](std::size_t face) {
    for (std::size_t level = 1; level < levels.size(); ++level) {
      levels[level].faces[face] =
          std::make_shared<const Image>(halved_face(*levels[level - 1].faces[face], levels[0].srgb));
    }
  });
  return levels;
}

}  // namespace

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

const EnvironmentMap::MipLevels& EnvironmentMap::mip_levels() {
  if (!mip_levels_) {
    const auto made = std::async(std::launch::deferred, mip_levels_of, source_).share();
    mip_levels_ = [made] { return made.get(); };
  }
  return mip_levels_;
}

const std::shared_ptr<const Convolution>& EnvironmentMap::convolution() {
  if (!convolution_) {
    const std::vector<Cubemap> levels = mip_levels()();
    const auto fine_enough = std::ranges::find_if(levels, [](const Cubemap& cube) { return cube.size() < 256; });
    convolution_ = std::make_shared<const Convolution>(*fine_enough);
  }
  return convolution_;
}

std::vector<Cubemap> EnvironmentMap::levels_for_tracing() {
  const auto* sky = std::get_if<Sky>(&source_);
  return sky != nullptr ? mip_levels_of(sky->to_cubemap(4 * Sky::cube_size)) : mip_levels()();
}

const CubeAtlas& EnvironmentMap::pyramid() {
  if (pyramid_.texels) return pyramid_;
  const auto* cube = std::get_if<Cubemap>(&source_);
  const auto* panorama = std::get_if<Panorama>(&source_);
  const int size = cube != nullptr ? cube->size() : panorama != nullptr ? panorama->cube_size() : Sky::cube_size;
  const auto count = static_cast<int>(std::bit_width(static_cast<unsigned>(size)));
  return pyramid_ = pack_atlas({nullptr, size, 1, count}, cube != nullptr ? cube->faces[0]->type : SampleType::F32,
                               cube != nullptr && cube->srgb, mip_levels());
}

const CubeAtlas& EnvironmentMap::glossy() {
  if (glossy_.texels) return glossy_;
  return glossy_ = pack_atlas({nullptr, glossy_largest_size, glossy_smallest_size, glossy_levels}, SampleType::F32,
                              false, [source = convolution()] { return source->glossy(); });
}

const CubeAtlas& EnvironmentMap::irradiance() {
  if (irradiance_.texels) return irradiance_;
  return irradiance_ = pack_atlas({nullptr, convolution()->irradiance_size()}, SampleType::F32, false,
                                  [source = convolution()] { return std::vector{source->irradiance()}; });
}

}  // namespace texrender
