#pragma once

#include <string_view>

namespace texrender {

std::string_view version();

}  // namespace texrender
