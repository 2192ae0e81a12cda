#include "base/stopwatch.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

namespace texrender {

double seconds_now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

void Stopwatch::lap(std::string_view stage) {
  auto found = std::find_if(stages_.begin(), stages_.end(), [&](const Stage& each) { return each.name == stage; });
  if (found == stages_.end()) found = stages_.insert(found, {std::string(stage)});
  const double now = seconds_now();
  found->seconds += now - std::exchange(last_lap_, now);
}

}  // namespace texrender
