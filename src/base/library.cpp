#include "base/library.hpp"

#include <dlfcn.h>

#include "base/error.hpp"

namespace texrender {

Library::Library(std::string file, std::string_view need, std::string_view remedy)
    : file_(std::move(file)), handle_(dlopen(file_.c_str(), RTLD_LAZY)) {
  if (handle_ == nullptr) throw machine_error("{}: {}\n{}", need, dlerror(), remedy);
}

void* Library::address_of(const char* name) const {
  void* address = dlsym(handle_, name);
  if (address == nullptr) throw machine_error("{} lacks {}; install it again", file_, name);
  return address;
}

}  // namespace texrender
