#include "plan/shadows/cascades.hpp"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "base/ranges.hpp"
#include "geometry/queries.hpp"
#include "plan/lights.hpp"

namespace texrender {
namespace {

/// A cascade fades into the next from this part of the distance at which that begins; see
/// shaders/lights/shadows.glsl.
constexpr double blend_start = 0.8;

/// What a viewer sees, cut up by distance.
struct Slices {
  double first_distance = 1;
  std::vector<std::vector<Polyhedron>> regions;
};

dvec2 seen_distances(const std::vector<Receiver>& receivers, const ViewFrustum& viewer) {
  dvec2 range(HUGE_VAL, 0);
  for (const Receiver& receiver : receivers) {
    Bounds box;
    double nearest = HUGE_VAL;
    for (const dvec3& corner : receiver.region.corners()) {
      box.add(corner);
      nearest = std::min(nearest, viewer.distance_to(corner));
      range.y = std::max(range.y, viewer.distance_to(corner));
    }
    const bool has_lens = viewer.forward != dvec3(0);
    if (!has_lens) nearest = box.distance_to(viewer.position);
    // The box of a room or a landscape holds the viewer; its surface is farther.
    if (const Instance* instance = receiver.instance; instance != nullptr && nearest < 0.01 * box.radius()) {
      const double widest_cosine = has_lens ? 1 / std::hypot(1, viewer.diagonal.y / 2) : 1;
      nearest = std::max(
          nearest, widest_cosine * clearance(*instance->geometry, instance->world_from_mesh(), viewer.position));
    }
    range.x = std::min(range.x, nearest);
  }
  return range;
}

Volume between(const ViewFrustum& viewer, double near, double far) {
  Volume volume;
  const auto bound = [&](const dvec3& way) { volume.push_back(half_space(-way, viewer.position + way * far)); };
  if (viewer.forward != dvec3(0)) {
    if (near > 0) volume.push_back(half_space(viewer.forward, viewer.position + viewer.forward * near));
    if (far < HUGE_VAL) bound(viewer.forward);
  } else if (far < HUGE_VAL) {
    for (int face = 0; face < 6; ++face) bound(dmat3(face < 3 ? 1 : -1)[face % 3]);
  }
  return volume;
}

Slices slice(const std::vector<Receiver>& receivers, const ViewFrustum& viewer, double unit) {
  constexpr int most_cascades = 24;
  Slices slices{unit, {{}}};
  if (!viewer.is_orthographic() && !receivers.empty()) {
    const dvec2 range = seen_distances(receivers, viewer);
    const double first = std::floor(std::log2(std::max(range.x, std::min(unit, range.y) / 256) / unit + 1e-12));
    slices.first_distance = unit * std::exp2(first);
    const double count = std::floor(std::log2(range.y / blend_start / slices.first_distance + 1e-12)) + 1;
    slices.regions.resize(static_cast<std::size_t>(std::clamp<double>(count, 1, most_cascades)));
  }
  for (std::size_t i = 0; i < slices.regions.size(); ++i) {
    const double start = std::ldexp(slices.first_distance, static_cast<int>(i));
    // A little more, since a pixel's centre may lie just off its surface.
    const double near = i == 0 ? 0 : 0.98 * blend_start * start;
    const Volume volume = between(viewer, near, i + 1 == slices.regions.size() ? HUGE_VAL : 2.04 * start);
    for (const Receiver& receiver : receivers) {
      Polyhedron region = receiver.region.within(volume);
      const auto is_too_near = [&](const dvec3& corner) { return viewer.distance_to(corner) < 0.99 * near; };
      if (near > 0 ? !std::ranges::all_of(region.corners(), is_too_near) : !region.empty())
        slices.regions[i].push_back(std::move(region));
    }
  }
  return slices;
}

/// What one map has to cover, before it has a grid of texels.
struct Window {
  ProjectiveCamera frame;
  Bounds extent;  ///< Across the frame, in its units, and in depth.
  double texel = 0;

