#include "plan/shadows/shadow_plan.hpp"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "plan/lights.hpp"
#include "plan/shadows/occlusion.hpp"
#include "plan/shadows/subject.hpp"

namespace texrender {
namespace {

using Instances = std::vector<const Instance*>;

/// A point, or a direction with w = 0.
dvec4 place_of(const Light& lamp) {
  return lamp.kind == LightKind::Directional ? dvec4(glm::normalize(lamp.from), 0) : dvec4(lamp.position, 1);
}

/// The largest few as they are, and the rest as one box, which bounds the work for any number of objects.
std::vector<std::pair<OrientedBox, const Instance*>> few_boxes(Instances instances, const ViewFrustum& viewer) {
  constexpr std::size_t most_single = 48;
  std::ranges::stable_sort(instances, std::greater(),
                           [](const Instance* each) { return each->world_bounds.radius(); });
  std::vector<std::pair<OrientedBox, const Instance*>> boxes;
  Bounds rest;
  for (const Instance* instance : instances) {
    const Bounds& bounds = instance->world_bounds;
    const double pixel = viewer.diagonal_at(viewer.distance_to(bounds.center()) + bounds.radius()) / viewer.pixels;
    const Bounds spread = bounds.grown(instance->sprite_size * pixel);
    if (boxes.size() == most_single) {
      rest.add(spread);
    } else {
      boxes.emplace_back(instance->is_triangles() ? instance->box() : OrientedBox{spread}, instance);
    }
  }
  if (!rest.empty()) boxes.emplace_back(OrientedBox{rest}, nullptr);
  return boxes;
}

bool is_inside(const Instance& instance, const dvec4& place) {
  return instance.box().shadow_volume(place).empty();
}

/// What all lamps are planned from.
struct VisibleSets {
  const Stage& stage;
  const std::vector<ViewFrustum>& cameras;
  bool has_reflections;
  Instances receivers;
  Instances apparent;            ///< In the order of the stage.
  Instances apparent_receivers;  ///< With the ground.

  /// By the camera at any moment, or in a reflection.
  std::vector<Receiver> seen_of(const Instances& instances) const {
    if (has_reflections) return visible_receivers(instances, ViewFrustum::all_around(cameras[0].position, 256));
    std::vector<Receiver> seen;
    for (const ViewFrustum& camera : cameras)
      std::ranges::move(visible_receivers(instances, camera), std::back_inserter(seen));
    return seen;
  }
};

Instances except(Instances instances, const Instances& sorted) {
  std::erase_if(instances, [&](const Instance* each) { return std::ranges::binary_search(sorted, each); });
  return instances;
}

bool is_ground(const Instance* instance) {
  return std::holds_alternative<GroundSurface>(instance->material->surface);
}

class LampPlanner {
public:
  LampPlanner(const Light& lamp, const VisibleSets& visible)
      : lamp_(lamp), place_(place_of(lamp)), visible_(visible) {}

  LampShadows plan(double texels) {
    LampShadows shadows{lamp_, texels, is_walled_off(visible_.stage, visible_.cameras, place_)};
    Instances subject;
    if (!shadows.is_walled_off) {
      const Instances involved = involved_instances();
      subject = subject_among(without_backdrop(involved), visible_.cameras);
      if (!subject.empty()) fit_maps(subject, shadows);
      if (!subject.empty() && (!is_sharp_enough(subject, shadows) || is_part_of_more(subject, involved))) {
        subject.clear();
        shadows.fitted.maps.clear();
      }
    }

    // Whatever was chosen above, each object that may shade anything in view goes into a map that covers it.
    const std::vector<Receiver> within = visible_.seen_of(subject);
    const std::vector<Receiver> beyond = visible_.seen_of(except(visible_.receivers, subject));
    for (const Instance& instance : visible_.stage.instances) {
      const std::size_t index = &instance - visible_.stage.instances.data();
      if (!instance.is_triangles()) continue;  // A sprite's size is in pixels, which mean nothing to a lamp.
      const bool is_subject = std::ranges::binary_search(subject, &instance);
      // A wall along the light shades nothing, but it keeps the soft edge of the roof's shadow out.
      if (shadows.is_walled_off || (!is_subject && may_shade(instance, beyond))) {
        shadows.cascade_casters.push_back(index);
      } else if (is_subject || may_shade(instance, within)) {
        shadows.fitted.casters.push_back(index);
      }
    }
    return shadows;
  }

private:
  bool may_shade_itself(const Instance& instance) const {
    const Convexity form = instance.geometry->convexity;
    if (form == Convexity::Flat || (form == Convexity::Box && is_inside(instance, place_))) return false;
    // What is convex shades only its inside, which shows if it is double-sided, or a mesh that is inside out.
    return form == Convexity::Unknown || instance.material->double_sided || !instance.is_built_in;
  }

