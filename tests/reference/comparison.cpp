#include "reference/comparison.hpp"

#include <optional>

#include "reference/edges.hpp"
#include "reference/tracer.hpp"

namespace texrender::reference {
namespace {

constexpr Margin tracing_margin{0.01, 0.02};
/// With this many wrong pixels the verdict is clear, and second looks would only take time.
constexpr int plainly_wrong = 500;

Coverage coverage_of(const Sight& sight) {
  return {
      1, sight.has_surface, sight.has_shadow, sight.has_partial_shadow, sight.has_translucency, sight.has_cutout};
}

/// How many pixels from its centre a pixel may take its colour. A panorama is resampled from flat views.
double footprint_of(const Scene& scene) {
  if (scene.camera.projection == Projection::Equirect) return 1.5;
  return scene.samples > 1 ? 0.375 : 0;
}

/// The colour nearest to `found` within the range of the pixel's footprint, unless part of that is uncertain.
/// It takes too many rays for every pixel, so it is kept for those that seem wrong.
std::optional<dvec3> second_look(Tracer& tracer, ivec2 pixel, double footprint, dvec3 found) {
  const dvec2 step = footprint * dvec2(tracer.lens().stretch(pixel.y), 1);
  const int steps = footprint > 0 ? 1 : 0;
  dvec3 low(HUGE_VAL);
  dvec3 high(0);
  for (int y = -steps; y <= steps; ++y) {
    for (int x = -steps; x <= steps; ++x) {
      const Sight sight = tracer.look(tracer.lens().ray(center_of(pixel) + step * dvec2(x, y)), Search::Thorough);
      if (!sight.is_certain) return std::nullopt;
      low = glm::min(low, sight.color);
      high = glm::max(high, sight.color);
    }
  }
  return glm::clamp(found, low, high);
}

}  // namespace

Coverage& Coverage::operator+=(const Coverage& other) {
  compared += other.compared;
  surface += other.surface;
  shadow += other.shadow;
  partial_shadow += other.partial_shadow;
  translucency += other.translucency;
  cutout += other.cutout;
  return *this;
}

Comparison compare_with_tracer(const Scene& scene, const Picture& drawn) {
  Tracer tracer(scene);
  const Edges edges(tracer, scene.size);
  Comparison result{Picture(scene.size), Differences(scene.size, tracing_margin), {}};
  for (const ivec2 pixel : pixels_of(scene.size)) {
    const Sight sight = tracer.look(tracer.lens().ray(center_of(pixel)), Search::Quick);
    result.traced[pixel] = sight.color;
    if (!sight.is_certain || edges.are_near(pixel)) continue;

    std::optional<dvec3> expected = sight.color;
    if (tracing_margin.excess(drawn[pixel], sight.color) > 1 && result.differences.count() < plainly_wrong)
      expected = second_look(tracer, pixel, footprint_of(scene), drawn[pixel]);
    if (!expected) continue;
    result.differences.check(pixel, drawn[pixel], *expected);
    result.coverage += coverage_of(sight);
  }
  return result;
}

}  // namespace texrender::reference
