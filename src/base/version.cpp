#include "base/version.hpp"

namespace texrender {

std::string_view version() {
  return TEXRENDER_VERSION;
}

}  // namespace texrender
