#pragma once

#include <map>
#include <memory>

#include "base/error.hpp"
#include "model/rig.hpp"
#include "model/source.hpp"
#include "model/surfaces.hpp"

namespace tinygltf {
class Model;
class Value;
struct Mesh;
struct Primitive;
}  // namespace tinygltf

// What the parts of the glTF loader share.
namespace texrender::models {

/// The item that an index from the file refers to.
template <class Items>
auto& item(Items& items, std::int64_t index, std::string_view kind) {
  if (index < 0 || static_cast<std::size_t>(index) >= items.size()) {
    throw input_error("{} {} is out of range: there are {}", kind, index, items.size());
  }
  return items[index];
}

/// The JSON of an extension, with its types checked. An absent one has no members.
class Extension {
public:
  Extension(const std::map<std::string, tinygltf::Value>& members, const std::string& name);

  explicit operator bool() const { return value_ != nullptr; }
  Extension operator[](const std::string& name) const;
  double number(double fallback) const;
  std::int64_t integer(std::int64_t fallback) const;
  std::string text() const;
  std::vector<double> numbers() const;
  std::vector<Extension> items() const;

private:
  Extension() = default;

  const tinygltf::Value* value_ = nullptr;
  std::string name_;
};

/// A list from the file as a vector; `fallback` if the list is absent.
template <int Size>
glm::vec<Size, double> vector_of(const std::vector<double>& numbers, glm::vec<Size, double> fallback,
                                 std::string_view name) {
  if (numbers.empty()) return fallback;
  if (numbers.size() != Size) throw input_error("{} needs {} numbers, not {}", name, Size, numbers.size());
  for (int i = 0; i < Size; ++i) fallback[i] = numbers[i];
  if (!is_finite(glm::vec<Size, float>(fallback))) throw input_error("{} is too large", name);
  return fallback;
}

inline float finite_number(double number, std::string_view name) {
  return static_cast<float>(vector_of<2>({number, 0}, {}, name).x);
}

/// An array whose elements are known to lie within their buffer.
struct Accessor {
  const std::uint8_t* data = nullptr;
  std::size_t count = 0;
  std::size_t stride = 0;
  int component_type = 0;
  int components = 1;
  bool normalized = false;
  std::shared_ptr<const Bytes> storage;  ///< Holds `data` if no buffer does.

  std::size_t element_size() const;
  /// Writes `components` numbers.
  void read(std::size_t element, float* numbers) const;
  /// Refuses any type but an unsigned scalar.
  std::uint32_t index(std::size_t element) const;
};

/// A parsed file, and checked access to its binary data.
class GltfFile {
public:
  GltfFile(Bytes bytes, Source& source);
  ~GltfFile();

  const tinygltf::Model& json() const { return *json_; }
  Source& source() const { return source_; }
  const std::vector<ModelCamera>& cameras() const { return cameras_; }

  /// With its shape and type checked, but no data.
  Accessor describe(int accessor) const;
  const Accessor& accessor(int index);
  ByteView view(std::int64_t index);
  /// Nothing if it is missing, which is reported.
  const std::optional<ImageFile>& image(std::int64_t index);

private:
  /// Where a buffer or an image is.
  struct Resource {
    std::string uri;
    std::int64_t view = -1;
    std::uint64_t length = 0;
  };

  std::string take_resources(std::string_view text);
  ByteView buffer(std::int64_t index);
  ByteView decompress(const Extension& meshopt);
  Accessor load_accessor(int index);
  std::optional<ImageFile> load_image(std::int64_t index);

  Source& source_;
  Bytes bytes_;
  std::optional<ByteView> binary_chunk_;
  std::unique_ptr<tinygltf::Model> json_;
  std::vector<Resource> buffers_;
  std::vector<Resource> images_;
  std::vector<ModelCamera> cameras_;
  std::vector<Bytes> storage_;
  std::map<std::string, ByteView> contents_by_path_;
  std::map<std::int64_t, ByteView> loaded_buffers_;
  std::map<std::int64_t, ByteView> decompressed_views_;
  std::map<int, Accessor> loaded_accessors_;
  std::map<std::int64_t, std::optional<ImageFile>> loaded_images_;
};

/// A primitive's indices, under the name "indices", and its attributes.
using Accessors = std::map<std::string, Accessor>;

/// Replaces those of `accessors` that the Draco data holds.
void decode_draco(GltfFile& file, const Extension& draco, bool is_strip, Accessors& accessors);

class GltfMaterials {
public:
  explicit GltfMaterials(GltfFile& file) : file_(file) {}

  /// An index of -1 is glTF's default material.
  NamedMaterial get(std::int64_t index, const Mesh& mesh);

private:
  GltfFile& file_;
  std::map<std::pair<std::int64_t, MeshTraits>, MaterialPtr> made_;
};

class GltfMeshes {
public:
  explicit GltfMeshes(GltfFile& file) : file_(file), materials_(file) {}

  /// The triangles, lines and points that it claims, found without reading any.
  std::uint64_t count_elements(const tinygltf::Mesh& mesh) const;
  std::vector<Piece> read(const tinygltf::Mesh& mesh);

private:
  std::optional<Piece> read(const tinygltf::Primitive& primitive);
  std::vector<std::uint32_t> renumber(std::vector<std::uint32_t>& indices, std::size_t vertex_count);

  GltfFile& file_;
  GltfMaterials materials_;
  std::vector<std::uint32_t> new_numbers_;  ///< Scratch for `renumber`, all zero between calls.
};

}  // namespace texrender::models
