#include <glm/matrix.hpp>

#include "bake/maps.hpp"
#include "base/parallel.hpp"
#include "trace/sampling.hpp"

namespace texrender {
namespace {

#define SLOT(name, member, kind)                                            \
  BakedSlot {                                                               \
    name, offsetof(MaterialValues, member) / sizeof(float), BakedSlot::kind \
  }
constexpr std::array slots{SLOT("color", color, Color),
                           SLOT("normal", normal, Normal),
                           SLOT("height", height, Number),
                           SLOT("roughness", roughness, Number),
                           SLOT("metallic", metallic, Number),
                           SLOT("occlusion", occlusion, Number),
                           SLOT("emissive", emissive, Color),
                           SLOT("opacity", alpha, Number),
                           SLOT("specular", specular_weight, Number),
                           SLOT("specular_color", specular_color, Color),
                           SLOT("clearcoat", clearcoat, Number),
                           SLOT("clearcoat_roughness", clearcoat_roughness, Number),
                           SLOT("clearcoat_normal", clearcoat_normal, Normal),
                           SLOT("transmission", transmission, Number),
                           SLOT("volume", thickness, Number),
                           SLOT("sheen_color", sheen_color, Color),
                           SLOT("sheen_roughness", sheen_roughness, Number),
                           SLOT("iridescence", iridescence, Number),
                           SLOT("iridescence_thickness", iridescence_thickness, Number),
                           SLOT("anisotropy", anisotropy, Number),
                           SLOT("grain", grain, Direction),
                           SLOT("world_normal", normal, Color)};
#undef SLOT

/// Takes directions from render space into the target's tangent space, undoing just what a renderer does with
/// MikkTSpace's unnormalised axes.
class TangentSpace {
public:
  explicit TangentSpace(const TexelSurface& surface) : mesh_(surface.target.mesh) {
    // texrender applies a model's normal map in the whole model's coordinates, which for a baked .glb are the
    // scene's.
    const dmat3 render_from_mesh = glm::mat3(surface.render_from_mesh);
    const dmat3 frame_from_mesh = surface.scene.request.makes_model ? render_from_mesh : dmat3(1);
    const dmat3 frame_from_render = frame_from_mesh * glm::inverse(render_from_mesh);
    for_tangents_ = frame_from_mesh / largest_scale(frame_from_mesh);
    for_normals_ = normal_matrix(frame_from_mesh);
    from_render_ = {normal_matrix(frame_from_render), frame_from_render / largest_scale(frame_from_render)};
    side_ = glm::determinant(frame_from_mesh) < 0 ? -1 : 1;
  }

  vec3 operator()(const MeshPoint& point, const vec3& direction, bool is_normal) const {
    vec3 normal(0);
    vec4 tangent(0);
    const vec3 weights(1 - point.weights.x - point.weights.y, point.weights);
    for (int k = 0; k < 3; ++k) {
      const std::uint32_t vertex = mesh_.indices[std::size_t{3} * point.triangle + k];
      normal += glm::normalize(for_normals_ * mesh_.normals[vertex]) * weights[k];
      tangent +=
          vec4(glm::normalize(for_tangents_ * vec3(mesh_.tangents[vertex])), mesh_.tangents[vertex].w) * weights[k];
    }
    const glm::mat3 axes(vec3(tangent), glm::cross(normal, vec3(tangent)) * (tangent.w < 0 ? -side_ : side_),
                         normal);
    return unit_or(glm::inverse(axes) * (from_render_[is_normal ? 0 : 1] * direction), {0, 0, 1});
  }

private:
  const Mesh& mesh_;
  glm::mat3 for_tangents_;
  glm::mat3 for_normals_;
  std::array<glm::mat3, 2> from_render_;
  float side_;
};

/// Sums each texel's samples, with their weight in w.
class SlotSums {
public:
  SlotSums(const TexelSurface& surface, const std::set<std::string>& names)
      : surface_(surface), to_tangent_space_(surface) {
    for (const BakedSlot& slot : slots) {
      if (names.contains(slot.name))
        sums.emplace_back(&slot, std::vector<vec4>(surface.layout.points.size(), vec4(0)));
    }
  }

