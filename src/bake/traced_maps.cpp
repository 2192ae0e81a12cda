#include <deque>

#include "bake/maps.hpp"
#include "base/parallel.hpp"
#include "trace/denoiser.hpp"
#include "trace/sampling.hpp"
#include "trace/waves.hpp"

namespace texrender {
namespace {

/// Whether the point lies inside another solid that its own object dips into, and not merely in a room.
bool is_buried(const SurfacePoint& point, const TracedScene& scene, const dmat4& to_world) {
  const Instance& own = *point.object->instance;
  const dvec3 place = to_world * dvec4(point.position, 1);
  const Basis basis = Basis::around(point.normal);
  for (const vec3& way :
       {vec3(0, 0, 1), vec3(0.96, 0, 0.28), vec3(-0.96, 0, 0.28), vec3(0, 0.96, 0.28), vec3(0, -0.96, 0.28)}) {
    const vec3 direction = basis.from_local(way);
    const std::optional<Hit> hit =
        scene.accelerator->first_hit({.origin = point.departure(direction), .direction = direction});
    if (!hit || hit->is_front) return false;
    const Bounds& around = scene.objects[hit->object].instance->world_bounds;
    const bool holds_it = around.distance_to(own.world_bounds.low) + around.distance_to(own.world_bounds.high) == 0;
    if (around.distance_to(place) > 1e-4 * around.radius()) return false;
    if (holds_it && around.radius() > own.world_bounds.radius()) return false;
  }
  return true;
}

class TexelTracer {
public:
  TexelTracer(const TexelSurface& surface, const TracedScene& scene, MaterialEvaluator& materials)
      : surface_(surface),
        scene_(scene),
        materials_(materials),
        size_(surface.layout.size),
        islands_(uv_islands(surface.target.mesh.uvs, surface.target.mesh.indices)) {
    const auto white = std::make_shared<const Material>();
    for (const TracedObject& object : surface.scene.objects) {
      Instance& instance = white_instances_.emplace_back(*object.instance);
      instance.material = white;
      TracedObject& plain = white_objects_.emplace_back(object);
      plain.instance = &instance;
      plain.layout = &white_layout_;
      plain.is_solid_glass = false;
    }
  }

  /// Calls `take` with each texel that has a surface, and what its paths found.
  void trace(TexelPaths paths, const std::function<void(double)>& progress,
             const std::function<void(std::size_t, const PixelLight&)>& take) const {
    paths.point_at = [&](ivec2 texel, vec2 offset) -> std::optional<std::pair<SurfacePoint, float>> {
      const std::size_t index = index_of(texel);
      std::optional<TexelPoint> found = surface_.at(index, offset);
      if (!found || (paths.measure != TexelPaths::Thickness && is_buried_[index] != 0)) return std::nullopt;
      found->point.object = &white_objects_[found->point.object - surface_.scene.objects.data()];
      return std::pair(found->point, surface_.width_of(index));
    };
    const Denoiser denoiser = scene_.settings.denoise == Denoiser::None ? Denoiser::None : Denoiser::Filter;
    const auto tiles = film_tiles({{0, 0}, size_}, denoiser);
    for (std::size_t i = 0; i < tiles.size(); ++i) {
      const auto& [tile, traced] = tiles[i];
      Film film = trace_pixels(
          scene_, materials_, traced,
          [&](double done) { progress((static_cast<double>(i) + done) / static_cast<double>(tiles.size())); },
          &paths);
      const auto texel_of = [&, &box = traced](int pixel) {
        return box.low + ivec2(pixel % film.size.x, pixel / film.size.x);
      };
      for (int pixel = 0; pixel < std::ssize(film.pixels); ++pixel) {
        const std::uint32_t triangle = surface_.layout.points[index_of(texel_of(pixel))].triangle;
        film.islands.push_back(triangle == no_index ? no_index : islands_[triangle]);
      }
      std::vector<PixelLight> means = denoised(film, denoiser, 1);
      for (int pixel = 0; pixel < std::ssize(means); ++pixel) {
        const ivec2 texel = texel_of(pixel);
        if (means[pixel].covered > 0 && !PixelBox{texel, texel + 1}.within(tile).empty())
          take(index_of(texel), means[pixel] *= 1 / means[pixel].covered);
      }
    }
  }

