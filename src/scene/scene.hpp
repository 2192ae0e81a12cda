#pragma once

#include <cmath>

#include "scene/environment.hpp"
#include "scene/material.hpp"
#include "scene/shape.hpp"
#include "scene/tolerance.hpp"
#include "scene/transform.hpp"

namespace texrender {

enum class ToneMap { None, Neutral, Aces };
enum class Pass { Color, Albedo, Normal, Uv, Depth, Mask, Occlusion, Mip, TexelDensity };
enum class NormalSpace { World, Camera };

/// Whether the pass holds measurements, which are never blended or given a transfer curve.
constexpr bool is_data(Pass pass) {
  return pass != Pass::Color && pass != Pass::Albedo;
}

struct Output {
  int width = 512;
  int height = 512;
  int samples = 4;
  ToneMap tonemap = ToneMap::None;
  float exposure = 0;
  Pass pass = Pass::Color;
  float opacity_threshold = 0.5F;
  std::optional<double> depth_scale;
  NormalSpace normal_space = NormalSpace::World;
  bool exact_translucency = true;
  bool white_page = false;
  std::optional<int> bits;  ///< Of a sample in the file. None: the format's usual.
  /// The only pixels that are drawn: x, y, width and height from the bottom left. None: all.
  std::optional<ivec4> region;
};

enum class Lens { Perspective, Orthographic };
using Projection = std::variant<Lens, Layout>;

struct Camera {
  Projection projection = Lens::Perspective;
  std::optional<dvec3> position;
  std::optional<dvec3> target;
  dvec3 up{0, 1, 0};
  std::optional<dmat4> pose;  ///< World from camera, in place of the three above.
  std::optional<double> fov;
  std::optional<dvec4> intrinsics;  ///< fx, fy, cx and cy, in place of `fov`.
  std::string name;                 ///< The name or index of a model's camera that stands in for this one.
  std::optional<double> height;
  dvec2 orbit{0};
  std::optional<double> margin;
  double aperture = 0;
  std::optional<double> focus;
  dvec2 clip{0, HUGE_VAL};  ///< The nearest and the farthest depth that a model's camera shows.
  Color outside{vec4(0)};
  double turntable_degrees = 0;     ///< A further turn about the vertical through the target.
  std::optional<double> elevation;  ///< In degrees: it is first raised or lowered to this, about the target.
  bool carries_lights = true;       ///< The default lamps and the studios turn with it.
};

struct Object {
  std::string name;
  std::optional<Shape> shape;
  MaterialPtr material;  ///< None: the parent's, or else a model's own or the default.
  dvec3 position{0};
  dvec3 rotation{0};
  dvec3 scale{1};
  std::optional<dmat4> matrix;  ///< In place of the three above.
  bool camera_visible = true;
  std::vector<Object> children;
};

struct GroundShadow {
  float opacity = 0.7F;
  bool vignette = false;
  std::optional<double> height;
};

enum class Denoiser { Filter, Oidn, None };

struct Trace {
  int samples = 64;
  int bounces = 12;
  Denoiser denoise = Denoiser::Filter;
  float clamp = 10;
  int seed = 0;
};

struct Animation {
  double duration = 1;
  double fps = 24;
  bool names_fps = false;

  /// Frames lie at 0, 1/fps and so on, short of `duration`.
  double frame_count() const;
};

/// The moment that shaders are told of.
struct Clock {
  double time;
  double fps;

  double frame() const;
};

/// A scene at one moment.
struct Scene {
  Output output;
  bool color_management = true;
  Camera camera;
  EnvironmentPtr environment;
  TexturePtr background;
  std::optional<std::vector<Light>> lights;
  std::vector<Object> objects;
  std::map<std::string, MaterialPtr> materials;  ///< The named materials, used or not.
  std::optional<GroundShadow> ground_shadow;
  std::optional<Trace> trace;
  bool names_trace = false;  ///< If not, a nested scene is traced as the one around it is.
  std::optional<Animation> animation;
  Tolerance tolerance;
  std::optional<double> time;         ///< None: keys are read at 0, and models rest.
  bool has_keys = false;              ///< Some value in it, or in a scene inside it, is animated.
  bool has_noise = false;             ///< It, or a scene inside it, is traced.
  std::vector<std::string> warnings;  ///< About keys that do nothing as they stand.
};

/// Whether paths make the picture, given whether the scene asks for that.
constexpr bool is_traced(Pass pass, bool asks_for_it) {
  return pass == Pass::Occlusion || (pass == Pass::Color && asks_for_it);
}

Clock clock_of(const Scene& scene);

/// The scene's background, or what stands in for none.
TexturePtr background_of(const Scene& scene);

}  // namespace texrender
