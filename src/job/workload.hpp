#pragma once

#include <set>
#include <string>

namespace texrender {

struct Json;
struct Scene;

/// A guess at how much drawing there is for each shader that must be compiled. It decides speed, and never pixels.
class Workload {
public:
  /// `count` pictures of a scene that was read from `source`.
  void add(const Scene& scene, const Json& source, double count);
  void add(const Workload& other, double count);
  /// Of work that nothing is known about.
  void add_unknown();

  /// Whether optimising the shaders would take longer than it saves.
  bool is_light() const;

private:
  double pixels_ = 0;               ///< Those of a costly scene count several times.
  std::set<std::string> outlines_;  ///< Scenes with the same keys and types mostly share their shaders.
};

}  // namespace texrender
