#include "bake/texel_surface.hpp"

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "base/ranges.hpp"
#include "base/text.hpp"
#include "plan/unwrapping.hpp"

namespace texrender {
namespace {

/// The value that all but `share` of the values stay below.
float nearly_greatest(std::vector<float> values, double share) {
  if (values.empty()) return 0;
  const auto place = values.end() - 1 - static_cast<std::ptrdiff_t>(share * static_cast<double>(values.size()));
  std::nth_element(values.begin(), place, values.end());
  return *place;
}

Bounds box_around(const std::vector<const TracedObject*>& objects) {
  Bounds box;
  for (const TracedObject* object : objects) box.add(object->instance->world_bounds);
  return box;
}

}  // namespace

TexelSurface::TexelSurface(const BakeScene& whole, const BakeTarget& onto)
    : scene(whole),
      target(onto),
      layout(onto.mesh, whole.request.size, onto.group.tile_corner()),
      render_from_mesh(glm::mat4(whole.space.from_world(onto.world_from_mesh))) {
  const BakeRequest& request = scene.request;
  const bool was_drawn = request.maps.contains(MeshMap::Material) && !request.transfers();
  if (layout.share_overlapping() > 1e-4 && !request.makes_model && !was_drawn)
    scene.warnings.add(overlap_warning(layout.share_overlapping()));
  for (const Instance* part : target.group.parts) sources.push_back(&scene.object_of(part));
  const Bounds own = box_around(sources);
  size = static_cast<float>(std::max({own.high.x - own.low.x, own.high.y - own.low.y, own.high.z - own.low.z}) /
                            scene.space.unit);
  if (request.source) {
    sources.clear();
    for (const TracedObject& object : scene.objects) {
      if (request.source->holds(object.instance->object_id) && object.instance->is_triangles())
        sources.push_back(&object);
    }
    if (sources.empty()) throw input_error("--from names nothing that has triangles");
    if (const Bounds other = box_around(sources); !other.meets(own.grown(request.cage.value_or(own.radius() / 2))))
      throw input_error(
          "the two meshes lie apart: their middles are {:.4g} from each other; move one onto the other, with the "
          "same units and \"up\"",
          glm::distance(own.center(), other.center()));
  }
  if (!request.source && !request.simplify) return;
  build_cage();
  cage = request.cage ? static_cast<float>(*request.cage / scene.space.unit) : fitting_cage();
  project_middles();
}

void TexelSurface::build_cage() {
  const Mesh& mesh = target.mesh;
  const std::vector<std::uint32_t> places = welded(mesh.positions);
  const dmat3 for_normals = normal_matrix(dmat3(glm::mat3(render_from_mesh)));
  std::vector<dvec3> sums(places.size(), dvec3(0));
  for (std::uint32_t corner = 0; corner < mesh.indices.size(); ++corner) {
    const auto edge_to = [&](std::uint32_t other) {
      return unit_or(mesh.positions[mesh.indices[other]] - mesh.positions[mesh.indices[corner]], vec3(0));
    };
    const double angle = std::acos(
        std::clamp(glm::dot(edge_to(next_corner(corner)), edge_to(next_corner(next_corner(corner)))), -1.0F, 1.0F));
    sums[places[mesh.indices[corner]]] += dvec3(mesh.normals[mesh.indices[corner]]) * angle;
  }
  for (std::size_t i = 0; i < places.size(); ++i) {
    // The normals on the two sides of a thin sheet cancel out, so there each vertex keeps its own.
    const bool is_sheet = glm::dot(unit_or(sums[places[i]], vec3(0)), mesh.normals[i]) < 0.1F;
    cage_normals_.push_back(
        unit_or(for_normals * (is_sheet ? dvec3(mesh.normals[i]) : sums[places[i]]), {0, 0, 1}));
  }
  of_sources_.emplace(vector_of(sources, [&](const TracedObject* source) {
    return BvhInstance{scene.bvh(source->mesh, source->mesh_origin), source->render_from_mesh};
  }));
  const auto bare = std::make_shared<const Mesh>(Mesh{.indices = mesh.indices, .positions = mesh.positions});
  of_target_.emplace(std::vector<BvhInstance>{{build_bvh(bare, vec3(0)), render_from_mesh}});
}

Ray TexelSurface::cage_ray(const MeshPoint& point) const {
  // Start a little inside the triangle: a ray along an open mesh's border could just miss the source.
  const MeshPoint within{point.triangle, glm::mix(point.weights, vec2(1.0F / 3), 1e-4F)};
  return {.origin = render_from_mesh * vec4(within.of(target.mesh, target.mesh.positions), 1),
          .direction = unit_or(point.of(target.mesh, cage_normals_), {0, 0, 1})};
}

std::optional<std::pair<float, Hit>> TexelSurface::search(const Ray& outward, float above, float below,
                                                          bool wants_nearest) const {
  Ray ray{
      .origin = outward.origin + outward.direction * above, .direction = -outward.direction, .to = above + below};
  std::optional<std::pair<float, Hit>> best;
  for (int count = 0; count < 64; ++count) {
    const std::optional<Hit> hit = of_sources_->first_hit(ray);
    if (!hit) break;
    const float height = above - hit->distance;
    // A back face counts only if there is no front, as on a source that is wound the other way.
    if (!best ||
        (hit->is_front == best->second.is_front ? std::abs(height) < std::abs(best->first) : hit->is_front))
      best = {height, *hit};
    if (hit->is_front && (!wants_nearest || height <= 0)) break;
    pass(ray, *hit);
  }
  return best;
}

float TexelSurface::fitting_cage() const {
  constexpr std::size_t probes = 20'000;
  std::vector<float> gaps;
  for (std::size_t texel = 0; texel < layout.points.size(); texel += 1 + layout.points.size() / probes) {
    if (layout.points[texel].triangle == no_index) continue;
    const auto found = search(cage_ray(layout.points[texel]), size, size, true);
    if (found && found->second.is_front) gaps.push_back(std::abs(found->first));
  }
  // Rays from the target stop at a source's level floor and miss details that stand on it, so also probe from the
  // source's triangles.
  std::vector<float> heights;
  for (const TracedObject* source : sources) {
    const std::size_t count = source->mesh->indices.size() / 3;
    for (std::size_t triangle = 0; triangle < count; triangle += 1 + count * sources.size() / probes) {
      const SurfacePoint point(*source, triangle, vec2(1.0F / 3));
      const auto below =
          of_target_->first_hit({.origin = point.position, .direction = -point.facet, .to = size / 4});
      const auto above = of_target_->first_hit(
          {.origin = point.position, .direction = point.facet, .to = below ? below->distance : 0});
      if (!below || !below->is_front || above) continue;
      const vec3 foot = cage_ray({below->triangle, below->weights}).direction;
      if (glm::dot(foot, point.facet) > 0.9F) heights.push_back(below->distance);
    }
  }
  return 1.25F * std::max(nearly_greatest(gaps, 0.001), nearly_greatest(heights, 0.005)) + 2e-3F * size;
}

TexelSurface::Projection TexelSurface::project(const MeshPoint& on_target, float reach) const {
  Ray outward = cage_ray(on_target);
  outward.from = 1e-4F * size;
  outward.to = 2 * reach;
  // Where the target faces another part of itself, each side takes the nearer half.
  const std::optional<Hit> opposite =
      of_target_->is_blocked(outward) ? of_target_->first_hit(outward) : std::nullopt;
  const float above = opposite && opposite->is_front ? opposite->distance / 2 : reach;
  const auto found = search(outward, above, reach, scene.request.simplify.has_value());
  if (!found) return {};
  const auto& [height, hit] = *found;
  return {{hit.triangle, hit.weights}, hit.object, height, hit.is_front};
}

std::optional<TexelPoint> TexelSurface::at(std::size_t texel, vec2 offset) const {
  if (layout.points[texel].triangle == no_index) return std::nullopt;
  const MeshPoint on_target = offset == vec2(0) ? layout.points[texel] : layout.moved(texel, offset);
  if (cage) {
    const auto [point, source, height, is_front] = offset == vec2(0) ? middles_[texel] : project(on_target, *cage);
    if (point.triangle != no_index) {
      TexelPoint found{SurfacePoint(*sources[source], point.triangle, point.weights), on_target, height};
      if (!is_front)
        found.point = SurfacePoint(*sources[source], point.triangle, point.weights,
                                   found.point.position + found.point.incoming * size);
      return found;
    }
    if (scene.request.simplify) return std::nullopt;
  }
  const auto [part, triangle, weights] = target.origin_of(on_target.triangle, on_target.weights);
  return TexelPoint{SurfacePoint(scene.object_of(part), triangle, weights), on_target};
}

void TexelSurface::project_middles() {
  middles_.resize(layout.points.size());
  parallel_ranges(static_cast<int>(middles_.size()), 4096, [&](int begin, int end) {
    for (int texel = begin; texel < end; ++texel) {
      if (layout.points[texel].triangle != no_index)
        middles_[texel] = project(layout.points[texel], cage.value_or(0));
    }
  });
  std::int64_t inside = 0;
  std::int64_t missed = 0;
  for (std::size_t texel = 0; texel < middles_.size(); ++texel) {
    inside += layout.is_inside(texel) ? 1 : 0;
    missed += layout.is_inside(texel) && middles_[texel].point.triangle == no_index ? 1 : 0;
  }
  const double reach = cage.value_or(0) * scene.space.unit;
  if (missed == inside && inside > 0)
    throw input_error(
        "no texel finds the other mesh within {:.4g}; move one onto the other, or give a larger --cage", reach);
  // A simplified mesh always cuts a few corners, and padding hides those.
  if (missed > (scene.request.simplify ? inside / 100 : 0))
    scene.warnings.add(fmt::format("{} texels of {} found no surface within {:.4g}, and {}; give a larger --cage{}",
                                   with_commas(missed), with_commas(inside), reach,
                                   scene.request.simplify ? "repeat their neighbours" : "show the mesh's own",
                                   scene.request.simplify ? ", or more triangles" : ""));
}

float TexelSurface::width_of(std::size_t texel) const {
  const std::uint32_t* corners = &target.mesh.indices[std::size_t{3} * layout.points[texel].triangle];
  const auto edge = [&](int k) {
    return glm::mat3(render_from_mesh) * (target.mesh.positions[corners[k]] - target.mesh.positions[corners[0]]);
  };
  const double area = layout.area_at(texel);
  return area > 0 ? static_cast<float>(std::sqrt(glm::length(glm::cross(dvec3(edge(1)), dvec3(edge(2)))) / 2 /
                                                 std::max(area, 1e-3)))
                  : 0;
}

Image TexelSurface::map_of(const std::function<bool(std::size_t, vec3&)>& fill) const {
  Image map(layout.size.x, layout.size.y, 3, SampleType::F32);
  std::vector<std::uint8_t> filled(layout.points.size());
  parallel_ranges(static_cast<int>(filled.size()), 1024, [&](int begin, int end) {
    for (int texel = begin; texel < end; ++texel)
      filled[texel] = layout.points[texel].triangle != no_index && fill(texel, map.row<vec3>(0)[texel]);
  });
  // The maps of one set mostly have the same gaps.
  if (filled != padded_ && std::ranges::contains(filled, 1)) {
    padding_.emplace(std::vector<bool>(filled.begin(), filled.end()), layout.size);
    padded_ = filled;
  }
  if (padding_ && filled == padded_) padding_->apply(map);
  return map;
}

}  // namespace texrender