  bool may_shade(const Instance& caster, const std::vector<Receiver>& receivers) const {
    const Volume shadow = caster.box().shadow_volume(place_);
    return std::ranges::any_of(receivers, [&](const Receiver& receiver) {
      return receiver.instance == &caster ? may_shade_itself(caster) : !receiver.region.within(shadow).empty();
    });
  }

  /// The instances that are seen, or may shade what is seen. No others affect the width of a soft edge.
  Instances involved_instances() const {
    const std::vector<Receiver> seen = visible_.seen_of(visible_.apparent_receivers);
    Instances involved;
    for (const Instance& instance : visible_.stage.instances) {
      if (std::ranges::binary_search(visible_.apparent, &instance) || may_shade(instance, seen))
        involved.push_back(&instance);
    }
    return involved;
  }

  /// Whether the subject touches something whose shadow needs cascades. Light would show where two soft edges meet.
  bool is_part_of_more(const Instances& subject, const Instances& involved) const {
    const std::vector<Receiver> beyond = visible_.seen_of(except(visible_.apparent_receivers, subject));
    Bounds all;
    for (const Instance* part : subject) all.add(part->world_bounds);
    return std::ranges::any_of(except(involved, subject), [&](const Instance* other) {
      const Bounds box = other->world_bounds.grown(1e-3 * all.radius());
      if (!box.meets(all)) return false;
      const Volume shadow = other->box().shadow_volume(place_);
      const auto is_shaded = [&](const Receiver& each) {
        return each.instance != other && !each.region.within(shadow).empty();
      };
      return std::ranges::any_of(beyond, is_shaded) &&
             std::ranges::any_of(subject, [&](const Instance* part) { return box.meets(part->world_bounds); });
    });
  }

  /// A shadow takes two surfaces, so one plane or box need not be covered if it shades nothing but the others.
  Instances without_backdrop(Instances instances) const {
    const auto plain_size = [](const Instance* each) {
      return each->geometry->convexity >= Convexity::Box ? each->world_bounds.radius() : -1;
    };
    const auto largest = std::ranges::max_element(instances, {}, plain_size);
    if (instances.size() < 2 || plain_size(*largest) < 0) return instances;
    const auto ground = std::ranges::find_if(visible_.receivers, is_ground);
    if (ground == visible_.receivers.end() || !may_shade(**largest, visible_.seen_of({*ground})))
      instances.erase(largest);
    return instances;
  }

  /// One view that is exactly wide enough for the subject or, for a lamp within the subject, a cube of six.
  void fit_maps(const Instances& subject, LampShadows& shadows) const {
    Bounds all;
    for (const Instance* instance : subject) all.add(instance->world_bounds);
    const bool is_parallel = place_.w == 0;
    const dvec3 forward = all.center() * place_.w - dvec3(place_);
    ProjectiveCamera view{.position = is_parallel ? all.center() : lamp_.position,
                          .axes = look_along(glm::length(forward) > 0 ? forward : dvec3(0, 0, -1)),
                          .is_orthographic = is_parallel,
                          .size = ivec2(2 * static_cast<int>(shadows.texels / 2 + shadow_margin)),
                          .sees_behind = is_parallel};
    double extent = is_parallel ? 1e-30 : 1e-6;
    for (const Instance* instance : subject) {
      for (const dvec3& corner : instance->world_bounds.corners()) {
        const dvec3 seen = (corner - view.position) * view.axes;
        extent = std::max(
            extent, std::max(std::abs(seen.x), std::abs(seen.y)) / (is_parallel ? 1 : std::max(-seen.z, 1e-30)));
      }
    }
    const double cone = lamp_.kind == LightKind::Spot ? std::tan(lamp_.angle * pi / 180) : HUGE_VAL;
    if (cone < extent) view.axes = look_along(beam_of(lamp_));
    extent = std::min(extent, cone);
    const bool is_cube = !is_parallel && extent > 1.5;
    view.half_extent = dvec2((is_cube ? 1 : extent) * view.size.x / shadows.texels);
    shadows.cube_axes = view.axes;
    for (int face = 0; face < (is_cube ? 6 : 1); ++face) {
      if (is_cube) view.axes = face_view(view.position, shadows.cube_axes, face, 1).axes;
      shadows.fitted.maps.push_back({view, is_parallel ? 0 : glm::length(forward) + all.radius() + 1e-30});
    }
  }

