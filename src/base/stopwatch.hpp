#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace texrender {

/// Seconds on a clock that never goes back.
double seconds_now();

/// Adds up wall-clock time by stage.
class Stopwatch {
public:
  struct Stage {
    std::string name;
    double seconds = 0;
  };

  /// Charges the time since the last lap to `stage`.
  void lap(std::string_view stage);
  /// In the order in which they first ran.
  const std::vector<Stage>& stages() const { return stages_; }

private:
  double last_lap_ = seconds_now();
  std::vector<Stage> stages_;
};

}  // namespace texrender
