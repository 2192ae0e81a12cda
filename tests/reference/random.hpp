#pragma once

#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <random>

#include "reference/scene.hpp"

namespace texrender::reference {

/// The standard fixes the engine's numbers but not the distributions', so these are our own. For a seed to mean the
/// same with every compiler, draw once in an expression, or within braces: other orders of evaluation are not
/// fixed.
class Random {
public:
  explicit Random(std::uint32_t seed) : engine_(seed) {}

  double between(double low, double high) { return low + (high - low) * std::ldexp(engine_(), -32); }
  /// Every order of magnitude is as likely as the next.
  double magnitude(double low, double high) { return low * std::pow(high / low, between(0, 1)); }
  /// Both ends are included.
  int whole(int low, int high) { return low + static_cast<int>(engine_() % (high - low + 1)); }
  bool chance(double probability) { return between(0, 1) < probability; }
  dvec3 vector(double low, double high) {
    return dvec3{between(low, high), between(low, high), between(low, high)};
  }

  dvec3 direction(double lowest_elevation, double highest_elevation) {
    const double azimuth = between(0, 360);
    return toward(azimuth, between(lowest_elevation, highest_elevation));
  }

  template <class Value>
  Value one_of(std::initializer_list<Value> values) {
    return values.begin()[whole(0, static_cast<int>(values.size()) - 1)];
  }

private:
  std::mt19937 engine_;
};

}  // namespace texrender::reference
