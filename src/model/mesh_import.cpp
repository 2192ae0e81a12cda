#include "model/mesh_import.hpp"

#include <cfloat>
#include <charconv>

#include "base/error.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "model/surfaces.hpp"
#include "model/words.hpp"
#include "scene/udim.hpp"

namespace texrender::models {

std::optional<double> number_from(std::string_view word) {
  double number = 0;
  const auto [end, error] = std::from_chars(word.begin(), word.end(), number);
  if (end != word.end() || error != std::errc()) {
    if (word.ends_with(',')) word.remove_suffix(1);
    number = parse_number(replace_all(std::string(word), ",", ".")).value_or(NAN);
  }
  return std::abs(number) <= FLT_MAX ? std::optional(number) : std::nullopt;
}

double coordinate_from(std::string_view word) {
  if (word.empty()) throw input_error("truncated: a position needs three numbers");
  const std::optional<double> number = number_from(word);
  if (!number) throw input_error("the position {} is NaN, infinite or no number", excerpt(word));
  return *number;
}

Material plain_material(bool has_colors) {
  return {.surface = PbrSurface{.roughness = constant_texture(grey(0.45F))},
          .color = constant_texture(grey(has_colors ? 1 : 0.75F)),
          .double_sided = true};
}

std::optional<Texture> find_texture(Source& source, const std::string& folder, const std::string& name) {
  const auto tiles = names_tiles(name) ? source.locate_tiles(folder, name) : std::map<int, std::string>();
  std::optional<std::string> path = tiles.empty() ? source.locate(folder, name) : resolve_path(folder, name);
  if (!path && without_comment(name) != name) path = source.locate(folder, std::string(without_comment(name)));
  if (!path) {
    source.report_missing(fmt::format("the texture {} was not found", excerpt(name)));
    return std::nullopt;
  }
  if (!source.is_decodable(*path)) return std::nullopt;
  return Texture{.kind = ImageTexture{ImageFile{.path = *path, .is_optional = true, .tiles = tiles},
                                      {.anisotropy = model_anisotropy, .format = PixelFormat::Rgb}},
                 .place = source.path()};
}

void assemble(ImportedMeshes imported, Rig& rig,
              const std::function<std::optional<Material>(const ImportedMesh&)>& material_for,
              const std::vector<std::string>& names) {
  std::vector<Piece>& pieces = rig.shapes.emplace_back();
  for (ImportedMesh& part : imported.meshes) {
    const MeshTraits traits(part.mesh);
    const std::optional<Material> material = material_for ? material_for(part) : std::nullopt;
    pieces.push_back({std::make_shared<Mesh>(std::move(part.mesh)),
                      {adapted(material ? *material : plain_material(traits.colored), traits),
                       names.empty() ? "" : names[part.material]}});
  }
  rig.material_names = names;
  rig.nodes = {Node{.rest = {.translation = imported.origin}, .shape = 0}};
  rig.order = {0};
}

}  // namespace texrender::models
