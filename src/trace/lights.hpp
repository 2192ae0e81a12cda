#pragma once

#include <span>

#include "plan/lights.hpp"
#include "trace/sampling.hpp"
#include "trace/surface.hpp"

namespace texrender {

/// A lamp as one point sees it: a disc, or a single direction.
struct SeenLamp {
  vec3 towards{0};
  vec3 light{0};  ///< The colour of a white matte surface that faces the lamp.
  float distance = HUGE_VALF;
  float cone_height = 0;  ///< 1 minus the cosine at the disc's rim.

  vec3 direction(vec2 u) const {
    return cone_height > 0 ? Basis::around(towards).from_local(cone_direction(u, cone_height)) : towards;
  }
};

class Lamp {
public:
  Lamp(const Light& light, const vec3& color, const RenderSpace& space);

  SeenLamp seen_from(const vec3& point) const;

  bool casts_shadows;

private:
  PackedLamp packed_;
  bool is_directional_;
  float size_;  ///< Its radius or, if it is directional, the sine of the angle to its rim.
};

/// What lights one kind of material.
struct TracedLights {
  vec3 ambient{0};
  vec3 environment{0};  ///< The factor on the scene's environment.
  std::vector<Lamp> lamps;
  Distribution sky_over_floor;  ///< For the ground; see EnvironmentLight::cells_over_floor.

  /// Calls `work(lamp, seen, weight)` for each lamp. If there are more than `most` lamps, about `most` are chosen
  /// at random by their light, and their weights make up for the rest.
  template <class Work>
  void choose_lamps(const vec3& point, int most, float u, const Work& work) const {
    float step = 0;
    for (std::size_t i = 0; std::ssize(lamps) > most && i < lamps.size(); ++i)
      step += luminance(lamps[i].seen_from(point).light) / static_cast<float>(most);
    for (const Lamp& lamp : lamps) {
      const SeenLamp seen = lamp.seen_from(point);
      const float level = luminance(seen.light);
      if (!(level > 0)) continue;
      const float chance = level < step ? level / step : 1;
      u += chance;
      if (u < 1) continue;
      u -= 1;
      work(lamp, seen, 1 / chance);
    }
  }
};

class MaterialEvaluator;

/// The triangles that give off light, to be picked by their power.
class Emitters {
public:
  struct Sample {
    SurfacePoint point;
    float pdf = 0;   ///< Over solid angle. 0 if the triangle is seen from its dark side.
    float glow = 0;  ///< About the luminance that it gives off.
  };

  Emitters() = default;
  /// Sets each object's `first_emitter`.
  Emitters(std::span<TracedObject> objects, MaterialEvaluator& materials);

  bool empty() const { return !(by_power_.total() > 0); }
  Sample sample(const vec3& from, vec2 u) const;
  /// The density with which `sample` gives a point that a ray has met.
  float pdf(const SurfacePoint& point) const;

private:
  float pdf(const SurfacePoint& point, float distance) const;

  std::vector<const TracedObject*> objects_;
  std::vector<float> glows_;  ///< For each triangle.
  Distribution by_power_;
};

}  // namespace texrender