  dvec2 texels() const {
    return extent.empty() ? dvec2(0) : dvec2(extent.high - extent.low) / texel + 2.0 * shadow_margin;
  }
  double area() const { return texels().x * texels().y; }

  /// The extent is unbounded if some of the points lie behind a lamp and some before it.
  template <class Points>
  Bounds extent_of(const Points& points) const {
    Bounds box;
    double least_depth = HUGE_VAL;
    for (const dvec3& point : points) {
      const dvec3 seen = (point - frame.position) * frame.axes;
      least_depth = std::min(least_depth, -seen.z);
      if (frame.is_orthographic || seen.z < 0)
        box.add(dvec3(dvec2(seen) / (frame.is_orthographic ? 1 : -seen.z), -seen.z));
    }
    if (frame.is_orthographic || box.empty() || least_depth > 0) return box;
    return {{-1, -1, 0}, {1, 1, box.high.z}};
  }

  /// Where both receivers and casters are.
  void cover(const std::vector<Polyhedron>& regions, const Volume& lit,
             const std::vector<std::array<dvec3, 8>>& casters) {
    Bounds received;
    for (const Polyhedron& region : regions) received.add(extent_of(region.within(lit).corners()));
    if (received.empty()) return;
    const dvec3 filter(4 * texel, 4 * texel, 0);
    for (const auto& corners : casters) {
      const Bounds cast = extent_of(corners);
      const Bounds both{glm::max(cast.low - filter, received.low),
                        glm::min(dvec3(dvec2(cast.high + filter), HUGE_VAL), received.high)};
      if (both.low.x <= both.high.x && both.low.y <= both.high.y && both.low.z <= both.high.z) extent.add(both);
    }
  }

