#pragma once

#include <string>
#include <string_view>

namespace texrender {

/// Text in UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else in Windows-1252, as plain UTF-8.
std::string to_utf8(std::string_view bytes);

/// Whether the text is not Unicode and has a backslash that, in an East Asian code page, is a character's second
/// byte.
bool has_backslash_within_a_character(std::string_view bytes);

}  // namespace texrender
