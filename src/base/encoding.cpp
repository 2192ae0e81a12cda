#include "base/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <memory>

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

std::string convert(std::string_view bytes, const char* encoding) {
  iconv_t opened = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(opened) == -1) {
    throw input_error("this system cannot read {}; save the file as UTF-8", encoding);
  }
  const std::unique_ptr<void, decltype(&iconv_close)> converter(opened, iconv_close);
  std::string text(bytes.size() * 3, '\0');
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  if (iconv(converter.get(), &in, &in_left, &out, &out_left) == static_cast<std::size_t>(-1)) {
    throw input_error(
        "byte {} is neither UTF-8 nor {}; if this is text in another encoding, such as Shift-JIS, save it as UTF-8",
        bytes.size() - in_left + 1, encoding);
  }
  text.resize(text.size() - out_left);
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
