#pragma once

#include <memory>
#include <string>

#include "loading/cache.hpp"

namespace texrender {

class Gpu;

/// What outlives one job: the GL context, which opens on first use, and the bounded caches.
/// Use it from one thread, and create it after any `fork`.
class Session {
public:
  explicit Session(const std::string& device);
  ~Session();

  /// Starts opening the context, unless that has begun. For light work, optimising the shaders would take longer
  /// than it saves, so the driver is asked not to. That changes no pixel.
  void open_soon(bool is_light_work = false);
  /// The driver's name and version, as PNG files record it. This and `draws_on_cpu` wait for the context.
  std::string driver();
  bool draws_on_cpu();

  Cache cache;
  const std::unique_ptr<Gpu> gpu;

private:
  bool is_opening_ = false;
};

}  // namespace texrender
