#include "model/mtl.hpp"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>

#include "base/path.hpp"
#include "base/text.hpp"
#include "model/mesh_import.hpp"
#include "model/surfaces.hpp"
#include "model/words.hpp"

namespace texrender::models {
namespace {

/// How high white stands in a bump map at `-bm 1`, as a fraction of the model's size.
constexpr float bump_height = 0.003F;

/// Removes up to `most` numbers from the front of `text`, but never its last word if that is to be a file name.
std::vector<float> take_numbers(std::string_view& text, std::size_t most, bool name_follows) {
  std::vector<float> numbers;
  while (numbers.size() < most) {
    std::string_view rest = text;
    const std::optional<float> number = number_from(take_word(rest));
    if (!number || (name_follows && trimmed(rest).empty())) break;
    numbers.push_back(*number);
    text = rest;
  }
  return numbers;
}

/// A map statement: options, and then a file name that may hold spaces.
struct MapStatement {
  explicit MapStatement(std::string_view text) {
    while (take_option(text)) {
    }
    text = trimmed(text);
    if (text.size() > 2 && text.front() == '"' && text.back() == '"') text = text.substr(1, text.size() - 2);
    name = text;
  }

  bool take_option(std::string_view& text) {
    std::string_view rest = text;
    const std::string option = lower_case(take_word(rest));
    if (option == "-s" || option == "-o" || option == "-t") {
      const std::vector<float> numbers = take_numbers(rest, 3, true);
      vec3 value(option == "-s" ? 1 : 0);
      for (std::size_t i = 0; i < std::min<std::size_t>(numbers.size(), 2); ++i) value[i] = numbers[i];
      if (option == "-s" && value != vec3(1)) mapping.scale = value;
      if (option == "-o" && value != vec3(0)) mapping.offset = value;
    } else if (option == "-mm") {
      take_numbers(rest, 2, true);
    } else if (option == "-bm") {
      multiplier = number_from(take_word(rest)).value_or(1);
    } else if (option == "-clamp") {
      clamp = equal_ignoring_case(take_word(rest), "on");
    } else if (option == "-imfchan") {
      const std::size_t place = std::string_view("rgbm").find(lower_case(take_word(rest)));
      if (place != std::string_view::npos) channel = static_cast<Channel>(place);
    } else if (option == "-blendu" || option == "-blendv" || option == "-boost" || option == "-cc" ||
               option == "-texres" || option == "-type" || option == "-colorspace") {
      take_word(rest);
    } else {
      return false;
    }
    text = rest;
    return true;
  }

  /// Blender and others put normal maps under `map_bump`, and only the name tells.
  bool is_named_as_normal_map() const {
    const std::string stem = lower_case(stem_of(resolve_path("", without_comment(name))));
    const auto has = [&](std::string_view part) { return stem.contains(part); };
    return has("normal") || has("nrm") || has("_nor_") || has("_ddn") || stem.ends_with("_n") ||
           stem.ends_with("_nor") || stem.ends_with("_norm");
  }

  std::string name;
  Mapping mapping;
  float multiplier = 1;
  bool clamp = false;
  std::optional<Channel> channel;
};

struct MtlReader {
  Source& source;
  const std::string& folder;
  const std::map<std::string, std::string>& statements;
  std::optional<double> blender;  ///< The version that wrote it.

  /// From 2.80 on, Blender writes the values of its Principled BSDF under the old keywords.
  bool is_principled() const { return blender >= 2.8; }

  std::string_view statement(const std::string& keyword) const {
    const auto found = statements.find(keyword);
    return found == statements.end() ? std::string_view() : found->second;
  }

  /// One number stands for three.
  std::optional<vec3> color(const std::string& keyword) const {
    std::string_view text = statement(keyword);
    const std::vector<float> numbers = take_numbers(text, 3, false);
    if (numbers.empty()) return std::nullopt;
    return glm::max(numbers.size() == 3 ? vec3(numbers[0], numbers[1], numbers[2]) : vec3(numbers[0]), 0.0F);
  }

