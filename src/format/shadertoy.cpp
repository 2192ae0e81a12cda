// The JSON that Shadertoy's export and its API give, as the keys of a `glsl` texture.
#include <algorithm>

#include "base/error.hpp"
#include "base/path.hpp"
#include "format/format.hpp"
#include "format/vocabulary.hpp"

namespace texrender {
namespace {

/// The one shader, or the first of a list.
const Json* passes_in(const Json& json) {
  if (const auto* list = json.as<Json::Array>()) return list->empty() ? nullptr : passes_in(list->front());
  for (const char* wrapper : {"shader", "shaders"}) {
    if (const JsonMember* inner = json.member(wrapper)) return passes_in(inner->value);
  }
  const JsonMember* passes = json.member("renderpass");
  return passes != nullptr && passes->value.as<Json::Array>() != nullptr ? &passes->value : nullptr;
}

/// The first of `keys` that the object has, as text. The export and the API name them differently.
std::string word_in(const Json& json, std::initializer_list<const char*> keys) {
  for (const char* key : keys) {
    if (const JsonMember* member = json.member(key))
      return member->value.as<std::string>() != nullptr ? *member->value.as<std::string>() : member->value.text();
  }
  return {};
}

Json::Array list_in(const Json& json, const char* key) {
  const JsonMember* member = json.member(key);
  const auto* list = member != nullptr ? member->value.as<Json::Array>() : nullptr;
  return list != nullptr ? *list : Json::Array();
}

/// What `over` has takes the place of what `under` has, key by key.
void lay_over(Json& under, const Json& over) {
  auto* members = std::get_if<Json::Object>(&under.value);
  if (members == nullptr || over.as<Json::Object>() == nullptr || over.member("buffer") != nullptr ||
      over.member("path") != nullptr) {
    under = over;
    return;
  }
  for (const JsonMember& member : *over.as<Json::Object>()) {
    const auto old = std::ranges::find(*members, member.key, &JsonMember::key);
    old != members->end() ? lay_over(old->value, member.value) : members->push_back(member);
  }
}

class ShadertoyExport {
public:
  ShadertoyExport(const Json::Array& passes, const Node& path)
      : passes_(passes), path_(path), folder_(folder_of(real_path(Path::read(path)))) {}

  Json keys() const {
    Json::Object image;
    Json::Object rest;
    std::map<std::string, Json::Object> buffers;
    for (const Json& pass : passes_) {
      const std::string type = word_in(pass, {"type"});
      if (type == "image") {
        image = keys_of(pass);
      } else if (type == "buffer") {
        buffers[name_of(pass)] = keys_of(pass);
      } else if (type == "common") {
        rest.push_back(member("common", word_in(pass, {"code"})));
      } else {
        path_.context().reading.warnings.add(fmt::format(
            "{}: its {} pass is left out, since texrender has none such", *path_.text(), excerpt(type)));
      }
    }
    if (image.empty()) path_.fail(R"(this export of Shadertoy has no pass of the type "image")");
    Json::Object in_order;
    for (const auto& [name, buffer] : buffers) in_order.push_back(member(name, buffer));
    if (!buffers.empty()) rest.push_back(member("buffers", in_order));
    image.insert(image.end(), rest.begin(), rest.end());
    return {image, path_.json().offset};
  }

private:
  JsonMember member(const std::string& key, Json::Value value) const {
    return {key, path_.json().offset, {std::move(value), path_.json().offset}};
  }

  /// "Buffer A" and "Buf A" are both "A".
  static std::string name_of(const Json& pass) {
    const std::string name = word_in(pass, {"name"});
    return name.substr(name.find_last_of(' ') + 1);
  }

  Json::Object keys_of(const Json& pass) const {
    Json::Object inputs;
    for (const Json& input : list_in(pass, "inputs")) {
      const Json::Object texture = texture_for(input);
      if (!texture.empty()) inputs.push_back(member("iChannel" + word_in(input, {"channel"}), texture));
    }
    return {member("code", word_in(pass, {"code"})), member("inputs", inputs)};
  }

  /// Empty for an input that we lack, so that the user is asked for a texture if the code reads it.
  Json::Object texture_for(const Json& input) const {
    const std::string type = word_in(input, {"type", "ctype"});
    const auto writes_it = [&](const Json& pass) {
      return word_in(pass, {"type"}) == "buffer" &&
             std::ranges::any_of(list_in(pass, "outputs"), [&](const Json& output) {
               return word_in(output, {"id"}) == word_in(input, {"id"});
             });
    };
    const auto writer = std::ranges::find_if(passes_, writes_it);
    if (type == "keyboard" || (type == "buffer" && writer == passes_.end()))
      return {member("type", "color"), member("color", "transparent")};
    const JsonMember* sampler = input.member("sampler");
    const auto setting = [&](const char* key) { return sampler != nullptr ? word_in(sampler->value, {key}) : ""; };
    Json::Object keys{member("wrap", setting("wrap") == "repeat" ? "repeat" : "clamp"),
                      setting("filter") == "mipmap"
                          ? member("min_filter", "linear_mipmap_linear")
                          : member("filter", setting("filter") == "nearest" ? "nearest" : "linear")};
    if (type == "buffer") {
      keys.push_back(member("buffer", name_of(*writer)));
      return keys;
    }
    const std::string address = word_in(input, {"filepath", "src"});
    for (const std::string& path : {folder_ + "/" + address, path_in(folder_, file_name_of(address))}) {
      if (type != "texture" || path_.context().reading.files.stamp(path).kind != FileStamp::Kind::File) continue;
      keys.insert(keys.end(), {member("path", path), member("flip_y", setting("vflip") == "false")});
      if (setting("srgb") == "true") keys.push_back(member("color_space", "srgb"));
      return keys;
    }
    return {};
  }

  const Json::Array& passes_;
  const Node& path_;
  std::string folder_;
};

}  // namespace

bool is_shadertoy_export(const Json& json) {
  return passes_in(json) != nullptr;
}

std::optional<Json> with_shadertoy_export(const Node& node) {
  const JsonMember* path = node.json().member("path");
  if (path == nullptr || !equal_ignoring_case(word_in(node.json(), {"type"}), "glsl") ||
      extension_of(word_in(node.json(), {"path"})) != ".json")
    return std::nullopt;
  const Node place = node.child(*path);
  const Document file = load_document(Path::read(place), node.context().reading.files);
  const Json* passes = passes_in(file.root);
  if (passes == nullptr) place.fail(R"(this JSON is no export of Shadertoy, since it has no "renderpass")");
  Json keys = ShadertoyExport(*passes->as<Json::Array>(), place).keys();
  Json::Object own = *node.members();
  std::erase_if(own, [&](const JsonMember& member) { return member.key == path->key; });
  lay_over(keys, {own});
  return keys;
}

}  // namespace texrender
