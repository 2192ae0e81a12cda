#pragma once

#include "texels/texels.hpp"

namespace texrender {

/// For each root of the cosine between normal and view (x) and each roughness (y, from the top), the part of the
/// light that a white sheen reflects. At grazing angles the published fit exceeds 1.
TexelsPtr sheen_table();

}  // namespace texrender
