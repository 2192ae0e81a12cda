// The GLB container and the JSON in it.
#include <tiny_gltf.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "model/gltf.hpp"
#include "model/words.hpp"

namespace texrender::models {
namespace {

using Json = nlohmann::json;

constexpr auto supported_extensions = std::to_array<std::string_view>({"EXT_mesh_gpu_instancing",
                                                                       "EXT_meshopt_compression",
                                                                       "EXT_texture_webp",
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
                                                                       "KHR_texture_basisu",
                                                                       "KHR_texture_transform",
                                                                       "KHR_xmp",
                                                                       "KHR_xmp_json_ld"});

struct Chunks {
  std::optional<ByteView> json;
  std::optional<ByteView> binary;
};

Chunks split_glb(ByteView bytes) {
  if (bytes.size() < 12) throw input_error("truncated: the GLB header is cut short");
  const auto version = load<std::uint32_t>(&bytes[4]);
  const auto length = load<std::uint32_t>(&bytes[8]);
  if (version != 2) throw input_error("GLB version {} is not supported; export it as glTF 2.0", version);
  if (length > bytes.size()) throw input_error("truncated: it has {} of its {} bytes", bytes.size(), length);
  Chunks chunks;
  for (std::size_t at = 12; at + 8 <= length;) {
    const std::size_t size = load<std::uint32_t>(&bytes[at]);
    const std::string_view type = as_text(bytes.subspan(at + 4, 4));
    at += 8;
    if (size > length - at) throw input_error("truncated: a chunk of {} bytes runs past the end", size);
    if (type == "JSON" && !chunks.json) chunks.json = bytes.subspan(at, size);
    if (type.starts_with("BIN") && !chunks.binary) chunks.binary = bytes.subspan(at, size);
    at += size;
  }
  return chunks;
}

/// Writing and converting JSON both recurse, so this comes first.
void check_nesting(std::string_view text) {
  int depth = 0;
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    if (letter == '"') quoted = !quoted;
    if (letter == '\\') ++at;
    if (quoted) continue;
    if ((letter == ']' || letter == '}') && --depth <= 0) return;
    if ((letter == '[' || letter == '{') && ++depth > limits::json_nesting) {
      throw input_error("JSON is nested deeper than the limit of {}", limits::json_nesting);
    }
  }
  if (depth > 0) throw input_error("truncated: the JSON stops before its end");
}

/// tinygltf takes an index written as 1.0 for none at all.
void tidy_numbers(Json& value) {
  if (value.is_structured()) {
    for (Json& child : value) tidy_numbers(child);
  } else if (value.is_number()) {
    const auto number = value.get<double>();
    if (std::abs(number) <= INT32_MAX && number == std::floor(number)) value = static_cast<std::int64_t>(number);
  }
}

Json& list_in(Json& object, const char* key) {
  Json& list = object[key];
  if (list.is_null()) list = Json::array();
  const auto is_object = [](const Json& entry) { return entry.is_object(); };
  if (!list.is_array() || !std::all_of(list.begin(), list.end(), is_object)) {
    throw input_error("\"{}\" must be a list of objects", key);
  }
  return list;
}

void check_version_and_extensions(Json& root, Source& source) {
  if (!root.is_object() || !root["asset"].contains("version"))
    throw input_error("not glTF: it has no asset version");
  const Json& version = root["asset"]["version"];
  const std::string name = version.is_string() ? version.get<std::string>() : version.dump();
  if (!name.starts_with('2')) throw input_error("glTF {} is not supported; export it as glTF 2.0", excerpt(name));
  const Json least = root["asset"].value("minVersion", Json("2.0"));
  const std::string needed = least.is_string() ? least.get<std::string>() : least.dump();
  if (parse_number(needed).value_or(2) > 2)
    throw input_error("its minVersion needs glTF {}, which is not supported; export it as glTF 2.0",
                      excerpt(needed));
  for (const bool required : {true, false}) {
    for (const Json& entry : root[required ? "extensionsRequired" : "extensionsUsed"]) {
      const auto extension = entry.get<std::string>();
      if (std::count(supported_extensions.begin(), supported_extensions.end(), extension) != 0) continue;
      if (required) {
        throw input_error("needs the extension {}, which is not supported; export it without", excerpt(extension));
      }
      source.ignore_extension(extension);
    }
  }
}

/// A faulty camera, for which tinygltf would refuse the file, is a fault only once it is looked through.
ModelCamera camera_in(const Json& written) {
  const auto at = [&](const char* pointer) {
    return written.contains(Json::json_pointer(pointer)) ? written[Json::json_pointer(pointer)] : Json();
  };
  const bool is_orthographic = at("/type") == "orthographic";
  const Json extent = at(is_orthographic ? "/orthographic/ymag" : "/perspective/yfov");
  return {at("/name").is_string() ? at("/name").get<std::string>() : "", "", is_orthographic,
          extent.is_number() ? std::abs(extent.get<double>()) * (is_orthographic ? 2 : 180 / pi) : 0};
}

}  // namespace

