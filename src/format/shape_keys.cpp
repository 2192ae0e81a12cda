#include <numeric>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "format/vocabulary.hpp"
#include "scene/origin.hpp"

namespace texrender {
namespace {

/// A list of vectors, or their numbers in one flat list.
template <int length, class Component = float>
struct Vectors {
  using Item = glm::vec<length, Component>;

  static std::vector<Item> read(const Node& node) {
    const std::size_t count = list_length(node, 1, any_length);
    const bool is_flat = sample_of(node.items()->front()).as<Json::Array>() == nullptr;
    if (is_flat && count % length != 0)
      node.fail(fmt::format("{} numbers do not divide into groups of {}", count, length));
    std::vector<Item> items(is_flat ? count / length : count);
    for (std::size_t i = 0; i < count; ++i) {
      if (is_flat) {
        items[i / length][static_cast<int>(i % length)] = static_cast<Component>(any_number.read(node.item(i)));
      } else {
        items[i] = Item(Vector{length, length}.read(node.item(i)));
      }
    }
    return items;
  }

  static Form form() {
    return {either_form({List{Vector{length, length}, 1U}.form(), List{any_number, 1U}.form()}).schema,
            fmt::format("list of ({} numbers), nested or flat", length)};
  }
};

struct Triangles {
  static constexpr Integer index{0, 2'147'483'647};

  static std::vector<std::uint32_t> read(const Node& node) {
    std::vector<std::uint32_t> indices;
    const std::size_t count = list_length(node, 1, any_length);
    for (std::size_t i = 0; i < count; ++i) {
      const Node item = node.item(i);
      if (item.items() == nullptr) {
        indices.push_back(index.read(item));
      } else {
        for (const int corner : List{index, 3U, 3U}.read(item)) indices.push_back(corner);
      }
    }
    return indices;
  }

  static Form form() {
    return {list_form(either_form({index.form(), List{index, 3U, 3U}.form()}), 1, any_length).schema,
            "list of (3 whole numbers), nested or flat"};
  }
};

void declare_segments(Keys& keys, Segments& segments, std::string_view help) {
  const Vector counts{.shortest = 2,
                      .longest = 2,
                      .component = {1, limits::triangles},
                      .single = Single::Everywhere,
                      .is_whole = true};
  keys.add("segments", segments, counts, help);
}

void index_in_order(Mesh& mesh, std::size_t count) {
  mesh.indices.resize(count);
  std::iota(mesh.indices.begin(), mesh.indices.end(), 0);
}

/// Gives an indexed mesh its positions, and returns the origin that they are then relative to.
dvec3 set_positions(Mesh& mesh, const std::vector<dvec3>& positions) {
  OriginFinder finder;
  for (const std::uint32_t index : mesh.indices) {
    if (index < positions.size()) finder.add(positions[index]);  // The indices are checked later.
  }
  const dvec3 origin = finder.origin();
  mesh.positions.reserve(positions.size());
  for (const dvec3& position : positions) mesh.positions.emplace_back(position - origin);
  return origin;
}

void declare_plane(Keys& keys, Shape& shape) {
  auto& plane = shape.emplace<Plane>();
  keys.add("size", plane.size, Vector{2, 2, positive, Single::Everywhere}, "Along X and Y.");
  declare_segments(keys, plane.segments, "Along X and Y. By default 1, or 256 if displaced.");
}

void declare_cube(Keys& keys, Shape& shape) {
  auto& cube = shape.emplace<Cube>();
  keys.add("size", cube.size, Vector{3, 3, positive, Single::Everywhere}, "The length of an edge.");
  declare_segments(keys, cube.segments,
                   "Across and up each face. By default 1, or 128 if displaced; then the larger serves for both.");
}

void declare_sphere(Keys& keys, Shape& shape) {
  auto& sphere = shape.emplace<Sphere>();
  keys.add("radius", sphere.radius, positive, "The radius.");
  declare_segments(keys, sphere.segments,
                   "Around, and from pole to pole. By default [128, 64], or three times that if displaced.");
}

template <bool pointed>
void declare_cylinder(Keys& keys, Shape& shape) {
  auto& cylinder = shape.emplace<Cylinder>();
  cylinder.pointed = pointed;
  keys.add("radius", cylinder.radius, positive, "At the base.");
  keys.add("height", cylinder.height, positive, "Along Y.");
  keys.add("caps", cylinder.caps, Flag(), "Whether the ends are closed.");
  declare_segments(keys, cylinder.segments,
                   "Around, and along Y. By default 128 around, or [384, 128] if displaced.");
}

void declare_torus(Keys& keys, Shape& shape) {
  auto& torus = shape.emplace<Torus>();
  keys.add("radius", torus.radius, positive, "From the centre to the middle of the tube.");
  keys.add("tube", torus.tube, positive, "The tube's radius.");
  declare_segments(keys, torus.segments,
                   "Around the ring and the tube. By default [128, 64], or three times that if displaced.");
}

void declare_teapot(Keys& keys, Shape& shape) {
  declare_segments(keys, shape.emplace<Teapot>().segments,
                   "Across and along each patch. By default 20, or 60 if displaced.");
}

void declare_points(Keys& keys, Shape& shape) {
  auto& sprites = shape.emplace<Sprites>();
  Mesh mesh{.primitive = Primitive::Points};
  std::vector<dvec3> positions;
  keys.require("positions", positions, Vectors<3, double>(), "The sprites' centres.");
  keys.add("size", sprites.size, Number{0, 1e6}, "In pixels.");
  keys.add("round", sprites.round, Flag(), "Cuts each square to a disc.");
  index_in_order(mesh, positions.size());
  sprites.origin = set_positions(mesh, positions);
  sprites.points = std::make_shared<const Mesh>(std::move(mesh));
}

void check_mesh(const Keys& keys, const Mesh& mesh) {
  const std::size_t count = mesh.positions.size();
  for (const auto& [key, given] : {std::pair("uvs", mesh.uvs.size()), std::pair("normals", mesh.normals.size())}) {
    if (given != 0 && given != count)
      keys.fail(key, fmt::format("there are {} of them, but {} positions", given, count));
  }
  if (mesh.indices.size() % 3 != 0) {
    keys.fail("indices", fmt::format("{} corners do not divide into triangles", mesh.indices.size()));
  }
  for (const std::uint32_t index : mesh.indices) {
    if (index >= count)
      keys.fail("indices",
                fmt::format("the index {} is out of range: positions run from 0 to {}", index, count - 1));
  }
}

void declare_mesh(Keys& keys, Shape& shape) {
  Mesh mesh;
  std::vector<dvec3> positions;
  keys.require("positions", positions, Vectors<3, double>(), "The vertices.");
  if (!keys.add("indices", mesh.indices, Triangles(),
                "Anticlockwise triangles, from 0. By default, the positions in threes.")) {
    index_in_order(mesh, positions.size());
  }
  const dvec3 origin = set_positions(mesh, positions);
  keys.add("uvs", mesh.uvs, Vectors<2>(), "One for each position.");
  keys.add("normals", mesh.normals, Vectors<3>(), "One for each position. Without them, faces are flat.");
  if (keys.is_complete()) check_mesh(keys, mesh);
  shape = InlineMesh{std::make_shared<const Mesh>(std::move(mesh)), origin};
}

MaterialPtr read_replacement(const Node& node) {
  const Json::Object* keys = node.members();
  if (keys != nullptr && keys->size() == 1 && node.json().member("color") != nullptr) {
    node.context().reading.warnings.add(
        node.place() +
        R"(: this replaces the whole material with a plain one; to change only its colour, write "adjust" in place of "materials")");
  }
  return read_material(node);
}

template <class Value, Value (*read)(const Node&)>
std::map<std::string, Value> read_by_material(const Node& node) {
  if (node.members() == nullptr) node.fail_expecting("an object of materials, under their names in the model");
  std::map<std::string, Value> by_name;
  for (const JsonMember& member : *node.members()) by_name[member.key] = read(node.child(member));
  return by_name;
}

void declare_model(Keys& keys, Shape& shape) {
  auto& model = shape.emplace<ModelFile>();
  keys.require("path", model.path, Path(), "A glTF, GLB, OBJ, STL or PLY file.");
  keys.add("up", model.up, Choice<UpAxis>{{"y", "z"}}, "The axis that the file takes to be up.");
  keys.add("animation", model.animation, NameOrIndex(),
           "Which of the file's animations follows the time. By default, the first.");
  keys.add("variant", model.variant, Text(), "One of the file's sets of materials, from KHR_materials_variants.");
  keys.add("materials", model.materials,
           Custom<std::map<std::string, MaterialPtr>>{read_by_material<MaterialPtr, read_replacement>,
                                                      [] { return table_form(material_slot.form()); }},
           "Replaces the file's materials of these names, also where the object has a `material`.");
  keys.add("adjust", model.adjust,
           Custom<std::map<std::string, Adjustment>>{
               read_by_material<Adjustment, read_adjustment>,
               [] { return table_form(reference_form("adjustment", "`pbr` keys")); }},
           "Changes these keys of the materials of these names, or of all under `*`. The rest of each stays.");
  keys.add("hide", model.hide, List{Text()},
           "Leaves out the nodes, meshes and materials whose names match these globs.");
  keys.add("lights", model.lights, Flag(), "`false` leaves out the model's own lamps.");
  model.place = keys.place();
}

const Family<Shape> shapes{
    {"shape", "A type name, a model's path, or an object. Every shape is centred on the origin.",
     [](Keys& keys, Shape& shape) {
       keys.add("tangents", shape.tangents, Choice<Tangents>{{"derived", "mikktspace"}},
                "How tangents are made for a mesh that has none: from each triangle's uvs, or as engines and "
                "[bakes](baking.md#from-a-detailed-mesh) have them.");
     }},
    "model",
    {
        {"plane", "In XY, facing +Z, with one upright copy of a texture.", declare_plane},
        {"cube", "One unmirrored copy of a texture on each face, upright on the four sides.", declare_cube},
        {"sphere", "A texture wraps it like a world map, with north at +Y and the texture's centre facing +Z.",
         declare_sphere},
        {"cylinder", "Along Y. A texture goes once around, as on the sphere.", declare_cylinder<false>},
        {"cone", "Along Y, point up. A texture goes once around, as on the sphere.", declare_cylinder<true>},
        {"torus", "Around Z, with u around the ring and v around the tube.", declare_torus},
        {"teapot", "Upright, its spout towards +X, with one copy of a texture on each patch.", declare_teapot},
        {"points", "Sprites that face the camera, each with one upright copy of a texture.", declare_points},
        {"mesh", "Triangles written out in the scene.", declare_mesh},
        {"model", "A model file. The object's `material` replaces the file's own.", declare_model},
    }};

}  // namespace

Shape read_shape(const Node& node) {
  if (node.members() != nullptr && !node.json().member("path"))
    read_type(node, node.json().member("type"), shapes.type_names());
  if (node.text() == nullptr || shapes.has_type(*node.text())) return shapes.read(node);
  Path::refuse_misspelt_name(node, [] { return shapes.type_names(); });
  return shapes.read_as("path", node);
}

void describe_shapes(Catalogue& catalogue) {
  shapes.describe(catalogue, Text::form().schema);
}

}  // namespace texrender
