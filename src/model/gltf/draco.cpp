#include <draco/compression/decode.h>
#include <draco/core/varint_decoding.h>
#include <draco/metadata/metadata_decoder.h>

#include <cstring>

#include "model/gltf/gltf.hpp"

namespace texrender::models::gltf {
namespace {

Error corrupt() {
  return input_error("its Draco data is corrupt or truncated");
}

/// Not one of the enumerators if glTF has no such type.
ComponentType component_type_of(draco::DataType type) {
  switch (type) {
    case draco::DT_INT8: return ComponentType::Byte;
    case draco::DT_UINT8: return ComponentType::UnsignedByte;
    case draco::DT_INT16: return ComponentType::Short;
    case draco::DT_UINT16: return ComponentType::UnsignedShort;
    case draco::DT_UINT32: return ComponentType::UnsignedInt;
    case draco::DT_FLOAT32: return ComponentType::Float;
    default: return ComponentType::Unknown;
  }
}

/// Draco allocates for the counts in its header before it knows that they are true.
void check_header(draco::DecoderBuffer buffer, std::uint64_t claimed_corners, Source& source) {
  draco::DracoHeader header{};
  if (!buffer.Decode(&header.draco_string) || !buffer.Decode(&header.version_major) ||
      !buffer.Decode(&header.version_minor) || !buffer.Decode(&header.encoder_type) ||
      !buffer.Decode(&header.encoder_method) || !buffer.Decode(&header.flags)) {
    throw corrupt();
  }
  if (header.version_major != 2 || header.version_minor != 2 || header.encoder_type != draco::TRIANGULAR_MESH) {
    throw input_error("its Draco data is not a triangle mesh of version 2.2, as glTF requires");
  }
  draco::GeometryMetadata metadata;
  if ((header.flags & METADATA_FLAG_MASK) != 0 &&
      !draco::MetadataDecoder().DecodeGeometryMetadata(&buffer, &metadata)) {
    throw corrupt();
  }
  const bool edgebreaker = header.encoder_method == draco::MESH_EDGEBREAKER_ENCODING;
  std::uint8_t traversal = 0;
  std::uint32_t faces = 0;
  std::uint32_t vertices = 0;
  if ((edgebreaker && !buffer.Decode(&traversal)) ||
      !draco::DecodeVarint(edgebreaker ? &vertices : &faces, &buffer) ||
      !draco::DecodeVarint(edgebreaker ? &faces : &vertices, &buffer)) {
    throw corrupt();
  }
  if (3ULL * faces > claimed_corners) throw input_error("its Draco data has more triangles than its accessors say");
  check_vertex_count(vertices);
  source.spend(3ULL * faces + vertices, 16);
}

Accessor stored(Accessor accessor, Bytes bytes) {
  accessor.stride = accessor.element_size();
  accessor.count = bytes.size() / accessor.stride;
  accessor.storage = std::make_shared<Bytes>(std::move(bytes));
  accessor.data = accessor.storage->data();
  return accessor;
}

}  // namespace

void decode_draco(File& file, const Value& draco, bool is_strip, Accessors& accessors) {
  const ByteView packed = file.view(draco["bufferView"]);
  draco::DecoderBuffer buffer;
  buffer.Init(as_text(packed).data(), packed.size());
  const std::uint64_t count = accessors.at(accessors.contains("indices") ? "indices" : "POSITION").count;
  check_header(buffer, is_strip ? 3 * count : count, file.source());
  auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
  if (!decoded.ok()) throw corrupt();
  const draco::Mesh& mesh = *decoded.value();

  const Value ids = draco["attributes"];
  for (auto& [name, accessor] : accessors) {
    const int id = ids[name].integer(-1);
    if (id < 0) continue;
    const draco::PointAttribute* attribute = mesh.GetAttributeByUniqueId(id);
    if (attribute == nullptr || attribute->num_components() != accessor.components) {
      throw input_error("its Draco data does not hold {} as the accessor describes it", excerpt(name));
    }
    accessor.component_type = component_type_of(attribute->data_type());
    const std::size_t size = accessor.element_size();
    file.source().spend(mesh.num_points(), size);
    Bytes bytes(mesh.num_points() * size);
    for (draco::PointIndex point(0); point < mesh.num_points(); ++point) {
      const draco::AttributeValueIndex value = attribute->mapped_index(point);
      if (value >= attribute->size()) throw corrupt();
      std::memcpy(&bytes[point.value() * size], attribute->GetAddress(value), size);
    }
    accessor = stored(accessor, std::move(bytes));
  }

  constexpr std::size_t face_size = 3 * sizeof(std::uint32_t);
  Bytes indices(mesh.num_faces() * face_size);
  for (draco::FaceIndex face(0); face < mesh.num_faces(); ++face) {
    const draco::Mesh::Face& points = mesh.face(face);
    const std::array corners{points[0].value(), points[1].value(), points[2].value()};
    std::memcpy(&indices[face.value() * face_size], corners.data(), face_size);
  }
  accessors["indices"] = stored({.component_type = ComponentType::UnsignedInt}, std::move(indices));
}

}  // namespace texrender::models::gltf
