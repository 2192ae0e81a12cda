#pragma once

#include <functional>
#include <map>

#include "model/model.hpp"

// What every format is loaded into. Loaders check all indices and sizes, so that posing can trust them.
namespace texrender::models {

/// Up to four joints that move a vertex.
struct Influence {
  glm::vec<4, std::uint16_t> joints{0};
  vec4 weights{0};
};

struct NamedMaterial {
  MaterialPtr material;
  std::string name;
  int index = -1;  ///< In a glTF file.
};

struct Piece {
  MeshPtr mesh;
  NamedMaterial material;
  std::map<std::size_t, NamedMaterial> material_by_variant;
  std::vector<Mesh> morph_targets;                 ///< What each adds to the mesh's attributes; no indices.
  std::vector<std::vector<Influence>> influences;  ///< Sets of one for each vertex.
  std::vector<std::string> names;                  ///< Of its mesh, or of its object and group.
};

struct Joint {
  int node = 0;
  dmat4 joint_from_mesh{1};
};

using Skin = std::vector<Joint>;

/// The part of a node that an animation can change.
struct NodeState {
  dvec3 translation{0};
  dvec4 rotation{0, 0, 0, 1};  ///< A quaternion, w last.
  dvec3 scale{1};
  std::vector<double> morph_weights;
  double visible = 1;
};

/// An index of -1 is none.
struct Node {
  NodeState rest;
  std::optional<dmat4> matrix;  ///< Stands in for translation, rotation and scale.
  std::vector<dmat4> copies;    ///< Where its shape is repeated, in its own space. None: it is there once.
  std::string name;
  int parent = -1;
  int shape = -1;
  int skin = -1;
  int light = -1;
  int camera = -1;
};

enum class Property { Translation, Rotation, Scale, MorphWeights, MorphWeight, Visible, Pointer };
enum class Interpolation { Step, Linear, CubicSpline };
using Numbers = std::shared_ptr<const std::vector<float>>;

struct Track {
  int node = 0;
  Property property = Property::Translation;
  Interpolation interpolation = Interpolation::Linear;
  Numbers times;   ///< Not empty, and in order.
  Numbers values;  ///< A spline has three for each key: the tangent before, the value, and the tangent after.
  std::size_t width = 1;  ///< The numbers in one value.
  std::size_t morph_target = 0;
  std::string pointer;  ///< Into the JSON, to a property of a material, a light or a camera.
};

using PointedValues = std::map<std::string, std::vector<double>>;

/// What a model has in place of its own, where an animation has changed their properties.
struct Appearance {
  std::vector<Light> lights;
  std::vector<ModelCamera> cameras;
  /// Null for one that is not changed.
  std::function<MaterialPtr(int index, const Mesh&)> material;
};

struct Clip {
  std::string name;
  std::vector<Track> tracks;
};

class Rig final : public Model {
public:
  Pose pose(std::optional<double> time, const std::string& animation, const std::string& variant,
            const std::vector<std::string>& hide) const override;
  void check_material_name(const std::string& name) const override;
  std::vector<ModelAnimation> animations() const override;
  std::size_t byte_size() const override;

  std::string path;
  std::vector<Node> nodes;
  std::vector<int> order;  ///< Every node, parents first.
  std::vector<std::vector<Piece>> shapes;
  std::vector<Skin> skins;
  std::vector<Light> lights;  ///< At the origin, shining along -Z.
  std::vector<ModelCamera> cameras;
  std::vector<Clip> clips;
  std::function<Appearance(const PointedValues&)> appearance_with;
};

/// Triangles with no area are never seen. This drops those outside the others' box, which would be framed.
void drop_stray_slivers(Rig& rig);

dmat4 matrix_of(const NodeState& state);

/// Sets the track's property to its value at `time`.
void play(const Track& track, double time, NodeState& state, PointedValues& pointed);

/// The piece's mesh, morphed and then skinned; the same object if neither changes it.
MeshPtr deform(const Piece& piece, const std::vector<double>& morph_weights, const std::vector<dmat4>& joints);

template <int Size, class Number>
bool is_finite(const glm::vec<Size, Number>& vector) {
  return vector * Number(0) == glm::vec<Size, Number>(0);
}

}  // namespace texrender::models
