#include "job/session.hpp"

#include <utility>

#include "gl/old_llvmpipe.hpp"
#include "render/gpu.hpp"

namespace texrender {

Session::Session(const std::string& device) : gpu(std::make_unique<Gpu>(device)) {}

Session::~Session() = default;

void Session::open_soon(bool is_light_work) {
  if (!std::exchange(is_opening_, true) && is_light_work) prefer_quick_compiling();
  gpu->open_soon();
}

std::string Session::driver() {
  return gpu->device().name + ", " + gpu->device().version;
}

bool Session::draws_on_cpu() {
  return gpu->device().is_software;
}

}  // namespace texrender
