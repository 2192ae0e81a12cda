#pragma once

#include <glm/mat3x3.hpp>

#include "base/warnings.hpp"
#include "environment/cubemap.hpp"
#include "environment/panorama.hpp"
#include "environment/sky.hpp"

namespace texrender {

class Convolution;

/// An environment's light before any rotation or intensity. Its blurred versions are worked out when they are
/// first asked for, and kept. Not thread-safe.
class EnvironmentMap {
public:
  /// What is sampled where the environment is seen sharp: a uniform colour, or one of the others.
  using Source = std::variant<vec3, Cubemap, Panorama, Sky>;

  /// `name` is for the warning.
  explicit EnvironmentMap(Source source, const std::string& name = {});

  /// Keeps a warning for whoever uses the map. An empty message is ignored.
  void warn(const std::string& message) { warnings_.add(message); }
  const std::vector<std::string>& warnings() const { return warnings_.all(); }
  const Source& source() const { return source_; }
  /// The angle across one of the source's texels.
  float texel_angle() const;
  /// Roughly, once everything has been worked out.
  std::size_t byte_size() const;

  /// The source as a cubemap, with its mip levels.
  const CubeAtlas& pyramid();
  const CubeAtlas& glossy();
  const CubeAtlas& irradiance();
  /// The mip levels, with a sky fine enough to hold its sun. Not for a uniform colour.
  std::vector<Cubemap> levels_for_tracing();

private:
  /// Makes the mip levels on its first call, from any thread.
  using MipLevels = std::function<std::vector<Cubemap>()>;

  const MipLevels& mip_levels();
  const std::shared_ptr<const Convolution>& convolution();

  Source source_;
  Warnings warnings_;
  MipLevels mip_levels_;
  std::shared_ptr<const Convolution> convolution_;
  CubeAtlas pyramid_;
  CubeAtlas glossy_;
  CubeAtlas irradiance_;
};

using EnvironmentMapPtr = std::shared_ptr<EnvironmentMap>;

struct PlacedEnvironment {
  EnvironmentMapPtr map;
  glm::dmat3 map_from_world{1};
  float intensity = 1;
};

}  // namespace texrender
