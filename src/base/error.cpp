#include "base/error.hpp"

#include <new>

namespace texrender {

Error as_error(const std::exception& exception) {
  if (const auto* error = dynamic_cast<const Error*>(&exception)) return *error;
  if (dynamic_cast<const std::bad_alloc*>(&exception) != nullptr) {
    return machine_error("out of memory; try a smaller picture, smaller images or fewer jobs");
  }
  return machine_error("unexpected failure: {}", exception.what());
}

}  // namespace texrender
