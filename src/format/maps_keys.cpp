#include "base/error.hpp"
#include "base/path.hpp"
#include "format/texture_set.hpp"
#include "format/vocabulary.hpp"

namespace texrender {
namespace {

enum class HeightUse { Bump, Displacement, Parallax, None };

struct Maps {
  TextureSet set;
  Mapping mapping;
  std::optional<HeightUse> height_as;
  float height_strength = Relief().strength;
  bool normal_flip_y = false;
  Sampling sampling;
  Warnings* warnings = nullptr;
  std::string place;
};

TextureSet read_texture_set(const Node& node) {
  const std::string folder = Path::read(node);
  Reading& reading = node.context().reading;
  if (reading.files.stamp(folder).kind != FileStamp::Kind::Folder)
    node.fail(folder + " is a file; name the folder that holds the maps");
  TextureSet set = within(node.place(), [&] { return find_texture_set(folder, reading.files); });
  if (set.candidates.empty()) node.fail(folder + ": " + no_maps_here);
  for (const std::string& warning : set.warnings) reading.warnings.add(warning);
  return set;
}

constexpr Record<Maps> maps_record{
    "maps", "A folder of images that fill a material's slots, by their names. A text alone is taken as its `path`.",
    [](Keys& keys, Maps& maps) {
      keys.require("path", maps.set, Custom<TextureSet>{read_texture_set, Path::form}, "The folder.");
      declare_placement(keys, maps.mapping, "As for a texture; by default `uv`.",
                        "Multiplies the coordinates, so 2 shows two copies.");
      keys.add("height_as", maps.height_as, Choice<HeightUse>{{"bump", "displacement", "parallax", "none"}},
               "How the height map is used. By default it is a bump, or is unused if the set has a normal map.");
      keys.add("height_strength", maps.height_strength, Number{-1e9, 1e9},
               "How far white stands above black, in object units.");
      keys.add("normal_flip_y", maps.normal_flip_y, Flag(),
               "For a set whose plain `normal` has green down, as DirectX's do.");
      keys.add("anisotropy", maps.sampling.anisotropy, Integer{1, 16},
               "As for an image: keeps slanted maps sharp.");
      maps.place = keys.place();
      if (!keys.is_complete()) return;
      if (!maps.set.candidates.contains(MapKind::Height)) {
        keys.warn_idle({"height_strength"}, "without a height map");
        if (maps.height_as != HeightUse::None) keys.warn_idle({"height_as"}, "without a height map");
      } else if (!maps.height_as && maps.set.candidates.contains(MapKind::Normal)) {
        keys.warn_idle({"height_strength"}, R"(beside a normal map; set "height_as" too)");
      }
    }};

Maps read_maps(const Node& node) {
  const Json object = object_of("path", node.json());
  Maps maps = maps_record.read(node.text() == nullptr ? node : node.standing_for(object));
  maps.warnings = &node.context().reading.warnings;
  return maps;
}

TexturePtr texture_of(const Maps& maps, MapKind kind, const MapFile& file) {
  ImageTexture image{ImageFile{.path = path_in(maps.set.folder, file.name), .tiles = file.tiles}, maps.sampling};
  // Sets that have an opacity map may repeat it in the colour's alpha.
  // A packed map's alpha is no opacity either.
  if (file.channel ? file.channel != Channel::Alpha
                   : kind == MapKind::Color && maps.set.candidates.contains(MapKind::Opacity))
    image.sampling.format = PixelFormat::Rgb;
  auto texture = std::make_shared<const Texture>(Texture{image, maps.mapping, file.channel, maps.place});
  if (kind == MapKind::Normal || !file.is_inverted) return texture;
  return std::make_shared<const Texture>(
      Texture{ArithmeticTexture{Operation::Subtract, {constant_texture(grey(1)), texture}}});
}

}  // namespace

void declare_maps(Keys& keys, Material& material, PbrSurface& pbr) {
  Maps maps;
  if (!keys.add("maps", maps, Custom<Maps>{read_maps, [] { return maps_record.form(); }},
                "A texture set, for the slots that have no key of their own. With it, `type` may be left out."))
    return;
  const auto fill = [&](MapKind kind, const char* key, TexturePtr& slot) {
    const MapFile* file = keys.has(key) ? nullptr : within(maps.place, [&] { return maps.set.map(kind); });
    if (file != nullptr) slot = texture_of(maps, kind, *file);
    return file;
  };
  fill(MapKind::Color, "color", material.color);
  if (!keys.has("color")) maps.warnings->add(maps.set.lack_of_color());
  fill(MapKind::Roughness, "roughness", pbr.roughness);
  fill(MapKind::Metallic, "metallic", pbr.metallic);
  fill(MapKind::Occlusion, "occlusion", pbr.occlusion);
  fill(MapKind::Emissive, "emissive", material.emissive);
  fill(MapKind::Opacity, "opacity", material.opacity);
  TexturePtr relief;
  if (const MapFile* file = fill(MapKind::Normal, "normal", relief))
    material.normal = NormalMap{.map = relief, .flip_y = file->is_inverted || maps.normal_flip_y};
  const HeightUse use =
      maps.height_as.value_or(material.normal || keys.has("normal") ? HeightUse::None : HeightUse::Bump);
  if (use == HeightUse::None) return;
  const auto [key, slot] =
      std::array{std::pair("bump", &material.bump), std::pair("displacement", &material.displacement),
                 std::pair("parallax", &material.parallax)}[static_cast<int>(use)];
  if (fill(MapKind::Height, key, relief) != nullptr)
    *slot = Relief{.height = relief, .strength = maps.height_strength, .tilts_normals = !material.normal};
}

void describe_maps(Catalogue& catalogue) {
  maps_record.describe(catalogue, Path::form().schema);
}

}  // namespace texrender
