// How much light each lobe returns in all, in tables that are worked out when they are first needed.
#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "environment/sheen.hpp"
#include "trace/lobe.hpp"

namespace texrender {
namespace {

/// A function of N numbers from 0 to 1, interpolated between the points of a grid.
template <int N>
class Table {
public:
  using Place = glm::vec<N, float>;

  Table(glm::vec<N, int> sizes, const std::function<vec2(const Place&)>& function) : sizes_(sizes) {
    int count = 1;
    for (int axis = 0; axis < N; ++axis) strides_[axis] = std::exchange(count, count * sizes[axis]);
    for (int i = 0; i < count; ++i) values_.push_back(function(Place(i / strides_ % sizes) / Place(sizes - 1)));
  }

  vec2 operator()(const Place& place) const {
    const Place on_grid = glm::clamp(place, 0.0F, 0.99999F) * Place(sizes_ - 1);
    return between<N>(on_grid, 0);
  }

private:
  template <int Axes>
  vec2 between(const Place& on_grid, int index) const {
    if constexpr (Axes == 0) {
      return values_[index];
    } else {
      const int cell = static_cast<int>(on_grid[Axes - 1]);
      index += cell * strides_[Axes - 1];
      return glm::mix(between<Axes - 1>(on_grid, index), between<Axes - 1>(on_grid, index + strides_[Axes - 1]),
                      on_grid[Axes - 1] - cell);
    }
  }

  glm::vec<N, int> sizes_;
  glm::vec<N, int> strides_;
  std::vector<vec2> values_;
};

/// The tables go by the root of the view's cosine, since most of the change is at grazing angles.
vec3 view_at(float root, float part_along_x = 1) {
  const float cosine = std::max(root * root, 1e-3F);
  return {glm::sqrt(vec2(part_along_x, 1 - part_along_x) * (1 - cosine * cosine)), cosine};
}

/// Red and green of the mean weight, over a Fibonacci lattice.
vec2 mean_weight(const Lobe& lobe) {
  constexpr int count = 233;
  vec2 sum(0);
  for (int i = 0; i < count; ++i) {
    const auto fraction = [&](int step) { return (static_cast<float>(i * step % count) + 0.5F) / count; };
    if (const auto sample = lobe.sample({fraction(1), fraction(144)}, fraction(59))) sum += vec2(sample->weight);
  }
  return sum / static_cast<float>(count);
}

vec2 reflected_part(const vec3& view, vec2 roughness) {
  return mean_weight({.kind = Lobe::Kind::Reflection,
                      .view = view,
                      .f0 = {1, 0, 0},
                      .f90 = {0, 1, 0},
                      .alpha = glm::max(roughness * roughness, 1e-3F)});
}

/// The tables reach indices of refraction from 1/4 to 4.
constexpr float widest_amplitude = 0.6F;

}  // namespace

vec2 single_scattering(const Lobe& lobe) {
  const float root = std::sqrt(lobe.view.z);
  const vec2 roughness = glm::sqrt(lobe.alpha);
  if (lobe.kind == Lobe::Kind::SolidGlass) {
    if (lobe.is_smooth) return {1, 0};
    static const Table<3> glass({16, 12, 24}, [](const vec3& at) {
      const float amplitude = widest_amplitude * (2 * at.z - 1);
      Lobe white{.kind = Lobe::Kind::SolidGlass,
                 .view = view_at(at.x),
                 .f0 = vec3(amplitude * amplitude),
                 .eta = (1 + amplitude) / (1 - amplitude)};
      white.set_roughness(at.y);
      return vec2(mean_weight(white).x, 0);
    });
    return glass({root, roughness.x, 0.5F + (lobe.eta - 1) / (lobe.eta + 1) / (2 * widest_amplitude)});
  }
  if (lobe.is_smooth) return vec2(Lobe{.f0 = {1, 0, 0}, .f90 = {0, 1, 0}}.reflectance(lobe.view.z));
  if (roughness.x == roughness.y) {
    static const Table<2> round({32, 32}, [](const vec2& at) { return reflected_part(view_at(at.x), vec2(at.y)); });
    return round({root, roughness.x});
  }
  static const Table<4> stretched({12, 7, 9, 9}, [](const vec4& at) {
    return reflected_part(view_at(at.x, at.y * at.y), {at.z, at.w});
  });
  return stretched({root, std::abs(lobe.view.x) / std::max(glm::length(vec2(lobe.view)), 1e-9F), roughness});
}

float sheen_albedo(const Lobe& lobe) {
  static const Table<2> table({32, 32}, [](const vec2& at) {
    const ivec2 texel = glm::round(at * 31.0F);
    return vec2(sheen_table()->levels[0]->row<float>(texel.y)[texel.x]);
  });
  return table({std::sqrt(lobe.view.z), lobe.alpha.x}).x;
}

}  // namespace texrender