  /// Buried texels would be black, and filtering would carry the black into the open. So they are padded as gaps
  /// are.
  void find_buried_texels() {
    const dmat4 to_world = surface_.scene.space.to_world();
    parallel_ranges(static_cast<int>(is_buried_.size()), 1024, [&](int begin, int end) {
      for (int texel = begin; texel < end; ++texel) {
        const std::optional<TexelPoint> found = surface_.at(texel);
        is_buried_[texel] = found && is_buried(found->point, scene_, to_world);
      }
    });
  }

private:
  std::size_t index_of(ivec2 texel) const { return static_cast<std::size_t>(texel.y) * size_.x + texel.x; }

  const TexelSurface& surface_;
  const TracedScene& scene_;
  MaterialEvaluator& materials_;
  const ivec2 size_;
  const std::vector<std::uint32_t> islands_;
  std::vector<std::uint8_t> is_buried_ = std::vector<std::uint8_t>(surface_.layout.points.size());
  const MaterialLayout white_layout_;
  std::deque<Instance> white_instances_;
  std::vector<TracedObject> white_objects_;
};

}  // namespace

MapImages traced_maps(const TexelSurface& surface, const TracedScene& scene, MaterialEvaluator& materials,
                      const std::function<void(double)>& progress) {
  const BakeRequest& request = surface.scene.request;
  const auto wants = [&](MeshMap map) { return request.maps.contains(map); };
  const std::array runs{wants(MeshMap::Light), wants(MeshMap::Occlusion) || wants(MeshMap::BentNormal),
                        wants(MeshMap::Thickness)};
  TexelTracer tracer(surface, scene, materials);
  if (runs[0] || runs[1]) tracer.find_buried_texels();
  MapImages maps;
  for (const auto measure : {TexelPaths::Light, TexelPaths::Openness, TexelPaths::Thickness}) {
    if (!runs[measure]) continue;
    const float reach = request.reach                      ? static_cast<float>(*request.reach / scene.unit)
                        : measure == TexelPaths::Thickness ? surface.size
                                                           : HUGE_VALF;
    const bool bends = measure == TexelPaths::Openness && wants(MeshMap::BentNormal);
    std::vector<vec4> found(surface.layout.points.size(), vec4(0));
    std::vector<vec3> bent(bends ? found.size() : 0);
    const auto runs_before = static_cast<double>(std::count(runs.begin(), runs.begin() + measure, true));
    tracer.trace(
        {measure, reach, bends},
        [&](double done) { progress((runs_before + done) / static_cast<double>(std::ranges::count(runs, true))); },
        [&](std::size_t texel, const PixelLight& light) {
          found[texel] = {bends ? light.matte : light.total(), 1};
          // The mean of all directions is two thirds of the normal. Less the blocked directions' part, it points to
          // the open side.
          if (bends)
            bent[texel] = unit_or(light.guide.normal * (2.0F / 3) - (2.0F * light.gloss - (1 - light.matte.g)),
                                  light.guide.normal);
        });
    const MeshMap map = std::array{MeshMap::Light, MeshMap::Occlusion, MeshMap::Thickness}[measure];
    const auto add = [&](MeshMap kind, const auto& value_at) {
      if (!wants(kind)) return;
      maps[mesh_map_names[static_cast<int>(kind)]] = surface.map_of([&](std::size_t texel, vec3& value) {
        value = value_at(texel);
        return found[texel].w > 0;
      });
    };
    add(map, [&](std::size_t texel) { return vec3(found[texel]); });
    if (bends) add(MeshMap::BentNormal, [&](std::size_t texel) { return bent[texel] * 0.5F + 0.5F; });
  }
  return maps;
}

}  // namespace texrender
