#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace texrender {

/// ASCII only, so that no locale changes the result.
std::string lower_case(std::string_view text);
bool equal_ignoring_case(std::string_view a, std::string_view b);

std::vector<std::string> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);
std::string replace_all(std::string text, std::string_view from, std::string_view to);

/// The finite number that the whole of `text` spells, in any locale.
std::optional<double> parse_number(std::string_view text);

/// 100000 becomes "100,000".
std::string with_commas(std::int64_t number);

/// The candidate that `word` is most likely a misspelling of, if any is near enough.
std::optional<std::string> nearest_word(std::string_view word, const std::vector<std::string>& candidates);

/// The length of the well-formed UTF-8 character that `text` starts with, or 0.
std::size_t utf8_length(std::string_view text);

/// Safe for a terminal, JSON and XML: control codes other than the line feed, and bytes that are no UTF-8,
/// are spelled as \xNN.
std::string printable(std::string_view text);

/// As a shell matches file names, except that `*` matches a slash too. Any text matches itself.
bool matches_glob(const std::string& text, const std::string& glob);

}  // namespace texrender
