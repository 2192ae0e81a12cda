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

void warn_of_losses(const Material& material, Warnings& warnings) {
  if (const auto* pbr = std::get_if<PbrSurface>(&material.surface)) {
    const std::vector<std::string> keys = keys_without_maps(material, *pbr);
    if (!keys.empty())
      warnings.add(fmt::format(R"(no map holds {}; set that again beside "maps")", join(keys, " or ")));
  } else {
    warnings.add(
        R"(maps are for "pbr" materials, and this one is of another "type", so it will be lit differently)");
  }
  if (material.displacement) {
    warnings.add(fmt::format(
        R"(height.png is a displacement; load it with "height_as": "displacement", "height_strength": {:.6g})",
        material.displacement->strength));
  }
  if (any_within(material, depends_on_viewer))
    warnings.add("a texture depends on where it is seen from, and is baked as the scene's camera sees it");
}

}  // namespace

std::vector<Speck> specks_of(const std::vector<UnwrappedPart>& parts, int size, std::vector<bool>& covered) {
  std::vector<Speck> specks;
  for (const UnwrappedPart& part : parts) {
    const Mesh& mesh = *part.instance->geometry->mesh;
    const std::vector<std::uint32_t> islands = uv_islands(mesh.uvs, mesh.indices);
    const auto corners_of = [&](std::size_t triangle) {
      return glm::dmat3x2(mesh.uvs[mesh.indices[3 * triangle]], mesh.uvs[mesh.indices[3 * triangle + 1]],
                          mesh.uvs[mesh.indices[3 * triangle + 2]]) *
             static_cast<double>(size);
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
      for (int k = 0; k < 3; ++k) {
        const double length = std::min(glm::distance(middle, corners[k]), 2.0 * size);
        for (int step = 0; step <= 2 * length; ++step) {
          const dvec2 point = glm::mix(middle, corners[k], 0.45 * step / length);
          const ivec2 texel = glm::min(ivec2(glm::mod(glm::floor(point), static_cast<double>(size))), size - 1);
          auto is_covered = covered[static_cast<std::size_t>(size - 1 - texel.y) * size + texel.x];
          if (!is_covered)
            specks.push_back({&part, 3 * i, point / static_cast<double>(size),
                              std::clamp(4 * length / area_of(corners), 1.0, 256.0), texel});
          is_covered = true;
        }
      }
    }
  }
  return specks;
}

std::vector<UnwrappedPart> unwrapped_parts(const Stage& stage, int first_id, int last_id, Warnings& warnings) {
  std::vector<UnwrappedPart> parts;
  int without_uvs = 0;
  for (const Instance& instance : stage.instances) {
    if (instance.object_id < first_id || instance.object_id > last_id) continue;
    const Mesh& mesh = *instance.geometry->mesh;
    if (!instance.is_triangles() || mesh.uvs.empty()) {
      ++without_uvs;
      continue;
    }
    parts.push_back({&instance, squares_of(mesh)});
    warn_of_losses(*instance.material, warnings);
  }
  if (parts.empty())
    throw input_error("the object has no uvs (texture coordinates) to bake into; unwrap it, or bake a --material");
  if (without_uvs > 0)
    warnings.add(fmt::format("{} of the object's parts have no uvs, and are left out", without_uvs));
  return parts;
}

}  // namespace texrender
