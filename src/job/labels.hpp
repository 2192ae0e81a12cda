#pragma once

#include "format/format.hpp"
#include "sheet/sheet.hpp"

namespace texrender {

/// What varies, in as few words as tell it apart. Views come last.
std::vector<SheetAxis> axes_of(const std::vector<Variation>& variations, std::optional<int> views);

}  // namespace texrender
