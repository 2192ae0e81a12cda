#pragma once

#include "job/job.hpp"
#include "loading/cache.hpp"
#include "render/gpu.hpp"

namespace texrender {

struct Session::State {
  explicit State(RenderOptions given) : options(std::move(given)), gpu(options.device) {}

  RenderOptions options;
  Cache cache;
  Gpu gpu;
};

}  // namespace texrender