  std::optional<float> number(const std::string& keyword) const {
    const std::optional<vec3> value = color(keyword);
    return value ? std::optional(value->x) : std::nullopt;
  }

  TexturePtr image(const MapStatement& map) const {
    std::optional<Texture> texture = map.name.empty() ? std::nullopt : find_texture(source, folder, map.name);
    if (!texture) return nullptr;
    Sampling& sampling = std::get<ImageTexture>(texture->kind).sampling;
    if (map.clamp) sampling.wrap = {Wrap::Clamp, Wrap::Clamp};
    if (map.channel == Channel::Alpha) sampling.format = PixelFormat::Rgba;
    texture->mapping = map.mapping;
    texture->channel = map.channel;
    return std::make_shared<Texture>(std::move(*texture));
  }

  /// A colour times its map. Exporters write black for a colour that a map replaces.
  TexturePtr tinted(const std::string& keyword, const TexturePtr& fallback) const {
    MapStatement statement_of_map(statement("map_" + keyword));
    statement_of_map.channel.reset();
    TexturePtr map = image(statement_of_map);
    const std::optional<vec3> tint = color(keyword);
    if (!tint || (*tint == vec3(0) && !statement_of_map.name.empty())) return map ? map : fallback;
    if (map && is_principled()) return map;
    // Without the map that says what glows, all would.
    if (!map && !statement_of_map.name.empty() && keyword == "ke") return fallback;
    return scaled({vec4(glm::min(*tint, 100.0F), 1), blender.has_value()}, map);
  }

  TexturePtr map_or(const std::string& keyword, const std::string& blenders, float fallback) const {
    const TexturePtr map =
        image(MapStatement(statement(is_principled() && !statements.contains(keyword) ? blenders : keyword)));
    return map ? map : constant_texture(grey(std::min(fallback, 1.0F)));
  }

  TexturePtr opacity() const {
    // Tr is 1 - d, but MeshLab writes "Tr 1" for opaque, and nobody means a material to be invisible.
    const float transparency = number("tr").value_or(0);
    const float level = std::min(number("d").value_or(transparency < 1 ? 1 - transparency : 1), 1.0F);
    MapStatement map(statement("map_d"));
    if (!map.channel && without_comment(map.name) == without_comment(MapStatement(statement("map_kd")).name))
      map.channel = Channel::Alpha;
    const TexturePtr mask = image(map);
    return scaled(grey(mask && level == 0 ? 1 : level), mask);
  }

  PbrSurface surface() const {
    float roughness = 0.5F;
    float metallic = 0;
    if (const std::optional<float> exponent = number("ns")) {
      // Walter et al. (2007): a Phong exponent n matches a squared roughness of sqrt(2 / (n + 2)).
      roughness = is_principled() ? std::max(1 - std::sqrt(*exponent / (blender < 3 ? 900.0F : 1000.0F)), 0.0F)
                                  : std::pow(2 / (*exponent + 2), 0.25F);
    }
    // Ka is 1 in a material that is no metal, so `illum` has to tell.
    const float model = number("illum").value_or(2);
    if (is_principled() && (model == 3 || model == 6 || (model == 1 && number("ka") != 1)))
      metallic = number("ka").value_or(0);
    PbrSurface pbr{.metallic = map_or("map_pm", "map_refl", number("pm").value_or(metallic)),
                   .roughness = map_or("map_pr", "map_ns", number("pr").value_or(roughness))};
    if (is_principled()) pbr.specular = constant_texture(grey(std::min(2 * number("ks").value_or(0.5F), 1.0F)));
    return pbr;
  }

