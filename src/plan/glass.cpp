#include "plan/glass.hpp"

#include <algorithm>
#include <glm/geometric.hpp>

namespace texrender {
namespace {

/// The least and the greatest ViewFrustum::distance_to of a point in the box.
dvec2 distance_range(const Bounds& box, const ViewFrustum& viewer) {
  dvec2 range(HUGE_VAL, -HUGE_VAL);
  for (const dvec3& corner : box.corners())
    range = {std::min(range.x, viewer.distance_to(corner)), std::max(range.y, viewer.distance_to(corner))};
  if (viewer.forward == dvec3(0)) range.x = box.distance_to(viewer.position);
  return range;
}

struct SeenGlass {
  const Instance* instance;
  double nearest;
  std::vector<PixelBox> boxes;  ///< In each view.
  std::size_t group = 0;

  bool overlaps(const SeenGlass& other) const {
    for (std::size_t i = 0; i < boxes.size(); ++i) {
      if (!boxes[i].within(other.boxes[i]).empty()) return true;
    }
    return false;
  }
};

/// Points whose hull holds the instance. The boxes of two balls overlap long before the balls do.
std::vector<dvec3> outline_of(const Instance& instance, std::size_t most) {
  const std::vector<vec3>& positions = instance.geometry->mesh->positions;
  if (positions.size() <= most) return {positions.begin(), positions.end()};
  const std::array corners = instance.geometry->bounds.corners();
  return {corners.begin(), corners.end()};
}

std::vector<SeenGlass> seen_glass(const std::vector<DrawItem>& items, const CameraRig& rig) {
  const ViewFrustum viewer = rig.view_frustum();
  const std::vector<ProjectiveCamera> views = rig.views();
  std::vector<SeenGlass> seen;
  for (const DrawItem& item : items) {
    const Instance* instance = item.instance;
    if (glass_of(*instance->material) == nullptr) continue;
    SeenGlass glass{instance, distance_range(instance->world_bounds, viewer).x};
    const std::vector<dvec3> outline = outline_of(*instance, 1'000'000 / items.size());
    for (const ProjectiveCamera& view : views) {
      const bool is_unseen = instance->is_triangles() && !instance->box().may_touch(view.frustum());
      glass.boxes.push_back(is_unseen ? PixelBox()
                                      : pixels_of(outline, view.picture_from_world() * instance->world_from_mesh(),
                                                  view.size, 1 + instance->sprite_size / 2)
                                            .within(rig.window));
    }
    if (glass.overlaps(glass)) seen.push_back(std::move(glass));
  }
  std::ranges::stable_sort(seen, {}, &SeenGlass::nearest);
  return seen;
}

/// How many pixels from a point of the glass its ray and its blur can land; see shaders/materials/glass.glsl.
double reach_in_pixels(const SeenGlass& glass, const PbrSurface& surface, const ViewFrustum& viewer) {
  const double pixels_per_unit = viewer.pixels / (viewer.diagonal_at(glass.nearest) + 1e-30);
  const double thickness = upper_bound_of(*surface.thickness) * largest_scale(glass.instance->world_from_mesh());
  const double blur = std::min(std::pow(1024, upper_bound_of(*surface.roughness) - 1), 0.2);
  const double pixels_per_radian = viewer.pixels / (viewer.is_orthographic() ? 1 : viewer.diagonal.y);
  return 2 + 2 * (thickness > 0 ? thickness * pixels_per_unit : 0) + 2 * blur * pixels_per_radian;
}

bool hides_far_wall(const Instance& instance, bool through_itself) {
  const PbrSurface* glass = glass_of(*instance.material);
  if (glass == nullptr || instance.geometry->convexity == Convexity::Flat) return false;
  // A volume's thickness stands for its far side.
  return !is_constant(glass->thickness, 0) || (through_itself && !glass->shows_far_wall);
}

}  // namespace

std::vector<GlassGroup> plan_glass(const std::vector<DrawItem>& items, const Eye& eye, const CameraRig& rig,
                                   Warnings& warnings) {
  constexpr std::size_t most_compared = 2000;
  const std::size_t most_groups = eye.probe != nullptr ? 1 : 4;  // Each takes a picture of the scene.
  const ViewFrustum viewer = rig.view_frustum();
  std::vector<SeenGlass> seen = seen_glass(items, rig);
  std::vector<GlassGroup> groups;
  std::vector<double> nearest;
  std::vector<bool> has_overlaps(most_groups);
  std::map<const Instance*, std::optional<std::size_t>> group_of;
  for (auto glass = seen.begin(); glass != seen.end(); ++glass) {
    std::size_t wanted = seen.size() > most_compared ? most_groups : 0;
    for (auto nearer = seen.begin(); nearer != glass && wanted < most_groups; ++nearer) {
      if (nearer->group >= wanted && nearer->overlaps(*glass)) wanted = nearer->group + 1;
    }
    group_of[glass->instance] = glass->group = seen.size() > most_compared ? 0 : std::min(wanted, most_groups - 1);
    if (glass->group == groups.size()) {
      groups.push_back({.rig = rig.narrowed_to({}, 0)});
      nearest.push_back(glass->nearest);
    }
    if (wanted == most_groups) has_overlaps[glass->group] = true;
    const double reach = reach_in_pixels(*glass, *glass_of(*glass->instance->material), viewer);
    PixelBox& window = groups[glass->group].rig.window;
    window = window.joined(rig.is_all_around ? rig.window : rig.narrowed_to(glass->boxes[0], reach).window);
  }

  for (std::size_t group = 0; group < groups.size(); ++group) {
    groups[group].rig = groups[group].rig.affordable(warnings);
    for (DrawItem item : items) {
      const std::optional<std::size_t> own = group_of[item.instance];
      if (own == group) groups[group].members.push_back(item);
      if (own <= group && hides_far_wall(*item.instance, own == group)) item.shows_back_faces = false;
      item.is_strictly_clipped = own && own <= group;
      const bool is_in_front = distance_range(item.instance->world_bounds, viewer).y < nearest[group] * (1 - 1e-5);
      const bool has_nothing_behind = own == group && has_one_layer(item) && !has_overlaps[group];
      if (!is_in_front && !has_nothing_behind) groups[group].behind.push_back(item);
    }
  }
  return groups;
}

}  // namespace texrender
