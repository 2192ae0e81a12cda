#include "environment/layouts.hpp"

#include "environment/glsl_in_cpp.hpp"
#include "scene/environment.hpp"

namespace texrender::glsl {

#include "environment/layout_directions.glsl"

constexpr bool is(int number, Layout layout) {
  return number == static_cast<int>(layout);
}

static_assert(is(EQUIRECT, Layout::Equirect) && is(SPHERE, Layout::Sphere) && is(PARABOLOID, Layout::Paraboloid) &&
              is(FISHEYE, Layout::Fisheye) && is(OCTAHEDRAL, Layout::Octahedral) &&
              is(DUAL_FISHEYE, Layout::DualFisheye) && is(EAC, Layout::Eac) && is(CROSS, Layout::Cross) &&
              is(VERTICAL_CROSS, Layout::VerticalCross) && is(STRIP, Layout::Strip) &&
              is(VERTICAL_STRIP, Layout::VerticalStrip) && is(GRID, Layout::Grid));

}  // namespace texrender::glsl
