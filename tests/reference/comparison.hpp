#pragma once

#include "reference/differences.hpp"
#include "reference/grid.hpp"
#include "reference/scene.hpp"

namespace texrender::reference {

/// How many pixels were compared, by what they show.
struct Coverage {
  long compared = 0;
  long surface = 0;
  long shadow = 0;
  long partial_shadow = 0;
  long translucency = 0;
  long cutout = 0;

  Coverage& operator+=(const Coverage& other);
};

struct Comparison {
  Picture traced;
  Differences differences;
  Coverage coverage;
};

/// Holds a picture of the scene against the ray tracer's, wherever that is free of edges of any kind.
Comparison compare_with_tracer(const Scene& scene, const Picture& drawn);

}  // namespace texrender::reference
