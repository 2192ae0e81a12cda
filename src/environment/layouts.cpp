#include "environment/layouts.hpp"

#include "environment/glsl_in_cpp.hpp"
#include "scene/environment.hpp"

namespace texrender::glsl {

#include "layouts.glsl"

static_assert(EQUIRECT == static_cast<int>(Layout::Equirect) && SPHERE == static_cast<int>(Layout::Sphere) &&
              PARABOLOID == static_cast<int>(Layout::Paraboloid) && FISHEYE == static_cast<int>(Layout::Fisheye) &&
              OCTAHEDRAL == static_cast<int>(Layout::Octahedral) && CROSS == static_cast<int>(Layout::Cross) &&
              VERTICAL_CROSS == static_cast<int>(Layout::VerticalCross) &&
              STRIP == static_cast<int>(Layout::Strip) &&
              VERTICAL_STRIP == static_cast<int>(Layout::VerticalStrip));

}  // namespace texrender::glsl
