#pragma once

#include <cstddef>

#include "base/bytes.hpp"

namespace texrender {

/// As `bytes.reserve(size)`, for a buffer that will be filled: a large one asks for huge pages, which cost far less
/// to touch for the first time.
void reserve_to_fill(Bytes& bytes, std::size_t size);

}  // namespace texrender
