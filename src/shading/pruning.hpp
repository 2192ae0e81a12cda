#pragma once

#include <string>
#include <string_view>

namespace texrender {

/// A shader without the functions that nothing calls, which a driver would compile before it drops them. Ours start
/// and end in the first column. The user's code, between two #line directives, stays whole.
std::string without_unused_functions(std::string_view source);

}  // namespace texrender
