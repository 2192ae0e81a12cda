#pragma once

#include "format/format.hpp"
#include "job/views.hpp"
#include "sheet/sheet.hpp"

namespace texrender {

/// What varies, in as few words as tell it apart. Views come last.
std::vector<SheetAxis> axes_of(const std::vector<Variation>& variations, const std::vector<View>& views);

}  // namespace texrender
