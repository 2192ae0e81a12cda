#pragma once

#include <glm/glm.hpp>
#include <optional>
#include <vector>

// A scene as plain data, from which both the renderer's JSON and the ray tracer's world are made. Names and units
// are the manual's. The tracer shares no code with the renderer, so that they cannot share a mistake.
namespace texrender::reference {

using glm::dmat3;
using glm::dmat4;
using glm::dvec2;
using glm::dvec3;
using glm::dvec4;
using glm::ivec2;

struct Material {
  dvec3 color{1};  ///< sRGB.
  bool unlit = false;
  bool double_sided = false;
  double opacity = 1;
  /// Makes a cut-out of which the even cells of a checker remain. The number across is odd, so that the pattern is
  /// the same whichever way up a face has its texture.
  int cutout_cells = 0;
};

/// Keeps the borders of a round shape's solid checker off its caps and its axis.
constexpr double solid_checker_offset = 0.25;

enum class Shape { Sphere, Box, Pane, Cylinder };

constexpr bool is_round(Shape shape) {
  return shape == Shape::Sphere || shape == Shape::Cylinder;
}

struct Body {
  Shape shape = Shape::Box;
  Material material;
  /// Of its bounding box. A sphere's sides are equal, as are a cylinder's x and z.
  dvec3 size{1};
  /// Writes a box or a pane out as triangles around this point.
  std::optional<dvec3> mesh_center;
};

struct Object {
  std::optional<Body> body;
  dvec3 position{0};
  dvec3 rotation{0};
  dvec3 scale{1};
  std::vector<Object> children;
};

enum class LampType { Directional, Point, Spot };

struct Lamp {
  LampType type = LampType::Directional;
  dvec3 color{1};  ///< sRGB.
  double intensity = 1;
  bool shadows = true;
  dvec3 from{0, 1, 0};
  dvec3 position{0};
  bool inverse_square = false;
  dvec3 target{0};
  double angle = 30;
  double softness = 0.2;
};

enum class Projection { Perspective, Orthographic, Equirect };

struct Camera {
  Projection projection = Projection::Perspective;
  dvec3 position{0, 0, 1};
  dvec3 target{0};
  dvec3 up{0, 1, 0};
  double fov = 45;
  double height = 1;
};

struct Scene {
  ivec2 size{128, 96};
  int samples = 1;
  int traced_samples = 0;  ///< If any, it is traced with no bounces.
  Camera camera;
  dvec3 background{0};  ///< sRGB.
  double ambient = 0;
  std::vector<Lamp> lamps;
  std::vector<Object> objects;
};

/// The unit vector at an azimuth and an elevation.
inline dvec3 toward(double azimuth, double elevation) {
  const dvec2 angles = glm::radians(dvec2(azimuth, elevation));
  return {std::sin(angles.x) * std::cos(angles.y), std::sin(angles.y), std::cos(angles.x) * std::cos(angles.y)};
}

}  // namespace texrender::reference
