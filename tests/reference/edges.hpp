#pragma once

#include <cstdint>
#include <vector>

#include "reference/grid.hpp"
#include "reference/tracer.hpp"

namespace texrender::reference {

/// Places in a pixel, from its corner: the centre, and a grid that includes the usual four of multisampling.
const std::vector<dvec2>& places_in_pixel();

/// Where the outlines of objects, faces and cut-outs are in a picture.
class Edges {
public:
  Edges(Tracer& tracer, ivec2 size);

  /// Whether one passes through this pixel or a neighbour, and so within about 1.5 pixels of its centre. A panorama
  /// is resampled from flat views, which spreads an edge by one pixel more.
  bool are_near(ivec2 pixel) const;

private:
  Lens lens_;
  Grid<std::uint64_t> surfaces_;  ///< A hash of what each pixel shows, or `mixed`.
};

}  // namespace texrender::reference
