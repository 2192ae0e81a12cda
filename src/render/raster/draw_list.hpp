#pragma once

#include "plan/camera/placed_camera.hpp"
#include "shading/shader.hpp"

namespace texrender {

struct Draw {
  const Instance* instance;
  bool shows_back_faces;
  ShaderPtr shader;
  ShaderPtr depth_shader;  ///< Only if it is translucent or has a contact.
  /// Its faces may lie in one plane with others. Then the later must win, which rounded depths cannot decide.
  bool has_contact = false;
  bool lies_on_translucent = false;  ///< It may be coplanar with an earlier draw that is not opaque.
  bool is_wall = false;  ///< In a shadow map: it may be a part of the room, which must let no light past its edges.
};

/// What a picture's linear, premultiplied floats become.
enum class Encoding { SrgbBytes, PlainBytes, SrgbWords, PlainWords, Floats, PremultipliedFloats };

/// Everything about a picture but the view, so that the six faces of a cubemap can share one.
struct DrawList {
  RenderSpace space;
  std::vector<Draw> draws;
  ShaderPtr backdrop;
  vec4 plain_background{0};  ///< Premultiplied; for where there is no backdrop.
  /// If set, the background is drawn over this first, for glass to tint. Otherwise it goes under the objects last.
  std::optional<vec4> canvas;
  std::optional<vec4> clip_plane;  ///< In render space.
  int samples = 1;
  Encoding encoding = Encoding::PremultipliedFloats;
  bool high_range = true;        ///< Half floats will not do for its samples.
  bool is_behind_glass = false;  ///< Much of its surfaces is cut away.
  bool is_for_shadows = false;
  bool exact_translucency = true;
  /// The depth pass holds x times the depth in render space, plus y.
  vec2 depth_encoding{1, 0};
  bool depth_is_distance = false;   ///< From the viewer, rather than along the view's axis.
  std::optional<vec4> depth_plane;  ///< If set, depth is measured from this plane, in render space.
};

}  // namespace texrender
