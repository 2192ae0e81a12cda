// KHR_animation_pointer. A node's properties are played as any other track's. For the rest, the values are put into
// a copy of the JSON, which is then read again.
#include <nlohmann/json.hpp>

#include "base/text.hpp"
#include "model/gltf/gltf.hpp"

namespace texrender::models::gltf {
namespace {

constexpr std::string_view lights_pointer = "/extensions/KHR_lights_punctual/lights/";

/// The index that the pointer has after `list`, if it is one of `count` and more follows; else -1.
int index_after(std::string_view list, std::string_view pointer, std::size_t count) {
  const std::size_t end = pointer.find('/', list.size());
  if (!pointer.starts_with(list) || end == std::string::npos) return -1;
  const double index = parse_number(pointer.substr(list.size(), end - list.size())).value_or(-1);
  return index >= 0 && index < static_cast<double>(count) ? static_cast<int>(index) : -1;
}

/// Refuses a pointer that runs through a number or a list.
void put(nlohmann::json& root, const std::string& pointer, const std::vector<double>& value) {
  nlohmann::json* place = &root;
  for (const std::string& key : split(pointer.substr(1), '/')) {
    const double index = parse_number(key).value_or(-1);
    const bool is_item = place->is_array() && index >= 0 && index < static_cast<double>(place->size());
    if (!is_item && !place->is_object() && !place->is_null())
      throw input_error("the animated pointer {} leads to no property", excerpt(pointer));
    place = is_item ? &(*place)[static_cast<std::size_t>(index)] : &(*place)[key];
  }
  *place = value.size() == 1 ? nlohmann::json(value[0]) : nlohmann::json(value);
}

struct AnimatedJson {
  nlohmann::json root;
  std::map<int, std::optional<ImageFile>> images;
  std::string path;
  bool to_edit;
};

MaterialPtr material_in(const AnimatedJson& kept, const nlohmann::json& root, int index, const Mesh& mesh) {
  FileReader files;
  const BadImages none;
  Source source(kept.path, files, none);
  source.to_edit = kept.to_edit;
  const auto image = [&](const Value& number) {
    const auto found = kept.images.find(number.integer());
    return found != kept.images.end() ? found->second : std::nullopt;
  };
  return read_material({Value(root), source, image}, Value(root["materials"][index]), MeshTraits(mesh));
}

}  // namespace

bool aim_track(const File& file, const Rig& rig, const std::string& pointer, Track& track) {
  static const std::map<std::string, Property> of_nodes{
      {"translation", Property::Translation},
      {"rotation", Property::Rotation},
      {"scale", Property::Scale},
      {"weights", Property::MorphWeights},
      {"extensions/KHR_node_visibility/visible", Property::Visible}};
  if (const int node = index_after("/nodes/", pointer, rig.nodes.size()); node >= 0) {
    const std::string rest = pointer.substr(pointer.find('/', 7) + 1);
    const int target = index_after("weights/", rest + '/', rig.nodes[node].rest.morph_weights.size());
    track.node = node;
    track.morph_target = std::max(target, 0);
    track.property = of_nodes.contains(rest) ? of_nodes.at(rest) : Property::MorphWeight;
    return of_nodes.contains(rest) || target >= 0;
  }
  track.property = Property::Pointer;
  track.pointer = pointer;
  return !rig.nodes.empty() && std::ranges::count(pointer, '/') < 12 &&
         std::max({index_after("/materials/", pointer, file.root()["materials"].length()),
                   index_after("/cameras/", pointer, file.root()["cameras"].length()),
                   index_after(lights_pointer, pointer, rig.lights.size())}) >= 0;
}

void keep_animated_json(File& file, Rig& rig, const std::vector<int>& cameras) {
  PointedValues ones;
  for (const Clip& clip : rig.clips) {
    for (const Track& track : clip.tracks) {
      if (track.property == Property::Pointer) ones[track.pointer].assign(track.width, 1);
    }
  }
  if (ones.empty()) return;
  const auto kept =
      std::make_shared<AnimatedJson>(AnimatedJson{.path = file.source().path(), .to_edit = file.source().to_edit});
  for (const char* key : {"materials", "textures", "samplers", "cameras", "extensions"}) {
    if (file.json().contains(key)) kept->root[key] = file.json()[key];
  }
  const auto changed = [kept](const PointedValues& values) {
    auto root = std::make_shared<nlohmann::json>(kept->root);
    for (const auto& [pointer, value] : values) put(*root, pointer, value);
    return root;
  };
  const auto materials_in = [count = file.root()["materials"].length()](const PointedValues& values) {
    std::set<int> indices;
    for (const auto& value : values) indices.insert(index_after("/materials/", value.first, count));
    indices.erase(-1);
    return indices;
  };
  // With factors of 1, every image that the animation may bring to light is found.
  const auto lit = changed(ones);
  const auto keep_image = [&](const Value& index) { return kept->images[index.integer()] = file.image(index); };
  for (const int index : materials_in(ones))
    read_material({Value(*lit), file.source(), keep_image}, Value((*lit)["materials"][index]), MeshTraits(Mesh()));

  rig.appearance_with = [=, own_cameras = rig.cameras](const PointedValues& values) {
    const auto root = changed(values);
    Appearance look{read_lights(Value(*root)), own_cameras};
    for (std::size_t i = 0; i < cameras.size(); ++i) {
      const ModelCamera camera = read_camera(Value(*root)["cameras"].members()[cameras[i]]);
      look.cameras[i].extent = camera.extent;
      look.cameras[i].clip = camera.clip;
    }
    look.material = [=, animated = materials_in(values)](int index, const Mesh& mesh) {
      return animated.contains(index) ? material_in(*kept, *root, index, mesh) : nullptr;
    };
    return look;
  };
}

}  // namespace texrender::models::gltf