  void add(std::size_t texel, const TexelPoint& found, MaterialValues values) {
    if (surface_.cage) values.height = 0.5F + found.height / (2 * *surface_.cage);
    for (auto& [slot, sum] : sums) {
      vec3 value = slot->value_in(values);
      if (slot->kind >= BakedSlot::Normal)
        value = to_tangent_space_(found.on_target, value, slot->kind == BakedSlot::Normal);
      // Colour is weighted by alpha, since a transparent sample's colour means nothing.
      sum[texel] += vec4(value, 1) * (slot == slots.data() ? std::clamp(values.alpha, 0.0F, 1.0F) : 1);
    }
  }

  std::vector<std::pair<const BakedSlot*, std::vector<vec4>>> sums;

private:
  const TexelSurface& surface_;
  TangentSpace to_tangent_space_;
};

}  // namespace

vec3 BakedSlot::value_in(const MaterialValues& values) const {
  const float* first = reinterpret_cast<const float*>(&values) + first_float;
  return kind == Number ? vec3(*first) : vec3(first[0], first[1], first[2]);
}

std::span<const BakedSlot> baked_slots() {
  return std::span(slots).first(slots.size() - 1);
}

bool varies(const BakedSlot& slot, const std::vector<const TracedObject*>& objects) {
  return std::ranges::any_of(objects, [&](const TracedObject* object) {
    return std::ranges::contains(object->layout->varying, slot.first_float) ||
           slot.value_in(object->layout->constants) != slot.value_in(objects[0]->layout->constants);
  });
}

MapImages material_maps(const TexelSurface& surface, const std::set<std::string>& names,
                        const std::vector<vec2>& offsets) {
  SlotSums sums(surface, names);
  const int samples = static_cast<int>(offsets.size());
  const int batch = std::max(16384 / samples, 1);
  const int count = names.empty() ? 0 : static_cast<int>(surface.layout.points.size());
  std::vector<std::optional<TexelPoint>> points(static_cast<std::size_t>(batch) * samples);
  std::vector<MaterialRequest> requests(points.size());
  std::vector<MaterialRequest*> waiting;
  for (int first = 0; first < count; first += batch) {
    const int texels = std::min(batch, count - first);
    const auto for_each_sample = [&](const auto& work) {
      parallel_ranges(texels, 128, [&](int begin, int end) {
        for (int i = begin * samples; i < end * samples; ++i) work(i, first + i / samples);
      });
    };
    const auto needs_shader = [&](int i) { return points[i] && !points[i]->point.object->layout->varying.empty(); };
    for_each_sample([&](int i, int texel) {
      points[i] = surface.at(texel, offsets[i % samples]);
      if (!needs_shader(i)) return;
      const Basis across = Basis::around(points[i]->point.incoming);
      const float width =
          surface.width_of(texel) / (MaterialLayout::filter_share * std::sqrt(static_cast<float>(samples)));
      points[i]->point.describe({across.x, across.y, width}, requests[i]);
    });
    waiting.clear();
    for (int i = 0; i < texels * samples; ++i) {
      if (needs_shader(i)) waiting.push_back(&requests[i]);
    }
    surface.scene.materials.evaluate(waiting);
    for_each_sample([&](int i, int texel) {
      if (points[i]) sums.add(texel, *points[i], points[i]->point.values(requests[i]));
    });
  }
  MapImages maps;
  for (auto& [slot, all] : sums.sums) {
    const bool is_direction = slot->kind >= BakedSlot::Normal || slot == &slots.back();
    const std::vector<vec4> own = std::move(all);
    maps[slot->name] = surface.map_of([&](std::size_t texel, vec3& value) {
      value = is_direction ? unit_or(vec3(own[texel]), {0, 0, 1}) * 0.5F + 0.5F
                           : vec3(own[texel]) / std::max(own[texel].w, 1e-20F);
      return own[texel].w > 0;
    });
  }
  return maps;
}

}  // namespace texrender
