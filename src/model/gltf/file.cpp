// The GLB container and the JSON in it.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "model/gltf/gltf.hpp"
#include "model/words.hpp"

namespace texrender::models::gltf {
namespace {

/// A file may require these. To read one more, list it here and call `Value::extension` where it applies.
constexpr auto supported_extensions = std::to_array<std::string_view>({"EXT_mesh_gpu_instancing",
                                                                       "EXT_meshopt_compression",
                                                                       "EXT_texture_webp",
                                                                       "FB_ngon_encoding",
                                                                       "KHR_animation_pointer",
                                                                       "KHR_draco_mesh_compression",
                                                                       "KHR_lights_punctual",
                                                                       "KHR_materials_anisotropy",
                                                                       "KHR_materials_clearcoat",
                                                                       "KHR_materials_dispersion",
                                                                       "KHR_materials_emissive_strength",
                                                                       "KHR_materials_ior",
                                                                       "KHR_materials_iridescence",
                                                                       "KHR_materials_pbrSpecularGlossiness",
                                                                       "KHR_materials_sheen",
                                                                       "KHR_materials_specular",
                                                                       "KHR_materials_transmission",
                                                                       "KHR_materials_unlit",
                                                                       "KHR_materials_variants",
                                                                       "KHR_materials_volume",
                                                                       "KHR_mesh_quantization",
                                                                       "KHR_meshopt_compression",
                                                                       "KHR_node_visibility",
                                                                       "KHR_texture_basisu",
                                                                       "KHR_texture_transform",
                                                                       "KHR_xmp",
                                                                       "KHR_xmp_json_ld"});

/// Other walks over the JSON recurse too, and rely on this limit.
void check_nesting(const nlohmann::json& json, int depth = 1) {
  if (!json.is_structured()) return;
  if (depth > limits::json_nesting)
    throw input_error("JSON is nested deeper than the limit of {}", limits::json_nesting);
  for (const nlohmann::json& member : json) check_nesting(member, depth + 1);
}

nlohmann::json parse_json(std::string_view text) {
  try {
    return nlohmann::json::parse(text);
  } catch (const nlohmann::json::exception& error) {
    const auto* syntax = dynamic_cast<const nlohmann::json::parse_error*>(&error);
    if (syntax != nullptr && syntax->byte > text.size())
      throw input_error("truncated: the JSON stops before its end");
    const std::string_view message = error.what();
    throw input_error("not valid glTF JSON: {}", excerpt(message.substr(message.find("] ") + 2)));
  }
}

void check_size_without_data(const nlohmann::json& root) {
  std::size_t size = 0;
  for (const auto& member : root.items()) {
    if (member.key() != "buffers" && member.key() != "images") size += member.value().dump().size();
  }
  if (size > limits::scene_bytes)
    throw input_error("its JSON, without data URIs, is larger than the limit of {} MB", limits::scene_bytes >> 20);
}

void check_version(const nlohmann::json& root) {
  if (!root.contains("asset") || !root["asset"].contains("version"))
    throw input_error("not glTF: it has no asset version");
  const auto spelled = [&](const char* key) {
    const nlohmann::json version = root["asset"].value(key, nlohmann::json("2.0"));
    return version.is_string() ? version.get<std::string>() : version.dump();
  };
  const std::string name = spelled("version");
  if (!name.starts_with('2')) throw input_error("glTF {} is not supported; export it as glTF 2.0", excerpt(name));
  const std::string needed = spelled("minVersion");
  if (parse_number(needed).value_or(2) > 2)
    throw input_error("its minVersion needs glTF {}, which is not supported; export it as glTF 2.0",
                      excerpt(needed));
}

void check_extensions(const Value& root, Source& source) {
  for (const bool required : {true, false}) {
    for (const Value& entry : root[required ? "extensionsRequired" : "extensionsUsed"].members()) {
      const std::string extension(entry.text());
      if (std::ranges::contains(supported_extensions, extension)) continue;
      if (required) {
        throw input_error("needs the extension {}, which is not supported; export it without", excerpt(extension));
      }
      source.ignore_extension(extension);
    }
  }
}

}  // namespace

ByteView File::split_glb(ByteView bytes) {
  if (bytes.size() < 12) throw input_error("truncated: the GLB header is cut short");
  const auto version = load<std::uint32_t>(&bytes[4]);
  const auto length = load<std::uint32_t>(&bytes[8]);
  if (version != 2) throw input_error("GLB version {} is not supported; export it as glTF 2.0", version);
  if (length > bytes.size()) throw input_error("truncated: it has {} of its {} bytes", bytes.size(), length);
  std::optional<ByteView> json_chunk;
  for (std::size_t at = 12; at + 8 <= length;) {
    const std::size_t size = load<std::uint32_t>(&bytes[at]);
    const std::string_view type = as_text(bytes.subspan(at + 4, 4));
    at += 8;
    if (size > length - at) throw input_error("truncated: a chunk of {} bytes runs past the end", size);
    if (type == "JSON" && !json_chunk) json_chunk = bytes.subspan(at, size);
    if (type.starts_with("BIN") && !binary_chunk_) binary_chunk_ = bytes.subspan(at, size);
    at += size;
  }
  return json_chunk ? *json_chunk : throw input_error("the GLB file has no JSON chunk");
}

File::File(Bytes bytes, Source& source) : source_(source), bytes_(std::move(bytes)) {
  const std::string_view text = as_text(as_text(bytes_).starts_with("glTF") ? split_glb(bytes_) : bytes_);
  json_ = std::make_unique<nlohmann::json>(parse_json(text));
  root_ = Value(*json_);
  check_nesting(*json_);
  check_version(*json_);
  check_extensions(root_, source_);
  if (text.size() > limits::scene_bytes) check_size_without_data(*json_);
}

File::~File() = default;

}  // namespace texrender::models::gltf