/// Returns the JSON without its buffers, images and cameras. tinygltf would read every one whether it is used or
/// not, and cannot read WebP data URIs, names with a plus sign, or the empty buffers that meshopt decodes into.
std::string GltfFile::take_resources(std::string_view text) {
  check_nesting(text);
  Json root = Json::parse(text);
  check_version_and_extensions(root, source_);
  tidy_numbers(root);
  for (const auto& [key, resources] : {std::pair{"buffers", &buffers_}, {"images", &images_}}) {
    for (const Json& entry : list_in(root, key)) {
      const auto whole = [&](const char* name, std::int64_t fallback) {
        return entry.contains(name) && entry[name].is_number_integer() ? entry[name].get<std::int64_t>() : fallback;
      };
      resources->push_back(
          {entry.value("uri", ""), whole("bufferView", -1), std::uint64_t(whole("byteLength", 0))});
    }
    root.erase(key);
  }
  for (const Json& camera : root["cameras"]) cameras_.push_back(camera_in(camera));
  root.erase("cameras");
  // tinygltf also refuses indices with no buffer view, as Draco's are, so they pass through it as an attribute.
  for (Json& mesh : list_in(root, "meshes")) {
    for (Json& primitive : list_in(mesh, "primitives")) {
      if (!primitive["attributes"].is_object()) throw input_error("a primitive has no attributes");
      if (!primitive.contains("indices")) continue;
      if (!primitive["indices"].is_number_integer()) throw input_error("a primitive's indices must be an accessor");
      primitive["attributes"]["indices"] = primitive["indices"];
      primitive.erase("indices");
    }
  }
  return root.dump();
}

GltfFile::GltfFile(Bytes bytes, Source& source)
    : source_(source), bytes_(std::move(bytes)), json_(std::make_unique<tinygltf::Model>()) {
  const Chunks chunks = as_text(bytes_).starts_with("glTF") ? split_glb(bytes_) : Chunks{ByteView(bytes_)};
  if (!chunks.json) throw input_error("the GLB file has no JSON chunk");
  binary_chunk_ = chunks.binary;
  std::string text;
  try {
    text = take_resources(as_text(*chunks.json));
  } catch (const Json::exception& error) {
    const std::string_view message = error.what();
    throw input_error("not valid glTF JSON: {}", excerpt(message.substr(message.find("] ") + 2)));
  }
  if (text.size() > limits::scene_bytes) {
    throw input_error("its JSON, without data URIs, is larger than the limit of {} MB", limits::scene_bytes >> 20);
  }
  tinygltf::TinyGLTF parser;
  parser.SetFsCallbacks({});
  std::string errors;
  std::string warnings;
  if (!parser.LoadASCIIFromString(json_.get(), &errors, &warnings, text.data(), text.size(), "",
                                  tinygltf::NO_REQUIRE)) {
    throw input_error("not valid glTF: {}", excerpt(trimmed(errors)));
  }
}

GltfFile::~GltfFile() = default;

Extension::Extension(const tinygltf::ExtensionMap& members, const std::string& name) : name_(name) {
  const auto found = members.find(name);
  if (found != members.end()) value_ = &found->second;
}

Extension Extension::operator[](const std::string& name) const {
  if (value_ == nullptr) return {};
  if (!value_->IsObject()) throw input_error("{} must be an object", name_);
  return {value_->Get<tinygltf::Value::Object>(), name};
}

double Extension::number(double fallback) const {
  if (value_ == nullptr) return fallback;
  if (!value_->IsNumber()) throw input_error("{} must be a number", name_);
  finite_number(value_->GetNumberAsDouble(), name_);
  return value_->GetNumberAsDouble();
}

std::int64_t Extension::integer(std::int64_t fallback) const {
  if (value_ == nullptr) return fallback;
  if (!value_->IsInt() || value_->GetNumberAsInt() < 0) throw input_error("{} must be a whole number", name_);
  return value_->GetNumberAsInt();
}

std::string Extension::text() const {
  return value_ == nullptr ? "" : value_->Get<std::string>();
}

std::vector<double> Extension::numbers() const {
  std::vector<double> result;
  for (const Extension& entry : items()) result.push_back(entry.number(0));
  return result;
}

std::vector<Extension> Extension::items() const {
  std::vector<Extension> result;
  if (value_ == nullptr) return result;
  for (const tinygltf::Value& value : value_->Get<tinygltf::Value::Array>())
    result.emplace_back(*this).value_ = &value;
  return result;
}

}  // namespace texrender::models
