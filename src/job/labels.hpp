#pragma once

#include "format/format.hpp"
#include "job/views.hpp"
#include "sheet/sheet.hpp"

namespace texrender {

/// A sheet's axes, each labelled in the fewest words that tell its values apart. Views come last.
std::vector<SheetAxis> axes_of(const std::vector<Variation>& variations, const std::vector<View>& views);

}  // namespace texrender
