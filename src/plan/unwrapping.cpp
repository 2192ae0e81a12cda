#include "plan/unwrapping.hpp"

#include <algorithm>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "base/error.hpp"
#include "base/text.hpp"
#include "geometry/islands.hpp"

namespace texrender {
namespace {

std::vector<dvec2> squares_of(const Mesh& mesh) {
  constexpr double most_squares = 256;
  dvec2 low(HUGE_VAL);
  dvec2 high(-HUGE_VAL);
  for (const std::uint32_t index : mesh.indices) {
    low = glm::min(low, dvec2(mesh.uvs[index]));
    high = glm::max(high, dvec2(mesh.uvs[index]));
  }
  const dvec2 first = glm::floor(low + 1e-6);
  const dvec2 count = glm::max(glm::ceil(high - 1e-6) - first, 1.0);
  if (!(count.x * count.y <= most_squares)) {
    throw input_error(
        "the object's uvs repeat a texture {:.0f} by {:.0f} times, so they are no layout; unwrap it, or bake a "
        "--material",
        count.x, count.y);
  }
  std::vector<dvec2> squares;
  for (int y = 0; y < count.y; ++y) {
    for (int x = 0; x < count.x; ++x) squares.push_back(first + dvec2(x, y));
  }
  return squares;
}

bool depends_on_viewer(const Texture& texture) {
  const auto* lookup = std::get_if<EnvironmentTexture>(&texture.kind);
  return texture.mapping.coords == Coords::Eye || texture.mapping.coords == Coords::Screen ||
         (lookup != nullptr &&
          (lookup->space == LookupSpace::Eye ||
           (lookup->direction != LookupDirection::Normal && lookup->direction != LookupDirection::Position)));
}

std::vector<std::string> keys_without_maps(const Material& material, const PbrSurface& pbr) {
  const std::vector<std::pair<const char*, bool>> uses{
      {"ior", pbr.ior != PbrSurface().ior},
      {"specular", !is_constant(pbr.specular, 1) || !is_constant(pbr.specular_color, 1)},
      {"clearcoat", !is_constant(pbr.clearcoat, 0)},
      {"transmission", !is_constant(pbr.transmission, 0)},
      {"sheen_color", !is_constant(pbr.sheen_color, 0)},
      {"iridescence", !is_constant(pbr.iridescence, 0)},
      {"anisotropy", !is_constant(pbr.anisotropy, 0)},
      {"wireframe", material.wireframe}};
  std::vector<std::string> keys;
  for (const auto& [key, is_used] : uses) {
    if (is_used) keys.push_back(fmt::format("\"{}\"", key));
  }
  return keys;
}

}  // namespace

void warn_of_losses(const Material& material, bool is_for_gltf, Warnings& warnings) {
  const auto* pbr = std::get_if<PbrSurface>(&material.surface);
  if (pbr == nullptr && !(is_for_gltf && (is_matte(material) || !is_lit(material))))
    warnings.add(
        R"(maps are for "pbr" materials, and this one is of another "type", so it will be lit differently)");
  if (any_within(material, depends_on_viewer))
    warnings.add("a texture depends on where it is seen from, and is baked as the scene's camera sees it");
  if (material.parallax && !is_for_gltf && !material.displacement)
    warnings.add(fmt::format(
        R"(height.png is for parallax; load it with "height_as": "parallax", "height_strength": {:.6g})",
        material.parallax->strength));
  if (is_for_gltf) {
    if (material.parallax)
      warnings.add(R"(glTF has no "parallax", so only its slopes are kept, in the normal map)");
    if (material.wireframe) warnings.add(R"(glTF has no "wireframe", so the faces are whole)");
    if (material.environment)
      warnings.add(R"(glTF has no "environment" for a material, so it reflects the viewer's)");
    if (pbr != nullptr && glass_of(material) != nullptr &&
        std::ranges::any_of(std::array{pbr->attenuation_color, pbr->attenuation_distance, pbr->dispersion},
                            [](const TexturePtr& slot) { return slot && plain_color_of(*slot) == nullptr; }))
      warnings.add("glTF has no maps for the attenuation or the dispersion of glass, so those are left out");
    return;
  }
  if (const auto keys = pbr != nullptr ? keys_without_maps(material, *pbr) : std::vector<std::string>();
      !keys.empty())
    warnings.add(
        fmt::format(R"(no map holds {}; set that again beside "maps", or bake into a .glb)", join(keys, " or ")));
}

std::string overlap_warning(double share) {
  return fmt::format(
      "the uv islands overlap on {:.3g}% of their area, where the maps hold only the last; give --per-material "
      "if they belong to different materials, or let -o FILE.glb unwrap the object",
      100 * share);
}

std::vector<Speck> specks_of(const std::vector<UnwrappedPart>& parts, ivec2 size, std::vector<bool>& covered) {
  std::vector<Speck> specks;
  for (const UnwrappedPart& part : parts) {
    const Mesh& mesh = *part.instance->geometry->mesh;
    const std::vector<std::uint32_t> islands = uv_islands(mesh.uvs, mesh.indices);
    const auto corners_of = [&](std::size_t triangle) {
      const auto place = [&](int k) { return dvec2(mesh.uvs[mesh.indices[3 * triangle + k]]) * dvec2(size); };
      return glm::dmat3x2(place(0), place(1), place(2));
    };
    const auto area_of = [](const glm::dmat3x2& corners) {
      return std::abs(glm::determinant(glm::dmat2(corners[1] - corners[0], corners[2] - corners[0]))) / 2;
    };
    std::vector<std::pair<Bounds, double>> extents(islands.empty() ? 0 : std::ranges::max(islands) + 1);
    for (std::size_t i = 0; i < islands.size(); ++i) {
      for (int k = 0; k < 3; ++k) extents[islands[i]].first.add(dvec3(corners_of(i)[k], 0));
      extents[islands[i]].second += area_of(corners_of(i));
    }
    for (std::size_t i = 0; i < islands.size(); ++i) {
      const glm::dmat3x2 corners = corners_of(i);
      // An island is thin if its area over its length is less than half a texel.
      if (extents[islands[i]].second >= extents[islands[i]].first.radius() || !(area_of(corners) > 0)) continue;
      const dvec2 middle = corners * dvec3(1.0 / 3);
      if (!std::ranges::contains(part.squares, glm::floor(middle / dvec2(size)))) continue;
      for (int k = 0; k < 3; ++k) {
        const double length = std::min(glm::distance(middle, corners[k]), 2.0 * size.x);
        for (int step = 0; step <= 2 * length; ++step) {
          const dvec2 point = glm::mix(middle, corners[k], 0.45 * step / length);
          const ivec2 texel = glm::min(ivec2(glm::mod(glm::floor(point), dvec2(size))), size - 1);
          auto is_covered = covered[static_cast<std::size_t>(size.y - 1 - texel.y) * size.x + texel.x];
          if (!is_covered)
            specks.push_back(
                {&part, 3 * i, point / dvec2(size), std::clamp(4 * length / area_of(corners), 1.0, 256.0), texel});
          is_covered = true;
        }
      }
    }
  }
  return specks;
}

std::vector<UnwrappedPart> unwrapped_parts(const std::vector<const Instance*>& instances,
                                           std::optional<dvec2> tile) {
  std::vector<UnwrappedPart> parts;
  parts.reserve(instances.size());
  for (const Instance* instance : instances)
    parts.push_back({instance, tile ? std::vector{*tile} : squares_of(*instance->geometry->mesh)});
  return parts;
}

}  // namespace texrender
