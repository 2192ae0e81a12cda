#include "format/json.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace texrender {

const JsonMember* Json::member(std::string_view key) const {
  const auto* members = as<Object>();
  if (members == nullptr) return nullptr;
  const auto found = std::find_if(members->begin(), members->end(),
                                  [&](const JsonMember& each) { return equal_ignoring_case(each.key, key); });
  return found == members->end() ? nullptr : &*found;
}

std::optional<bool> Json::flag() const {
  if (const auto* plain = as<bool>()) return *plain;
  const std::string word = as<std::string>() != nullptr ? lower_case(*as<std::string>()) : "";
  return word == "true" || word == "false" ? std::optional(word == "true") : std::nullopt;
}

std::string Json::describe() const {
  if (const auto* plain = as<bool>()) return *plain ? "true" : "false";
  if (const auto* number = as<double>()) return fmt::format("{}", *number);
  if (const auto* text = as<std::string>()) return excerpt(*text);
  if (const auto* items = as<Array>()) return fmt::format("a list of {}", items->size());
  return as<Object>() != nullptr ? "an object" : "null";
}

std::string Json::text() const {
  std::vector<std::string> parts;
  if (const auto* items = as<Array>()) {
    for (const Json& item : *items) parts.push_back(item.text());
    return "[" + join(parts, ", ") + "]";
  }
  if (const auto* members = as<Object>()) {
    for (const JsonMember& each : *members) parts.push_back(json_string(each.key) + ": " + each.value.text());
    return "{" + join(parts, ", ") + "}";
  }
  return as<std::string>() != nullptr ? json_string(*as<std::string>()) : describe();
}

std::string Document::place(std::uint32_t offset) const {
  if (offset == Json::from_command_line) return name + ": on the command line";
  const auto line = std::upper_bound(line_starts.begin(), line_starts.end(), offset) - 1;
  const std::string_view before = std::string_view(text).substr(*line, offset - *line);
  // Columns count characters, except on lines so long that counting again and again would be slow.
  const auto starts_character = [](char c) { return (c & 0xc0) != 0x80; };
  const std::size_t column =
      before.size() > 4096 ? before.size() : std::count_if(before.begin(), before.end(), starts_character);
  return fmt::format("{}:{}:{}", name, line - line_starts.begin() + 1, column + 1);
}

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    quoted +=
        static_cast<unsigned char>(c) < 0x20 ? fmt::format("\\u{:04x}", static_cast<int>(c)) : std::string(1, c);
  }
  return quoted + '"';
}

std::string excerpt(std::string_view text) {
  std::size_t length = 80;
  if (text.size() <= length) return json_string(text);
  while (length > 0 && (text[length] & 0xc0) == 0x80) --length;
  return json_string(std::string(text.substr(0, length)) + "...");
}

}  // namespace texrender
