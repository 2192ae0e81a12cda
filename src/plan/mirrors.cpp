#include "plan/mirrors.hpp"

#include <algorithm>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>
#include <map>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "geometry/queries.hpp"

namespace texrender {
namespace {

/// In parts of an object's radius. Files round their coordinates.
constexpr double flatness = 2e-4;

/// Which environments that show the scene a material reads.
struct Reflections {
  const Environment* probe = nullptr;
  const Environment* planar = nullptr;
  int bounces = 0;  ///< Of the planar ones.
  bool is_blurred = false;

  Reflections(const Material& material, bool is_traced) {
    if (is_reflective(material) && !is_traced) add(material.environment);
    for (const TexturePtr& texture : textures_of(material)) add(*texture, material);
    const auto* mirror = std::get_if<MirrorSurface>(&material.surface);
    const auto* pbr = std::get_if<PbrSurface>(&material.surface);
    const bool is_smooth_pbr = pbr != nullptr && is_constant(pbr->roughness, 0) && is_constant(pbr->clearcoat, 0) &&
                               is_constant(pbr->anisotropy, 0);
    is_blurred = is_blurred || material.bump || material.parallax || material.normal ||
                 (pbr != nullptr && !is_smooth_pbr) || (mirror != nullptr && !is_constant(mirror->roughness, 0));
  }

private:
  bool add(const EnvironmentPtr& environment) {
    if (environment && std::holds_alternative<ProbeEnvironment>(environment->kind)) probe = environment.get();
    const auto* flat = environment ? std::get_if<PlanarEnvironment>(&environment->kind) : nullptr;
    if (flat == nullptr) return false;
    planar = environment.get();
    bounces = std::max(bounces, flat->bounces);
    return true;
  }

  void add(const Texture& texture, const Material& material) {
    for (const TexturePtr& input : inputs_of(texture)) add(*input, material);
    const auto* lookup = std::get_if<EnvironmentTexture>(&texture.kind);
    if (lookup == nullptr || !add(lookup->map ? lookup->map : material.environment)) return;
    if (lookup->direction != LookupDirection::Reflection || lookup->space != LookupSpace::World ||
        lookup->irradiance || lookup->lod_bias != 0) {
      throw input_error(
          "{}: a planar mirror can only be looked up by \"reflection\", with a \"blur\" at most; use a probe",
          texture.place);
    }
    is_blurred = is_blurred || lookup->blur > 0;
  }
};

double distance_from(const HalfSpace& plane, const Instance& instance) {
  const dvec4 in_mesh = plane * instance.world_from_mesh();
  double farthest = 0;
  for (const vec3& position : instance.geometry->mesh->positions)
    farthest = std::max(farthest, std::abs(glm::dot(in_mesh, dvec4(position, 1))));
  return farthest;
}

/// None unless the instance is flat. One with no area is.
std::optional<HalfSpace> plane_of(const Instance& instance) {
  if (!instance.is_triangles() || instance.reach() > 0) return std::nullopt;
  dvec3 sum(0);
  dvec3 point = instance.world_bounds.center();
  for_each_triangle(
      *instance.geometry, instance.world_from_mesh(), [](const Bounds&) { return true; },
      [&](const Triangle& corners) {
        const dvec3 area = glm::cross(corners[1] - corners[0], corners[2] - corners[0]);
        sum += glm::dot(sum, area) < 0 ? -area : area;
        point = corners[0];
      });
  if (glm::length(sum) == 0) return half_space({0, 1, 0}, point);
  const HalfSpace plane = half_space(glm::normalize(sum), point);
  if (distance_from(plane, instance) > flatness * instance.world_bounds.radius()) return std::nullopt;
  return plane;
}

std::size_t mirror_for(const Instance& instance, const Environment& planar, std::vector<Mirror>& mirrors) {
  const std::optional<HalfSpace> plane = plane_of(instance);
  if (!plane) {
    throw input_error(
        "{}: a planar mirror must be flat, and object number {} is not; give it a shape such as \"plane\" with no "
        "displacement, or use a \"probe\"",
        planar.place, instance.object_id);
  }
  const auto holds_it = [&](const Mirror& mirror) {
    return std::abs(glm::dot(dvec3(mirror.plane), dvec3(*plane))) > 0.999 &&
           distance_from(mirror.plane, instance) <= flatness * instance.world_bounds.radius();
  };
  const std::size_t index = std::ranges::find_if(mirrors, holds_it) - mirrors.begin();
  if (index == mirrors.size()) mirrors.push_back({*plane});
  return index;
}

}  // namespace

std::vector<Mirror> find_mirrors(Stage& stage, bool is_traced, Warnings& warnings) {
  std::vector<Mirror> mirrors;
  std::map<const Material*, Reflections> by_material;
  for (std::size_t index = 0; index < stage.instances.size() && mirrors.size() <= limits::mirror_views; ++index) {
    Instance& instance = stage.instances[index];
    const Reflections& reads =
        by_material.try_emplace(instance.material.get(), *instance.material, is_traced).first->second;
    if (reads.probe != nullptr && stage.parts_of(instance.object_id).size() == 1 &&
        instance.world_bounds.radius() > 0 && plane_of(instance)) {
      warnings.add(
          fmt::format("{}: a probe looks out from one point, so on a flat object its reflections are out "
                      "of place; use \"planar\"",
                      reads.probe->place));
    }
    if (reads.planar == nullptr) continue;
    instance.mirror = static_cast<int>(mirror_for(instance, *reads.planar, mirrors));
    Mirror& mirror = mirrors[instance.mirror];
    mirror.instances.push_back(index);
    mirror.unevenness = std::max(mirror.unevenness, distance_from(mirror.plane, instance));
    mirror.bounces = std::max(mirror.bounces, reads.bounces);
    mirror.is_sharp = mirror.is_sharp && !reads.is_blurred;
  }
  return mirrors;
}

CameraRig seen_in(const Mirror& mirror, const CameraRig& rig, const Stage& stage, double unit) {
  const ProjectiveCamera& view = rig.view;
  const Volume frustum = rig.view_frustum().volume;
  PixelBox seen;
  for (const std::size_t index : mirror.instances) {
    const std::vector<dvec3> corners = Polyhedron(stage.instances[index].box()).within(frustum).corners();
    if (corners.empty()) continue;
    seen =
        seen.joined(rig.is_all_around ? rig.window : pixels_of(corners, view.picture_from_world(), view.size, 1));
  }
  CameraRig image = rig.narrowed_to(seen.within(rig.window), mirror.is_sharp ? 1 : view.size.y / 4.0);

  const dvec3 normal(mirror.plane);
  const double height = glm::dot(mirror.plane, dvec4(view.position, 1));
  const double side = view.is_orthographic ? glm::dot(normal, view.axes[2]) : height;
  image.view.position -= 2 * height * normal;
  image.view.axes = (dmat3(1) - 2.0 * glm::outerProduct(normal, normal)) * view.axes;
  image.clip = (side < 0 ? -mirror.plane : mirror.plane) - dvec4(0, 0, 0, mirror.unevenness + 1e-5 * unit);
  return image;
}

}  // namespace texrender
