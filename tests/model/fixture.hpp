#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <map>

#include "base/error.hpp"
#include "model/model.hpp"
#include "support/files.hpp"

namespace texrender::testing {

template <class Number>
std::string packed(const std::vector<Number>& numbers) {
  return {reinterpret_cast<const char*>(numbers.data()), numbers.size() * sizeof(Number)};
}

template <class Vector>
void expect_near(const Vector& actual, const std::type_identity_t<Vector>& expected, double tolerance = 1e-5) {
  for (int i = 0; i < Vector::length(); ++i) EXPECT_NEAR(actual[i], expected[i], tolerance) << "component " << i;
}

/// An attribute's value at each corner, which does not depend on how vertices are numbered.
template <class Value>
std::vector<Value> by_corner(const Mesh& mesh, const std::vector<Value>& values) {
  std::vector<Value> result;
  result.reserve(mesh.indices.size());
  for (const std::uint32_t index : mesh.indices) result.push_back(values.at(index));
  return result;
}

inline std::vector<vec3> corners_of(const ModelPart& part) {
  std::vector<vec3> corners = by_corner(*part.mesh, part.mesh->positions);
  for (vec3& corner : corners) corner = part.model_from_mesh * dvec4(corner, 1);
  return corners;
}

inline const vec4& constant_of(const TexturePtr& texture) {
  return std::get<Color>(texture->kind).rgba;
}
inline const std::vector<TexturePtr>& factors_of(const TexturePtr& texture) {
  return std::get<ArithmeticTexture>(texture->kind).inputs;
}
inline const Sampling& sampling_of(const TexturePtr& texture) {
  return std::get<ImageTexture>(texture->kind).sampling;
}
inline const ImageFile& file_of(const TexturePtr& texture) {
  return std::get<ImageFile>(std::get<ImageTexture>(texture->kind).source);
}

class ModelTest : public ::testing::Test {
protected:
  std::shared_ptr<const Model> load(const std::string& name, const std::string& contents,
                                    const std::string& root = {}) {
    FileReader files(root);
    return load_model(folder.write(name, contents), files);
  }

  ModelPart only_part(const std::string& name, const std::string& contents) {
    const Pose pose = load(name, contents)->pose({}, "");
    EXPECT_EQ(pose.parts.size(), 1);
    return pose.parts.at(0);
  }

  void expect_refusal(const std::string& name, const std::string& contents, const std::string& cause) {
    const std::string message = refusal_of([&] { load(name, contents)->pose({}, ""); });
    EXPECT_TRUE(message.starts_with(folder.path(name) + ": ")) << message;
    EXPECT_CONTAINS(message, cause);
  }

  TemporaryFolder folder;
  const std::vector<vec3> triangle{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}};
};

/// Builds a glTF file. It starts as one node that shows one triangle, which is accessor 0.
class GltfTest : public ModelTest {
protected:
  GltfTest() { add("VEC3", 3, packed(triangle)); }

  static void extend(std::string& list, const std::string& entry) { list += (list.empty() ? "" : ",") + entry; }

  int add_view(const std::string& bytes, const std::string& more = {}) {
    extend(lists["bufferViews"],
           fmt::format(R"({{"buffer":0,"byteOffset":{},"byteLength":{}{}}})", binary.size(), bytes.size(), more));
    binary += bytes + std::string(-bytes.size() % 4, '\0');
    return view_count++;
  }

  void add_accessor(const std::string& type, std::int64_t count, int component_type, const std::string& more = {}) {
    extend(lists["accessors"],
           fmt::format(R"({{"type":"{}","count":{},"componentType":{}{}}})", type, count, component_type, more));
  }

  void add(const std::string& type, int count, const std::string& bytes, int component_type = 5126,
           const std::string& more = {}) {
    add_accessor(type, count, component_type, fmt::format(R"(,"bufferView":{}{})", add_view(bytes), more));
  }

  void set_primitive(const std::string& text) { lists["meshes"] = R"({"primitives":[{)" + text + "}]}"; }

  std::string json(const std::string& buffer_members = {}) const {
    std::string text =
        fmt::format(R"({{"asset":{{"version":"2.0"}},"buffers":[{{"byteLength":{}{}}},{{"byteLength":9}}]{})",
                    binary.size(), buffer_members, members);
    for (const auto& [name, list] : lists) text += fmt::format(R"(,"{}":[{}])", name, list);
    return text + "}";
  }

  std::string glb() const {
    const auto word = [](std::size_t number) {
      return packed<std::uint32_t>({static_cast<std::uint32_t>(number)});
    };
    std::string text = json();
    text.append(-text.size() % 4, ' ');
    const std::string chunks = word(text.size()) + "JSON" + text + word(binary.size()) + "BIN" + '\0' + binary;
    return "glTF" + word(2) + word(12 + chunks.size()) + chunks;
  }

  std::shared_ptr<const Model> model() { return load("a.glb", glb()); }
  ModelPart part() { return only_part("a.glb", glb()); }
  std::vector<vec3> corners_at(double time) { return corners_of(model()->pose(time, "").parts.at(0)); }
  void expect_refused(const std::string& cause) { expect_refusal("a.glb", glb(), cause); }

  std::map<std::string, std::string> lists{{"nodes", R"({"mesh":0})"},
                                           {"meshes", R"({"primitives":[{"attributes":{"POSITION":0}}]})"}};
  std::string members;  ///< Others of the root object, each after a comma.
  std::string binary;
  int view_count = 0;
};

}  // namespace texrender::testing
