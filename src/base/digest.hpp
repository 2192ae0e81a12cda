#pragma once

#include <string>
#include <string_view>

namespace texrender {

/// 32 hexadecimal digits that stand for `bytes` (XXH3). It tells contents apart, but is no defence against forgery.
std::string digest_of(std::string_view bytes);

}  // namespace texrender
