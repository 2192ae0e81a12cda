#pragma once

#include "scene/face_order.hpp"
#include "scene/light.hpp"
#include "scene/texture.hpp"

namespace texrender {

/// The numbers are shared with shaders/environment/layouts.glsl.
enum class Layout {
  Equirect,
  Sphere,
  Paraboloid,
  Fisheye,
  Octahedral,
  DualFisheye,
  Eac,
  Cross,
  VerticalCross,
  Strip,
  VerticalStrip,
  Grid,
  Faces
};

/// Of flat faces, which `eac`'s are not.
constexpr bool is_made_of_faces(Layout layout) {
  return layout >= Layout::Cross;
}

constexpr bool is_fisheye(Layout layout) {
  return layout == Layout::Fisheye || layout == Layout::DualFisheye;
}

/// Whether some of the picture lies outside the layout's discs or faces.
constexpr bool has_gaps(Layout layout) {
  return (layout >= Layout::Sphere && layout <= Layout::Fisheye) || layout == Layout::Cross ||
         layout == Layout::VerticalCross;
}

/// Width and height in units of a face's edge or, for round and whole layouts, of the image's height.
ivec2 layout_shape(Layout layout);

/// How an image of whole numbers holds light.
enum class LightEncoding { Plain, Rgbm, Rgbe };

struct ImageEnvironment {
  std::string path;
  std::optional<Layout> layout;
  float fov = 180;
  std::optional<FaceOrder> face_order;
  std::optional<LightEncoding> encoding;
  float range = 16;
  float gamma = 1;
};

struct FacesEnvironment {
  std::vector<TexturePtr> faces;
  int size = 512;  ///< For faces that have to be drawn; plain images keep their own.
};

struct SkyEnvironment {
  dvec2 sun{40, 35};
  float turbidity = 2.5F;
  Color ground{{0.56F, 0.53F, 0.47F, 1}};
  bool sun_disc = true;
};

struct HighlightsEnvironment {
  std::vector<Light> lights;
  float shininess = 32;
};

/// Unit vectors: the direction itself or, with `from`, the half vector between the two.
struct VectorEnvironment {
  std::optional<dvec3> from;
};

struct ProbeEnvironment {
  int size = 256;
  std::optional<dvec3> position;
  int bounces = 1;
};

struct PlanarEnvironment {
  int bounces = 1;
};

struct StudioEnvironment {
  bool is_for_products = false;  ///< The soft boxes of a traced thumbnail, which turn with the camera.
};

/// A colour for each direction.
struct Environment {
  std::variant<Color, ImageEnvironment, FacesEnvironment, SkyEnvironment, HighlightsEnvironment, VectorEnvironment,
               ProbeEnvironment, PlanarEnvironment, StudioEnvironment>
      kind;
  float intensity = 1;
  dvec3 rotation{0};
  bool mirror = false;
  std::string place;  ///< Where it was written, for messages.
};

/// Whether it is a probe or a planar mirror.
bool shows_the_scene(const EnvironmentPtr& environment);

}  // namespace texrender
