#pragma once

#include "loading/stage.hpp"
#include "render/view.hpp"
#include "shading/shader.hpp"

namespace texrender {

struct Draw {
  const Instance* instance;
  ShaderPtr shader;
};

/// What a picture's linear, premultiplied floats become.
enum class Encoding { SrgbBytes, PlainBytes, Floats, PremultipliedFloats };

/// Everything about a picture but the view, so that the six faces of a cubemap can share one.
struct Shot {
  RenderSpace space;
  std::vector<Draw> draws;
  ShaderPtr backdrop;
  vec4 plain_background{0};  ///< Premultiplied; for where there is no backdrop.
  int samples = 1;
  Encoding encoding = Encoding::PremultipliedFloats;
  bool high_range = true;
  bool shows_back_faces = false;
  /// The depth pass holds x times the depth in render space, plus y.
  vec2 depth_encoding{1, 0};
  bool depth_is_distance = false;  ///< From the camera, rather than along the view's axis.
};

}  // namespace texrender