  Material read(float model_size) const {
    Material material = plain_material(false);
    material.color = tinted("kd", material.color);
    material.emissive = tinted("ke", material.emissive);
    material.opacity = opacity();
    material.surface = surface();

    for (const std::string keyword : {"bump", "map_bump", "map_kn", "norm"}) {
      const MapStatement map(statement(keyword));
      const TexturePtr texture = image(map);
      if (!texture) continue;
      if (!keyword.ends_with("bump") || is_principled() || map.is_named_as_normal_map()) {
        material.normal = NormalMap{texture, map.multiplier};
      } else {
        material.bump = Relief{texture, map.multiplier * bump_height * model_size};
      }
    }
    return material;
  }
};

/// What is wrong with a statement; empty if it is read, or can have no effect here.
std::string_view fault_of(const std::string& keyword, std::string_view rest, bool is_principled) {
  static const std::set<std::string> colors{"kd", "ke", "d", "tr", "ns", "pr", "pm"};
  static const std::set<std::string> others{"",          "ka",       "ks",     "ni",     "tf",    "illum",
                                            "sharpness", "map_ka",   "map_kd", "map_ke", "map_d", "map_pr",
                                            "map_pm",    "map_bump", "bump",   "map_kn", "norm",  "pcr"};
  if (keyword.starts_with('#') || others.contains(keyword) ||
      (is_principled && (keyword == "map_ns" || keyword == "map_refl")))
    return {};
  const std::vector<float> numbers = take_numbers(rest, 3, false);
  const bool is_whole =
      (numbers.size() == 1 || numbers.size() == 3) && (trimmed(rest).empty() || trimmed(rest)[0] == '#');
  if (colors.contains(keyword))
    return is_whole || numbers.size() == 3 ? "" : "is not understood: it needs one number, or three";
  return is_whole && std::ranges::max(numbers) == 0 ? "" : "is not understood, and is left out";
}

}  // namespace

std::optional<double> blender_version(std::string_view file) {
  std::string_view line = take_line(file);
  if (take_word(line) != "#" || take_word(line) != "Blender") return std::nullopt;
  const std::vector<std::string> parts = split(replace_all(std::string(take_word(line)), "v", ""), '.');
  return parts.size() < 2 ? HUGE_VAL : parse_number(parts[0] + "." + parts[1]).value_or(HUGE_VAL);
}

bool MaterialLibrary::add_file(const std::string& name) {
  const std::optional<std::string> path = source_.locate(folder_of(source_.path()), name);
  if (!path) return false;
  if (!paths_.insert(real_path(*path)).second) return true;
  const Bytes bytes = as_narrow_text(source_.read(*path));
  std::string_view text = as_text(bytes);
  std::optional<double> blender = blender_version(text);
  if (blender == HUGE_VAL && blender_) blender = blender_;
  Definition* definition = nullptr;
  while (!text.empty()) {
    std::string_view line = take_line(text);
    const std::string keyword = lower_case(take_word(line));
    if (keyword == "newmtl") {
      definition = &(definitions_[std::string(trimmed(line))] = {folder_of(*path), blender});
      continue;
    }
    std::string_view fault = fault_of(keyword, line, blender >= 2.8);
    if (definition == nullptr && !keyword.empty() && keyword[0] != '#')
      fault = "comes before any newmtl, and is left out";
    if (!fault.empty()) source_.warn_of_line(as_text(bytes), line, fault, *path);
    if (definition != nullptr) definition->statements[keyword] = trimmed(line);
  }
  return true;
}

std::optional<Material> MaterialLibrary::find(const std::string& name) const {
  auto found = definitions_.find(name);
  if (found == definitions_.end()) found = definitions_.find(std::string(without_comment(name)));
  if (found == definitions_.end()) {
    found = definitions_.lower_bound(name + " #");
    if (found != definitions_.end() && without_comment(found->first) != name) return std::nullopt;
  }
  if (found == definitions_.end()) return std::nullopt;
  return MtlReader{source_, found->second.folder, found->second.statements, found->second.blender}.read(
      model_size_);
}

}  // namespace texrender::models
