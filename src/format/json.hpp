#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace texrender {

struct JsonMember;

/// A JSON value that remembers where in its file it starts.
struct Json {
  using Array = std::vector<Json>;
  using Object = std::vector<JsonMember>;
  using Value = std::variant<std::nullptr_t, bool, double, std::string, Array, Object>;
  static constexpr std::uint32_t from_command_line = ~0U;

  Value value;
  std::uint32_t offset = from_command_line;

  template <class T>
  const T* as() const {
    return std::get_if<T>(&value);
  }
  /// The member of an object with this key, in any letter case.
  const JsonMember* member(std::string_view key) const;
  /// `true` or `false`, which may be in quotes; none for any other value.
  std::optional<bool> flag() const;
  /// A few words for a message, such as `the text "abc"`.
  std::string describe() const;
  /// As JSON, on one line.
  std::string text() const;
};

struct JsonMember {
  std::string key;
  std::uint32_t key_offset = Json::from_command_line;
  Json value;
};

/// A parsed scene file.
struct Document {
  std::string name;    ///< For messages.
  std::string folder;  ///< What its paths are relative to.
  std::string text;    ///< As UTF-8.
  std::vector<std::uint32_t> line_starts;
  Json root;
  bool is_built_in = false;

  /// "name:line:column"
  std::string place(std::uint32_t offset) const;
};

/// Parses JSON as editors save it: in any common encoding, with comments and with trailing commas.
Document parse_document(std::string_view bytes, std::string name, std::string folder);

/// `text` as a JSON string, quotes included.
std::string json_string(std::string_view text);
/// As `json_string`, but cut short if it is too long for a message.
std::string excerpt(std::string_view text);

}  // namespace texrender