  /// Whether the soft edge stays a small part of the picture, wherever the subject's shadows may be seen.
  bool is_sharp_enough(const Instances& subject, const LampShadows& shadows) const {
    const ProjectiveCamera& view = shadows.fitted.maps[0].view;
    const double span = 2 * view.half_extent.x * shadows.texels / view.size.x;
    for (const ViewFrustum& camera : visible_.cameras) {
      const std::vector<Receiver> seen = visible_receivers(visible_.apparent_receivers, camera);
      for (const auto& [box, instance] : few_boxes(subject, camera)) {
        const Volume shadow = box.shadow_volume(place_);
        for (const Receiver& receiver : seen) {
          for (const dvec3& point : receiver.region.within(shadow).corners()) {
            const double here = span * (view.is_orthographic ? 1 : glm::distance(point, lamp_.position));
            if (here > widest_subject * camera.diagonal_at(camera.distance_to(point))) return false;
          }
        }
      }
    }
    return true;
  }

  const Light& lamp_;
  const dvec4 place_;
  const VisibleSets& visible_;
};

}  // namespace

dmat4 ShadowMap::map_from_world() const {
  const dmat4 rows = glm::transpose(view.picture_from_world());
  const double divisor = view.is_orthographic ? 1 : reference_depth;
  const double texel = 2 * view.half_extent.x / view.size.x * divisor;
  const dvec4 w = rows[3] / divisor;
  return glm::transpose(dmat4(rows[0] / divisor + w * (view.size.x / 2.0),
                              rows[1] / divisor + w * (view.size.y / 2.0),
                              (dvec4(0, 0, 0, reference_depth) - rows[2]) / texel, w));
}

std::vector<Receiver> visible_receivers(std::vector<const Instance*> instances, const ViewFrustum& viewer) {
  std::erase_if(instances, [&](const Instance* each) {
    return each->is_triangles() && !each->box().may_touch(viewer.volume);
  });
  std::vector<Receiver> receivers;
  for (const auto& [box, instance] : few_boxes(std::move(instances), viewer)) {
    Polyhedron region = Polyhedron(box).within(viewer.volume);
    if (!region.empty()) receivers.push_back({std::move(region), instance});
  }
  return receivers;
}

Instances lit_instances(const PlacedCamera& camera, const Ground* ground, const Eye& eye) {
  Instances lit;
  for (const Instance& instance : camera.stage.instances) {
    if (is_lit(*instance.material) && instance.object_id != eye.object_left_out()) lit.push_back(&instance);
  }
  if (ground != nullptr) lit.push_back(&ground->placed);
  return lit;
}

std::vector<LampShadows> plan_shadows(const PlacedCamera& camera, const Ground* ground) {
  const Stage& stage = camera.stage;
  const std::vector<ViewFrustum>& cameras = camera.fit.viewers;
  const Instances receivers = lit_instances(camera, ground, {});
  const bool has_reflections = !camera.planned.probes.empty() || !camera.planned.mirrors.empty();
  const std::vector<Light> lamps = shadowing_lamps(*camera.planned.scene);
  // Many lamps share a fixed budget of texels, which softens all their shadows.
  const double texels = 640 * std::min(1.0, std::sqrt(8.0 / static_cast<double>(lamps.size())));
  VisibleSets visible{stage, cameras, has_reflections, receivers, apparent_instances(stage, cameras), receivers};
  if (has_reflections) {
    visible.apparent.clear();
    for (const Instance& instance : stage.instances) visible.apparent.push_back(&instance);
  }
  std::erase_if(visible.apparent_receivers, [&](const Instance* each) {
    return !is_ground(each) && !std::ranges::binary_search(visible.apparent, each);
  });
  std::vector<LampShadows> plans;
  plans.reserve(lamps.size());
  for (const Light& lamp : lamps)
    plans.push_back(LampPlanner(lamp, visible).plan(std::max(texels / lamp.shadow_softness, 16.0)));
  return plans;
}

}  // namespace texrender
