#pragma once

#include <map>
#include <memory>

#include "model/gltf/value.hpp"
#include "model/rig.hpp"
#include "model/source.hpp"
#include "model/surfaces.hpp"

// What the parts of the glTF loader share.
namespace texrender::models::gltf {

enum class ComponentType { Unknown, Byte = 5120, UnsignedByte, Short, UnsignedShort, UnsignedInt = 5125, Float };

/// An array whose elements are known to lie within their buffer.
struct Accessor {
  const std::uint8_t* data = nullptr;
  std::size_t count = 0;
  std::size_t stride = 0;
  ComponentType component_type = ComponentType::Unknown;
  int components = 1;
  bool normalized = false;
  std::shared_ptr<const Bytes> storage;  ///< Holds `data` if no buffer does.

  std::size_t element_size() const;
  /// Writes `components` numbers.
  void read(std::size_t element, float* numbers) const;
  /// Refuses any type but an unsigned scalar.
  std::uint32_t index(std::size_t element) const;
};

/// What materials are read from.
struct MaterialSource {
  Value root;
  Source& source;
  std::function<std::optional<ImageFile>(const Value& index)> image;
};

/// A parsed file, and checked access to its binary data.
class File {
public:
  File(Bytes bytes, Source& source);
  ~File();

  const Value& root() const { return root_; }
  const nlohmann::json& json() const { return *json_; }
  Source& source() const { return source_; }
  MaterialSource material_source() {
    return {root_, source_, [this](const Value& index) { return image(index); }};
  }

  // Each of these takes the place in the JSON that holds the index.
  /// With its shape and type checked, but no data.
  Accessor describe(const Value& index) const;
  const Accessor& accessor(const Value& index);
  ByteView view(const Value& index);
  /// Nothing if it is missing, which is reported.
  const std::optional<ImageFile>& image(const Value& index);

private:
  /// Keeps the binary chunk, and returns the JSON chunk.
  ByteView split_glb(ByteView bytes);
  ByteView buffer(const Value& index);
  ByteView decompress(const Value& meshopt);
  Accessor load_accessor(const Value& written, Accessor accessor);

  Source& source_;
  Bytes bytes_;
  std::optional<ByteView> binary_chunk_;
  std::unique_ptr<nlohmann::json> json_;
  Value root_;
  std::vector<Bytes> storage_;
  std::map<std::string, ByteView> contents_by_path_;
  std::map<int, ByteView> loaded_buffers_;
  std::map<int, ByteView> decompressed_views_;
  std::map<int, Accessor> loaded_accessors_;
  std::map<int, std::optional<ImageFile>> loaded_images_;
};

/// A primitive's indices, under the name "indices", and its attributes.
using Accessors = std::map<std::string, Accessor>;

/// Replaces those of `accessors` that the Draco data holds.
void decode_draco(File& file, const Value& draco, bool is_strip, Accessors& accessors);

/// An absent `written` is glTF's default material.
MaterialPtr read_material(const MaterialSource& file, const Value& written, const MeshTraits& traits);
std::vector<Light> read_lights(const Value& root);
ModelCamera read_camera(const Value& written);

/// Aims the track as a pointer of KHR_animation_pointer says. False if that leads to nothing that we show.
bool aim_track(const File& file, const Rig& rig, const std::string& pointer, Track& track);
/// Lets the rig read its materials, lights and cameras again with the values of its tracks. `cameras` holds the
/// index in the file of each of the rig's.
void keep_animated_json(File& file, Rig& rig, const std::vector<int>& cameras);

/// Reads the meshes that the rig's nodes show, and gives those nodes their morph weights.
void read_shapes(File& file, Rig& rig);

}  // namespace texrender::models::gltf
