#include "base/encoding.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace texrender {
namespace {

using namespace std::string_view_literals;

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    const std::size_t length = static_cast<unsigned char>(text[0]) < 0x80 ? 1 : utf8_length(text);
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

/// Less UTF-8's byte-order marks, of which careless tools add several.
std::string_view without_marks(std::string_view text) {
  constexpr auto mark = "\xef\xbb\xbf"sv;
  while (text.starts_with(mark)) text.remove_prefix(mark.size());
  return text;
}

const char* encoding_of(std::string_view bytes) {
  const auto is_zero = [&](std::size_t index) { return index < bytes.size() && bytes[index] == '\0'; };
  // Without a mark, the zero bytes of the first character, which is ASCII, tell the encoding (RFC 4627, 3).
  if (is_zero(0) && is_zero(1)) return "UTF-32BE";
  if (is_zero(2) && is_zero(3)) return "UTF-32LE";
  if (bytes.starts_with("\xfe\xff") || is_zero(0)) return "UTF-16BE";
  if (bytes.starts_with("\xff\xfe") || is_zero(1)) return "UTF-16LE";
  return is_utf8(bytes) ? nullptr : "WINDOWS-1252";
}

void append_utf8(std::string& text, char32_t code) {
  const int following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>((following > 0 ? 0xff80 >> following : 0) | code >> (6 * following));
  for (int i = following; i-- > 0;) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3f));
}

/// Not by iconv, which loads modules that a small container or the archive does not have.
std::string convert(std::string_view bytes, std::string_view encoding) {
  constexpr char32_t none = 0xd800;
  constexpr std::u32string_view windows_from_0x80 = U"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
  const std::size_t width = encoding.starts_with("UTF-32") ? 4 : encoding.starts_with("UTF-16") ? 2 : 1;
  const auto unit_at = [&](std::size_t place) {
    if (place + width > bytes.size()) return none;
    char32_t unit = 0;
    for (std::size_t i = 0; i < width; ++i)
      unit = unit << 8 | static_cast<unsigned char>(bytes[place + (encoding.ends_with("BE") ? i : width - 1 - i)]);
    if (width > 1 || unit / 32 != 4) return unit;
    return windows_from_0x80[unit % 32] == U'?' ? none : windows_from_0x80[unit % 32];
  };
  std::string text;
  for (std::size_t place = 0; place < bytes.size(); place += width) {
    char32_t code = unit_at(place);
    if (width == 2 && code >> 10 == 0xd800 >> 10 && unit_at(place + 2) >> 10 == 0xdc00 >> 10)
      code = 0x10000 + (code % 1024 << 10) + unit_at(place += 2) % 1024;
    if ((code >= 0xd800 && code < 0xe000) || code > 0x10ffff) {
      throw input_error(
          "byte {} is neither UTF-8 nor {}; if this is text in another encoding, such as Shift-JIS, save it as "
          "UTF-8",
          place + 1, encoding);
    }
    append_utf8(text, code);
  }
  return text;
}

}  // namespace

std::string to_utf8(std::string_view bytes) {
  const char* encoding = encoding_of(without_marks(bytes));
  if (encoding == nullptr) return std::string(without_marks(bytes));
  return std::string(without_marks(convert(without_marks(bytes), encoding)));
}

bool has_backslash_within_a_character(std::string_view bytes) {
  const char* encoding = encoding_of(without_marks(bytes));
  const auto is_split = [](unsigned char first, char second) { return first > 0x80 && second == '\\'; };
  return encoding != nullptr && encoding == "WINDOWS-1252"sv &&
         std::adjacent_find(bytes.begin(), bytes.end(), is_split) != bytes.end();
}

}  // namespace texrender
