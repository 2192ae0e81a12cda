#pragma once

#include <ranges>
#include <vector>

namespace texrender {

/// What `change` makes of each item, in order. It may be a pointer to a member.
template <class Range, class Change>
auto vector_of(Range&& items, const Change& change) {
  return std::ranges::to<std::vector>(std::views::transform(items, change));
}

}  // namespace texrender
