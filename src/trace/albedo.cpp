// How much light each lobe returns in all, in tables that are worked out when they are first needed.
#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <mutex>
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

/// Red and green of the mean weight, over a Fibonacci lattice of `count` points.
vec2 mean_weight(const Lobe& lobe, int count = 233, int step = 144) {
  vec2 sum(0);
  for (int i = 0; i < count; ++i) {
    const vec2 u = (vec2(i, i * step % count) + 0.5F) / static_cast<float>(count);
    if (const auto sample = lobe.sample(u, glm::fract(static_cast<float>(i) * 0.41421356F)))
      sum += vec2(sample->weight);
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

/// A ray may meet the walls of rough glass dozens of times, so this table is finer than the others. Its slices span
/// indices of refraction from 1/4 to 4, and each is worked out on first use.
float glass_scattering(const Lobe& lobe, vec2 place) {
  constexpr int slices = 49;
  constexpr float widest_amplitude = 0.6F;
  static std::array<std::once_flag, slices> made;
  static std::array<std::optional<Table<2>>, slices> tables;
  const auto in_slice = [&](int slice) {
    std::call_once(made[slice], [&] {
      const float amplitude = widest_amplitude * (2.0F * static_cast<float>(slice) / (slices - 1) - 1);
      tables[slice].emplace(ivec2(24, 11), [&](const vec2& at) {
        Lobe white{.kind = Lobe::Kind::SolidGlass,
                   .view = view_at(at.x),
                   .f0 = vec3(amplitude * amplitude),
                   .eta = (1 + amplitude) / (1 - amplitude)};
        white.set_roughness(at.y);
        return mean_weight(white, 987, 610);
      });
    });
    return (*tables[slice])(place).x;
  };
  const float slice =
      std::clamp(0.5F + (lobe.eta - 1) / (lobe.eta + 1) / (2 * widest_amplitude), 0.0F, 0.9999F) * (slices - 1);
  return glm::mix(in_slice(static_cast<int>(slice)), in_slice(static_cast<int>(slice) + 1), glm::fract(slice));
}

}  // namespace

vec2 single_scattering(const Lobe& lobe) {
  const float root = std::sqrt(lobe.view.z);
  const vec2 roughness = glm::sqrt(lobe.alpha);
  if (lobe.kind == Lobe::Kind::SolidGlass)
    return {lobe.is_smooth ? 1 : glass_scattering(lobe, {root, roughness.x}), 0};
  if (lobe.is_smooth) return vec2(Lobe{.f0 = {1, 0, 0}, .f90 = {0, 1, 0}}.reflectance(lobe.view.z));
  if (roughness.x == roughness.y) {
    static const Table<2> round({32, 32}, [](const vec2& at) { return reflected_part(view_at(at.x), vec2(at.y)); });
    return round({root, roughness.x});
  }
  static const Table<4> stretched(
      {12, 7, 9, 9}, [](const vec4& at) { return reflected_part(view_at(at.x, at.y * at.y), {at.z, at.w}); });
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
