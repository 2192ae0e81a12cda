#pragma once

#include <limits>

#include "reference/scene.hpp"

namespace texrender::reference {

struct Ray {
  dvec3 origin;
  dvec3 direction;
  double length = std::numeric_limits<double>::infinity();

  dvec3 at(double distance) const { return origin + distance * direction; }
};

}  // namespace texrender::reference
