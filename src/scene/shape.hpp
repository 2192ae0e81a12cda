#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <variant>

#include "scene/material.hpp"
#include "scene/mesh.hpp"

namespace texrender {

/// Along u and along v. Without them, a shape takes enough to look smooth.
using Segments = std::optional<ivec2>;

struct Plane {
  dvec2 size{1};
  Segments segments;
};

struct Cube {
  dvec3 size{1};
  Segments segments;
};

struct Sphere {
  double radius = 1;
  Segments segments;
};

struct Cylinder {
  double radius = 0.5;
  double height = 1;
  bool pointed = false;  ///< A cone.
  bool caps = true;
  Segments segments;
};

struct Torus {
  double radius = 1;
  double tube = 0.4;
  Segments segments;
};

struct Teapot {
  Segments segments;
};

struct Sprites {
  MeshPtr points;
  float size = 16;
  bool round = false;
  dvec3 origin{0};  ///< What the positions are relative to.
};

struct InlineMesh {
  MeshPtr mesh;
  dvec3 origin{0};  ///< What the positions are relative to.
};

enum class UpAxis { Y, Z };

/// Some keys of a `pbr` material, to be changed in another.
struct Adjustment {
  Material values;
  std::set<std::string> keys;
};

struct ModelFile {
  std::string path;
  UpAxis up = UpAxis::Y;
  std::string animation;
  std::string variant;
  std::map<std::string, MaterialPtr> materials;  ///< Replace the file's materials of the same names.
  std::map<std::string, Adjustment> adjust;      ///< By material name, or "*" for all.
  std::vector<std::string> hide;
  bool lights = true;
  std::string place;  ///< Where it was written, for messages.
};

enum class Tangents { Derived, MikkTSpace };

struct Shape : std::variant<Plane, Cube, Sphere, Cylinder, Torus, Teapot, Sprites, InlineMesh, ModelFile> {
  using variant::variant;

  Tangents tangents = Tangents::Derived;  ///< For a mesh with none of its own.
};

}  // namespace texrender
