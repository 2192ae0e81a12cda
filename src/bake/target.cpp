#include "bake/target.hpp"

#include <glm/common.hpp>
#include <glm/matrix.hpp>

#include "bake/remesh.hpp"
#include "bake/texel_layout.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "geometry/islands.hpp"
#include "geometry/mikktspace.hpp"

namespace texrender {
namespace {

using Parts = std::vector<const Instance*>;

const std::vector<vec2>& layout_of(const Instance& part, const BakeRequest& request) {
  return request.in_second_uvs ? part.geometry->mesh->second_uvs : part.geometry->mesh->uvs;
}

Parts parts_to_bake(const Stage& stage, const BakeRequest& request, Warnings& warnings) {
  Parts parts;
  std::set<std::string> names;
  int left_out = 0;
  for (const Instance& part : stage.instances) {
    if (!request.objects.holds(part.object_id) || (request.source && request.source->holds(part.object_id)))
      continue;
    if (!part.material_name.empty()) names.insert('"' + part.material_name + '"');
    if (!request.material.empty() && part.material_name != request.material) continue;
    const bool has_layout = !layout_of(part, request).empty() || (request.makes_model && !request.in_second_uvs);
    if (has_layout && part.is_triangles()) {
      parts.push_back(&part);
    } else {
      ++left_out;
    }
  }
  if (parts.empty() && left_out == 0 && !request.material.empty())
    throw input_error(R"(no material "{}"; the scene's "materials" and its models have {})",
                      printable(request.material),
                      names.empty() ? "none" : join({names.begin(), names.end()}, ", "));
  if (parts.empty() && request.in_second_uvs)
    throw input_error("the object has no second set of uvs; leave out --uv");
  if (parts.empty() && request.makes_model) throw input_error("there are no triangles to bake");
  if (parts.empty())
    throw input_error(
        "the object has no uvs (texture coordinates) to bake into; let -o FILE.glb unwrap it, or bake a "
        "--material");
  if (left_out > 0)
    warnings.add(fmt::format("{} of the object's parts {}, and are left out", left_out,
                             request.makes_model ? "are points or lines" : "have no uvs"));
  return parts;
}

/// The UDIM tiles in use. Empty if any triangle does not lie within a single tile.
std::set<int> tiles_of(const Parts& parts, const BakeRequest& request) {
  std::set<int> tiles;
  for (const Instance* part : parts) {
    const std::vector<vec2>& uvs = layout_of(*part, request);
    const std::vector<std::uint32_t>& indices = part->geometry->mesh->indices;
    for (std::size_t i = 0; i < indices.size(); i += 3) {
      const vec2 a = uvs[indices[i]], b = uvs[indices[i + 1]], c = uvs[indices[i + 2]];
      const vec2 corner = glm::floor(glm::min(glm::min(a, b), c) + 1e-5F);
      const vec2 reach = glm::max(glm::max(a, b), c) - corner;
      const std::optional<int> tile = tile_at(corner);
      if (!tile || !(std::max(reach.x, reach.y) < 1.00002F)) return {};
      if (std::min(reach.x, reach.y) > 1e-5F) tiles.insert(*tile);
    }
  }
  return tiles;
}

/// Whether islands of different unit squares would meet in one map that repeats.
bool need_tiles(const Parts& parts, const BakeRequest& request) {
  Mesh all;
  for (const Instance* part : parts) {
    for (const std::uint32_t index : part->geometry->mesh->indices) all.indices.push_back(all.uvs.size() + index);
    std::ranges::copy(layout_of(*part, request), std::back_inserter(all.uvs));
  }
  return TexelLayout(all, request.size, std::nullopt).share_overlapping() > 0;
}

/// Parts that one material of glTF can stand for have the same kind.
auto kind_of(const Material& material) {
  const auto* pbr = std::get_if<PbrSurface>(&material.surface);
  return std::tuple(std::holds_alternative<UnlitSurface>(material.surface), is_plainly_opaque(material),
                    material.alpha_cutoff.has_value(), glass_of(material) != nullptr,
                    pbr != nullptr ? pbr->ior : PbrSurface().ior);
}

bool belong_together(const Instance& a, const Instance& b, const BakeRequest& request) {
  if (request.per_material && a.material_name != b.material_name) return false;
  if (!request.makes_model) return true;
  const bool shares_layout = request.unwraps || request.source || request.in_second_uvs;
  return a.object_id == b.object_id && std::abs(glass_scale(a) / glass_scale(b) - 1) < 1e-3 &&
         (shares_layout ? kind_of(*a.material) == kind_of(*b.material) : a.material == b.material);
}

bool reads_only(const Material& material, const std::set<Coords>& allowed) {
  return !any_within(material, [&](const Texture& texture) {
    const bool has_own_place = !std::holds_alternative<Color>(texture.kind) && !combines_inputs(texture);
    return std::holds_alternative<EnvironmentTexture>(texture.kind) ||
           (std::holds_alternative<VertexColorTexture>(texture.kind) && !allowed.contains(Coords::Object)) ||
           ((has_own_place || texture.mapping.coords) &&
            !allowed.contains(texture.mapping.coords.value_or(default_coords(texture))));
  });
}

bool wants_only_material(const BakeRequest& request) {
  return request.maps == std::set{MeshMap::Material} && !request.source;
}

/// Whether the maps baked for `a` are right for `b` too.
bool is_copy(const BakeGroup& a, const BakeGroup& b) {
  const auto is_alike = [](const Instance* one, const Instance* other) {
    using enum Coords;
    return one->geometry == other->geometry && one->material == other->material &&
           one->object_from_mesh == other->object_from_mesh &&
           reads_only(*one->material,
                      {Uv, SecondUv, SquareUv, Object, Xy, Yz, Zx, Cubical, Triplanar, Cylindrical, Spherical});
  };
  return std::ranges::equal(a.parts, b.parts, is_alike);
}

std::size_t triangles_in(const Parts& parts) {
  std::size_t count = 0;
  for (const Instance* part : parts) count += part->geometry->triangle_count();
  return count;
}

/// Islands may overlap if what they show depends only on the uvs.
bool has_usable_layout(const Mesh& mesh, const Parts& parts, const BakeRequest& request) {
  const auto is_inside = [](const vec2& uv) {
    return std::min(uv.x, uv.y) > -1e-4F && std::max(uv.x, uv.y) < 1.0001F;
  };
  if (mesh.uvs.size() != mesh.positions.size() || !std::ranges::all_of(mesh.uvs, is_inside)) return false;
  const TexelLayout layout(mesh, ivec2(256), std::nullopt);
  const auto follows_uvs = [](const Instance* part) { return reads_only(*part->material, {Coords::Uv}); };
  return layout.share_used() > 0.02 && (layout.share_overlapping() < 1e-3 ||
                                        (wants_only_material(request) && std::ranges::all_of(parts, follows_uvs)));
}

/// Each group keeps enough for a simple solid. The rest of the budget goes by their sizes.
void share_triangles(std::size_t budget, std::vector<BakeGroup>& groups) {
  const std::size_t least = std::min<std::size_t>(48, budget / std::max<std::size_t>(groups.size(), 1));
  std::size_t surplus = 0;
  for (BakeGroup& group : groups) {
    group.most_triangles = std::min(triangles_in(group.parts), least);
    budget -= group.most_triangles;
    surplus += triangles_in(group.parts) - group.most_triangles;
  }
  for (BakeGroup& group : groups)
    group.most_triangles +=
        budget * (triangles_in(group.parts) - group.most_triangles) / std::max<std::size_t>(surplus, 1);
}

}  // namespace

double glass_scale(const Instance& part) {
  return glass_of(*part.material) != nullptr ? std::cbrt(std::abs(glm::determinant(dmat3(part.object_from_mesh))))
                                             : 1;
}

std::vector<BakeGroup> groups_to_bake(const Stage& stage, const BakeRequest& request, Warnings& warnings) {
  const Parts parts = parts_to_bake(stage, request, warnings);
  std::vector<BakeGroup> groups;
  for (const Instance* part : parts) {
    const auto group = std::find_if(groups.rbegin(), groups.rend(), [&](const BakeGroup& each) {
      return belong_together(*each.parts[0], *part, request);
    });
    (group != groups.rend()
         ? *group
         : groups.emplace_back(BakeGroup{.name = part->material_name, .object_ids = {part->object_id}}))
        .parts.push_back(part);
  }
  if (request.simplify) share_triangles(*request.simplify, groups);
  std::vector<BakeGroup> sets;
  for (BakeGroup& group : groups) {
    const auto original =
        request.makes_model && wants_only_material(request)
            ? std::ranges::find_if(sets, [&](const BakeGroup& set) { return is_copy(set, group); })
            : sets.end();
    const std::set<int> tiles = request.makes_model ? std::set<int>() : tiles_of(group.parts, request);
    if (original != sets.end()) {
      original->object_ids.push_back(group.object_ids[0]);
    } else if (tiles.size() < 2) {
      sets.push_back(group);
    } else {
      // Where it can, the first map holds all islands, and so also serves a program that knows no tiles.
      const bool holds_all = !need_tiles(group.parts, request);
      if (holds_all) sets.push_back(group);
      group.has_tiles = true;
      for (const int tile : tiles) {
        if (tile != first_tile || !holds_all) sets.emplace_back(group).tile = tile;
      }
    }
  }
  return sets;
}

BakeTarget::BakeTarget(const BakeGroup& parts, const BakeRequest& request, bool needs_layout, Warnings& warnings)
    : group(parts),
      origin(parts.parts[0]->object_origin),
      world_from_mesh(from_origin(parts.parts[0]->world_from_object, origin)) {
  if (!std::isnormal(glm::determinant(dmat3(world_from_mesh))))
    throw input_error("object number {} has a scale of 0, so it cannot be baked", parts.parts[0]->object_id);
  for (const Instance* part : parts.parts) append(*part, request);
  if (mesh.tangents.size() != mesh.positions.size()) mesh.tangents.clear();
  if (request.simplify) {
    mesh = with_normals_by_island(
        unwrapped(simplified(mesh, group.most_triangles), world_from_mesh, request.size, warnings));
  } else if (request.unwraps || (request.makes_model && needs_layout && !request.in_second_uvs &&
                                 !has_usable_layout(mesh, parts.parts, request))) {
    mesh.uvs.clear();
    mesh = unwrapped(mesh, world_from_mesh, request.size, warnings);
  }
  if (mesh.uvs.size() != mesh.positions.size()) mesh.uvs.clear();
  if (mesh.tangents.empty() && !mesh.uvs.empty() && request.transfers()) mesh = with_mikktspace(mesh);
}

void BakeTarget::append(const Instance& part, const BakeRequest& request) {
  const Mesh& given = *part.geometry->mesh;
  const bool is_flat = is_flat_shaded(*part.material, given);
  const Mesh flat = is_flat ? with_flat_normals(given) : Mesh();
  const Mesh& own = is_flat ? flat : given;
  // Parts of one object skip the world matrix, whose rounding could separate the vertices that they share.
  dmat4 matrix = part.object_from_mesh;
  matrix[3] -= dvec4(origin, 0);
  if (part.object_id != group.parts[0]->object_id) matrix = glm::inverse(world_from_mesh) * part.world_from_mesh();
  const dmat3 for_normals = normal_matrix(matrix);
  const bool is_mirrored = glm::determinant(dmat3(matrix)) < 0;
  for (std::size_t i = 0; i < own.indices.size(); ++i)
    mesh.indices.push_back(mesh.positions.size() +
                           own.indices[is_mirrored && i % 3 != 0 ? i - i % 3 + 3 - i % 3 : i]);
  for (const vec3& position : own.positions) mesh.positions.emplace_back(matrix * dvec4(position, 1));
  for (const vec3& normal : own.normals) mesh.normals.push_back(unit_or(for_normals * dvec3(normal), {0, 0, 1}));
  for (std::size_t i = 0; i < own.tangents.size() && !request.in_second_uvs; ++i)
    mesh.tangents.emplace_back(unit_or(dmat3(matrix) * dvec3(own.tangents[i]), {1, 0, 0}),
                               (own.tangents[i].w < 0) != is_mirrored ? -1 : 1);
  const std::vector<vec2>& uvs = request.in_second_uvs ? own.second_uvs : own.uvs;
  mesh.uvs.insert(mesh.uvs.end(), uvs.begin(), uvs.end());
  ends_.push_back(mesh.indices.size() / 3);
  is_mirrored_.push_back(is_mirrored);
}

std::tuple<const Instance*, std::uint32_t, vec2> BakeTarget::origin_of(std::uint32_t triangle, vec2 weights) const {
  const std::size_t part = std::ranges::upper_bound(ends_, triangle) - ends_.begin();
  return {group.parts[part], triangle - (part > 0 ? ends_[part - 1] : 0),
          is_mirrored_[part] ? vec2(weights.y, weights.x) : weights};
}

}  // namespace texrender
