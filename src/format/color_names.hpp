#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "scene/vectors.hpp"

namespace texrender {

/// A CSS colour name or hexadecimal colour, in any letter case.
std::optional<dvec4> parse_color(std::string_view text);

std::vector<std::string> color_names();

}  // namespace texrender
