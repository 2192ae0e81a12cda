#include "scene/environment.hpp"

namespace texrender {

ivec2 layout_shape(Layout layout) {
  switch (layout) {
    case Layout::Equirect:
    case Layout::DualFisheye:
    case Layout::Paraboloid: return {2, 1};
    case Layout::Eac:
    case Layout::Grid: return {3, 2};
    case Layout::Cross: return {4, 3};
    case Layout::VerticalCross: return {3, 4};
    case Layout::Strip: return {6, 1};
    case Layout::VerticalStrip: return {1, 6};
    default: return {1, 1};
  }
}

bool shows_the_scene(const EnvironmentPtr& environment) {
  return environment && (std::holds_alternative<ProbeEnvironment>(environment->kind) ||
                         std::holds_alternative<PlanarEnvironment>(environment->kind));
}

}  // namespace texrender
