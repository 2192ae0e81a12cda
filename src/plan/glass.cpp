#include "plan/glass.hpp"

#include <algorithm>
#include <glm/geometric.hpp>

namespace texrender {
namespace {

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

std::vector<SeenGlass> seen_glass(const std::vector<const Instance*>& instances, const Viewpoint& viewpoint) {
  const Viewer viewer = viewpoint.viewer();
  const std::vector<View> views = viewpoint.views();
  std::vector<SeenGlass> seen;
  for (const Instance* instance : instances) {
    if (glass_of(*instance->material) == nullptr) continue;
    SeenGlass glass{instance, distance_range(instance->world_bounds, viewer).x};
    const std::vector<dvec3> outline = outline_of(*instance, 1'000'000 / instances.size());
    for (const View& view : views) {
      const bool is_unseen = instance->is_triangles() && !instance->box().may_touch(view.frustum());
      glass.boxes.push_back(is_unseen ? PixelBox()
                                      : pixels_of(outline, view.picture_from_world() * instance->world_from_mesh(),
                                                  view.size, 1 + instance->sprite_size / 2)
                                            .within(viewpoint.window));
    }
    if (glass.overlaps(glass)) seen.push_back(std::move(glass));
  }
  std::ranges::stable_sort(seen, {}, &SeenGlass::nearest);
  return seen;
}

/// How many pixels from a point of the glass its ray and its blur can land; see shaders/glass.glsl.
double reach_in_pixels(const SeenGlass& glass, const PbrSurface& surface, const Viewer& viewer) {
  const double pixels_per_unit = viewer.pixels / (viewer.diagonal_at(glass.nearest) + 1e-30);
  const double thickness = upper_bound_of(*surface.thickness) * largest_scale(glass.instance->world_from_mesh());
  const double blur = std::min(std::pow(1024, upper_bound_of(*surface.roughness) - 1), 0.2);
  const double pixels_per_radian = viewer.pixels / (viewer.is_orthographic() ? 1 : viewer.diagonal.y);
  return 2 + 2 * (thickness > 0 ? thickness * pixels_per_unit : 0) + 2 * blur * pixels_per_radian;
}

}  // namespace

dvec2 distance_range(const Bounds& box, const Viewer& viewer) {
  dvec2 range(HUGE_VAL, -HUGE_VAL);
  for (const dvec3& corner : box.corners())
    range = {std::min(range.x, viewer.distance_to(corner)), std::max(range.y, viewer.distance_to(corner))};
  if (viewer.forward == dvec3(0)) range.x = box.distance_to(viewer.position);
  return range;
}

std::vector<GlassGroup> group_glass(const std::vector<const Instance*>& instances, const Viewpoint& viewpoint,
                                    std::size_t most_groups) {
  constexpr std::size_t most_compared = 2000;
  const Viewer viewer = viewpoint.viewer();
  std::vector<SeenGlass> seen = seen_glass(instances, viewpoint);
  std::vector<GlassGroup> groups;
  for (auto glass = seen.begin(); glass != seen.end(); ++glass) {
    std::size_t wanted = seen.size() > most_compared ? most_groups : 0;
    for (auto nearer = seen.begin(); nearer != glass && wanted < most_groups; ++nearer) {
      if (nearer->group >= wanted && nearer->overlaps(*glass)) wanted = nearer->group + 1;
    }
    glass->group = seen.size() > most_compared ? 0 : std::min(wanted, most_groups - 1);
    if (glass->group == groups.size()) groups.push_back({.viewpoint = viewpoint.narrowed_to({}, 0)});

    GlassGroup& group = groups[glass->group];
    group.members.push_back(glass->instance);
    group.nearest = std::min(group.nearest, glass->nearest);
    group.has_overlaps = group.has_overlaps || wanted == most_groups;
    const double reach = reach_in_pixels(*glass, *glass_of(*glass->instance->material), viewer);
    const PixelBox needed =
        viewpoint.is_all_around ? viewpoint.window : viewpoint.narrowed_to(glass->boxes[0], reach).window;
    group.viewpoint.window = group.viewpoint.window.joined(needed);
  }
  for (GlassGroup& group : groups) std::ranges::sort(group.members);
  return groups;
}

}  // namespace texrender
