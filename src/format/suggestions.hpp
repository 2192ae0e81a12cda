#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace texrender {

/// `; did you mean "x"?` for what `word` is in other programs or is a misspelling of, or else a list of `valid`.
std::string suggestion(std::string_view word, const std::vector<std::string>& valid);

/// The same for a key, and says where the key belongs if it is in the wrong place.
std::string key_suggestion(std::string_view key, const std::vector<std::string>& valid);

/// A remark such as ` ("tube" belongs in: shape type torus)`, or nothing.
std::string where_key_belongs(std::string_view key);

}  // namespace texrender
