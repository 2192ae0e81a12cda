#include "reference/edges.hpp"

#include <algorithm>
#include <cmath>

namespace texrender::reference {
namespace {

constexpr std::uint64_t mixed = 0;

std::uint64_t surfaces_at(Tracer& tracer, dvec2 place) {
  const Ray ray = tracer.lens().ray(place);
  std::uint64_t hash = 1;
  for (const Crossing& layer : tracer.layers(ray)) {
    const bool from_behind = glm::dot(layer.normal, ray.direction) > 0;
    if (!layer.is_hole) hash = hash * 1000003 + 2 * layer.surface + from_behind;
  }
  return hash;
}

std::uint64_t surfaces_in(Tracer& tracer, ivec2 pixel) {
  const std::uint64_t at_center = surfaces_at(tracer, center_of(pixel));
  const auto is_same = [&](dvec2 place) { return surfaces_at(tracer, dvec2(pixel) + place) == at_center; };
  return std::all_of(places_in_pixel().begin() + 1, places_in_pixel().end(), is_same) ? at_center : mixed;
}

}  // namespace

const std::vector<dvec2>& places_in_pixel() {
  static const std::vector<dvec2> places = [] {
    std::vector<dvec2> all{dvec2(0.5)};
    for (const ivec2 cell : pixels_of({4, 4})) all.push_back(center_of(cell) / 4.0);
    return all;
  }();
  return places;
}

Edges::Edges(Tracer& tracer, ivec2 size) : lens_(tracer.lens()), surfaces_(size) {
  for (const ivec2 pixel : pixels_of(size)) surfaces_[pixel] = surfaces_in(tracer, pixel);
}

bool Edges::are_near(ivec2 pixel) const {
  const ivec2 size = surfaces_.size();
  const int rows = lens_.is_panorama() ? 2 : 1;
  const int columns = std::min(static_cast<int>(std::lround(rows * lens_.stretch(pixel.y))), size.x / 2);
  for (int y = std::max(pixel.y - rows, 0); y <= std::min(pixel.y + rows, size.y - 1); ++y) {
    for (int x = pixel.x - columns; x <= pixel.x + columns; ++x) {
      const int column = lens_.is_panorama() ? (x + size.x) % size.x : std::clamp(x, 0, size.x - 1);
      if (surfaces_[{column, y}] != surfaces_[pixel]) return true;
    }
  }
  return surfaces_[pixel] == mixed;
}

}  // namespace texrender::reference
