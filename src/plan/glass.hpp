#pragma once

#include "loading/stage.hpp"
#include "plan/viewpoint.hpp"

namespace texrender {

/// Each takes a picture of the scene.
constexpr std::size_t most_glass_groups = 4;

/// Glass objects that share one picture of what lies behind them.
struct GlassGroup {
  std::vector<const Instance*> members;  ///< In the order of their addresses.
  Viewpoint viewpoint;                   ///< With a window that holds all that their rays can reach.
  double nearest = HUGE_VAL;             ///< By Viewer::distance_to.
  bool has_overlaps = false;             ///< Only the last group may.
};

/// The glass that the viewpoint sees, in at most so many groups. Of two that overlap, the nearer is in an earlier.
std::vector<GlassGroup> group_glass(const std::vector<const Instance*>& instances, const Viewpoint& viewpoint,
                                    std::size_t most_groups);

/// The least and the greatest Viewer::distance_to of a point in the box.
dvec2 distance_range(const Bounds& box, const Viewer& viewer);

}  // namespace texrender