  ShadowMap map() const {
    if (extent.empty()) return {{.size = ivec2(0)}};
    const dvec2 low = glm::floor(dvec2(extent.low) / texel) - static_cast<double>(shadow_margin);
    const dvec2 size =
        2.0 * glm::ceil((dvec2(extent.high) / texel - low + static_cast<double>(shadow_margin)) / 2.0);
    ProjectiveCamera view = frame;
    view.size = size;
    view.half_extent = size * texel / 2.0;
    // Off the grid's lines by an odd amount, which edges in a tidy scene will not follow.
    view.center = (low + size / 2.0 + 0.2763) * texel;
    view.dither_origin = glm::mod(low, 65536.0);
    view.farthest = extent.high.z + 64 * texel * (frame.is_orthographic ? 1 : extent.high.z);
    return {view, frame.is_orthographic ? extent.center().z : extent.high.z};
  }
};

std::vector<Window> windows_of(const LampShadows& shadows, const Stage& stage, const Slices& slices,
                               const ViewFrustum& viewer, const SequenceFit& fit) {
  const Light& lamp = shadows.lamp;
  const bool is_parallel = lamp.kind == LightKind::Directional;
  const auto casters =
      vector_of(shadows.cascade_casters, [&](std::size_t index) { return stage.instances[index].box().corners(); });
  double lamp_distance = 0;
  for (const ViewFrustum& camera : fit.viewers)
    lamp_distance = std::max(lamp_distance, glm::distance(camera.position, lamp.position));
  const Volume cone = lamp.kind != LightKind::Spot || lamp.angle > 80
                          ? Volume()
                          : ProjectiveCamera{.position = lamp.position,
                                             .axes = look_along(beam_of(lamp)),
                                             .half_extent = dvec2(std::tan(lamp.angle * pi / 180))}
                                .frustum();

  std::vector<Window> windows;
  for (std::size_t i = 0; i < slices.regions.size(); ++i) {
    const double start = std::ldexp(slices.first_distance, static_cast<int>(i));
    // Small pictures have no use for texels much finer than their pixels.
    const double texel =
        viewer.diagonal_at(start) / std::min(shadows.texels, 2 * viewer.pixels / lamp.shadow_softness);
    for (int face = 0; face < (is_parallel ? 1 : 6); ++face) {
      Window window;
      Volume lit = cone;
      if (is_parallel) {
        window = {{.position = fit.viewers.front().position,
                   .axes = look_along(-lamp.from),
                   .is_orthographic = true,
                   .sees_behind = true},
                  {},
                  texel};
      } else {
        window = {face_view(lamp.position, dmat3(1), face, 1),
                  {},
                  texel / (lamp_distance + (viewer.is_orthographic() ? viewer.diagonal.x / 2 : start))};
        window.texel = std::min(window.texel, 0.1);
        ProjectiveCamera wider = window.frame;
        wider.half_extent *= 1.001;
        std::ranges::copy(wider.frustum(), std::back_inserter(lit));
      }
      window.cover(slices.regions[i], lit, casters);
      windows.push_back(window);
    }
  }
  return windows;
}

/// Halves the resolution of the largest maps until all fit.
void keep_within(double budget, std::vector<Window>& windows) {
  constexpr double longest_side = 8192;
  double total = 0;
  for (Window& window : windows) {
    while (std::max(window.texels().x, window.texels().y) > longest_side) window.texel *= 2;
    total += window.area();
  }
  while (total > budget) {
    Window& largest = *std::ranges::max_element(windows, {}, &Window::area);
    if (largest.area() < 32 * 32) return;
    total -= largest.area();
    largest.texel *= 2;
    total += largest.area();
  }
}

/// Solid, and either plain or large enough to be around the viewer or the lamp. Furniture keeps its soft shadow.
bool may_be_wall(const Instance& instance, const ViewFrustum& viewer, const Light& lamp) {
  if (instance.material->alpha_cutoff || instance.material->wireframe || glass_of(*instance.material) != nullptr)
    return false;
  const auto is_around = [&](const dvec3& point) {
    return glm::distance(point, instance.world_bounds.center()) < 1.5 * instance.world_bounds.radius();
  };
  return instance.geometry->convexity >= Convexity::Box || is_around(viewer.position) ||
         (lamp.kind != LightKind::Directional && is_around(lamp.position));
}

}  // namespace

CascadePlan plan_cascades(const std::vector<LampShadows>& lamps, const PlacedCamera& camera, const Ground* ground,
                          const Eye& eye) {
  const ViewFrustum viewer = camera.rig_of(eye).view_frustum();
  CascadePlan plan{viewer, std::vector<Cascades>(lamps.size()),
                   std::ranges::any_of(lamps, &LampShadows::is_walled_off)};
  const auto needs_cascades = [](const LampShadows& each) { return !each.cascade_casters.empty(); };
  const auto sharing = static_cast<double>(std::ranges::count_if(lamps, needs_cascades));
  if (sharing == 0) return plan;
  const Slices slices =
      slice(visible_receivers(lit_instances(camera, ground, eye), viewer), viewer, camera.fit.focus_distance);
  for (std::size_t i = 0; i < lamps.size(); ++i) {
    if (!needs_cascades(lamps[i])) continue;
    std::vector<Window> windows = windows_of(lamps[i], camera.stage, slices, viewer, camera.fit);
    constexpr double texels_for_all = 12e6;
    keep_within(texels_for_all / std::max(sharing, 2.0) / std::min(lamps[i].lamp.shadow_softness, 1.0F), windows);
    Cascades& cascades = plan.lamps[i];
    cascades = {{.casters = lamps[i].cascade_casters},
                slices.first_distance,
                static_cast<int>(windows.size() / slices.regions.size())};
    for (const Window& window : windows) cascades.maps.push_back(window.map());
    for (std::size_t k = 0; plan.is_indoors && k < cascades.casters.size(); ++k)
      cascades.walls.push_back(
          may_be_wall(camera.relative_to(eye).instances[cascades.casters[k]], viewer, lamps[i].lamp));
  }
  return plan;
}

}  // namespace texrender
