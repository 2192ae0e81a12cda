#pragma once

#include <functional>
#include <span>

#include "loading/stage.hpp"

namespace texrender {

/// Calls `work` with the places in the list, the earlier first, of each two instances that may have coplanar
/// faces; an instance is paired with itself if its own may be. In a dense crowd, each is paired with only some.
void for_each_contact(std::span<const Instance* const> instances,
                      const std::function<void(std::size_t, std::size_t)>& work);

}  // namespace texrender
