#pragma once

#include <algorithm>
#include <cstring>
#include <string_view>

// Taking files apart in place.
namespace texrender::models {

inline bool is_blank(char letter) {
  return static_cast<unsigned char>(letter) <= ' ';
}

constexpr std::string_view no_break_space = "\xc2\xa0";

inline void skip_blanks(std::string_view& text) {
  while (!text.empty() && (is_blank(text.front()) || text.starts_with(no_break_space)))
    text.remove_prefix(is_blank(text.front()) ? 1 : 2);
}

inline std::string_view trimmed(std::string_view text) {
  skip_blanks(text);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

/// Removes the first word from `text` and returns it; empty at the end.
inline std::string_view take_word(std::string_view& text) {
  skip_blanks(text);
  const char* begin = text.begin();
  const char* end = std::find_if(begin, text.end(), [&](const char& letter) {
    return is_blank(letter) ||
           (letter == no_break_space[0] && std::string_view(&letter, text.end()).starts_with(no_break_space));
  });
  text = {end, text.end()};
  return {begin, end};
}

/// Removes the first line from `text` and returns it. Lines end in LF, CR or both.
inline std::string_view take_line(std::string_view& text) {
  const char* end =
      std::find_if(text.begin(), text.end(), [](char letter) { return letter == '\n' || letter == '\r'; });
  const std::string_view line(text.begin(), end);
  text.remove_prefix(line.size());
  if (!text.empty()) text.remove_prefix(text.starts_with("\r\n") ? 2 : 1);
  return line;
}

/// The number, from 1, of the line in which `part` of the file begins.
inline std::size_t line_number(std::string_view file, std::string_view part) {
  const std::string_view before(file.begin(), part.begin());
  return 1 + std::max(std::ranges::count(before, '\n'), std::ranges::count(before, '\r'));
}

/// Up to a # that follows a space. Names may hold one too, so try the whole first.
inline std::string_view without_comment(std::string_view text) {
  return trimmed(text.substr(0, std::min(text.find(" #"), text.find("\t#"))));
}

/// A little-endian value at any alignment.
template <class Value>
Value load(const void* bytes) {
  Value value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

}  // namespace texrender::models
