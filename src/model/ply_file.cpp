#include "model/ply_file.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/text.hpp"
#include "model/mesh_import.hpp"
#include "model/words.hpp"

namespace texrender::models::ply {
namespace {

Type type_named(std::string_view name) {
  constexpr std::array names{"char", "int8",  "uchar", "uint8",  "short", "int16",   "ushort", "uint16",
                             "int",  "int32", "uint",  "uint32", "float", "float32", "double", "float64"};
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) throw input_error("unknown property type {}", excerpt(name));
  return static_cast<Type>((found - names.begin()) / 2);
}

Error truncated() {
  return input_error("truncated: it holds less than its header claims");
}

bool has_lines(std::string_view text, std::uint64_t count) {
  while (count > 0 && !text.empty()) count -= trimmed(take_line(text)).empty() ? 0 : 1;
  return count == 0;
}

}  // namespace

Reader::Reader(std::string_view file, Source& source) : file_(file), source_(source), rest_(file) {
  if (trimmed(take_line(rest_)) != "ply") throw input_error("not PLY: it does not begin with \"ply\"");
  // A line feed after the header's carriage return would be data, if the other lines have none.
  const bool ends_lines_in_return = !file.substr(0, file.size() - rest_.size()).ends_with('\n');
  while (true) {
    if (rest_.empty()) throw input_error("truncated: it stops before \"end_header\"");
    const std::string_view before = rest_;
    std::string_view line = take_line(rest_);
    const std::size_t length = line.size();
    const std::string_view keyword = take_word(line);
    if (keyword == "end_header" && ends_lines_in_return) rest_ = before.substr(std::min(length + 1, before.size()));
    if (keyword == "end_header") break;
    if (!rest_.empty()) read_header_line(keyword, line);
  }
  if (format_ != "ascii" && format_ != "binary_little_endian" && format_ != "binary_big_endian")
    throw input_error("unknown PLY format {}", excerpt(format_));
  is_text_ = format_ == "ascii";
  is_big_endian_ = format_ == "binary_big_endian";
  std::erase_if(elements, [](const Element& element) { return element.properties.empty(); });
  std::uint64_t records = 0;
  for (const Element& element : elements) {
    if (element.count > rest_.size() / element.properties.size()) throw truncated();
    records += element.count;
  }
  has_a_line_per_record_ = is_text_ && has_lines(rest_, records);
}

void Reader::read_header_line(std::string_view keyword, std::string_view line) {
  const std::string_view first = take_word(line);
  static const std::set<std::string_view> keywords{"", "format", "comment", "obj_info", "element", "property"};
  if (!keywords.contains(keyword)) source_.warn_of_line(file_, keyword);
  if (keyword == "format") format_ = first;
  if (keyword == "comment" && equal_ignoring_case(first, "TextureFile")) textures.emplace_back(trimmed(line));
  if (keyword == "element") {
    constexpr std::size_t most_elements = 1000;
    const double count = parse_number(take_word(line)).value_or(-1);
    if (count < 0) throw input_error("the element {} has no count", excerpt(first));
    if (std::ranges::contains(elements, first, &Element::name))
      throw input_error("there are two elements named {}", excerpt(first));
    if (elements.size() == most_elements) throw input_error("more elements than the limit of {}", most_elements);
    elements.push_back({first, static_cast<std::uint64_t>(std::min(count, 1e18))});
  }
  if (keyword == "property") {
    if (elements.empty()) throw input_error("a property comes before any element");
    Property& property = elements.back().properties.emplace_back(Property{.is_list = first == "list"});
    if (property.is_list) property.length_type = type_named(take_word(line));
    property.type = type_named(property.is_list ? take_word(line) : first);
    property.name = take_word(line);
  }
}

template <class Number>
double Reader::next_binary() {
  if (rest_.size() < sizeof(Number)) throw truncated();
  auto bytes = load<std::array<char, sizeof(Number)>>(rest_.data());
  rest_.remove_prefix(sizeof(Number));
  if (is_big_endian_) std::reverse(bytes.begin(), bytes.end());
  return load<Number>(bytes.data());
}

double Reader::next(Type type) {
  if (is_text_) {
    const std::string_view word = take_word(rest_);
    if (word.empty()) throw truncated();
    const std::optional<double> number = number_from(word);
    if (!number) source_.warn_of_line(file_, word, "holds what is no number");
    return number.value_or(NAN);
  }
  switch (type) {
    case Type::Int8: return next_binary<std::int8_t>();
    case Type::Uint8: return next_binary<std::uint8_t>();
    case Type::Int16: return next_binary<std::int16_t>();
    case Type::Uint16: return next_binary<std::uint16_t>();
    case Type::Int32: return next_binary<std::int32_t>();
    case Type::Uint32: return next_binary<std::uint32_t>();
    case Type::Float: return next_binary<float>();
    case Type::Double: break;
  }
  return next_binary<double>();
}

std::size_t Reader::next_length(const Property& property) {
  if (!property.is_list) return 1;
  const double length = next(property.length_type);
  if (!(length >= 0 && length <= static_cast<double>(rest_.size()))) throw truncated();
  return static_cast<std::size_t>(length);
}

void Reader::skip(const Property& property) {
  for (std::size_t i = next_length(property); i > 0; --i) next(property.type);
}

void Reader::end_record() {
  if (!has_a_line_per_record_) return;
  const std::string_view rest = trimmed(take_line(rest_));
  if (!rest.empty() && rest[0] != '#' && rest[0] != '{')
    source_.warn_of_line(file_, rest, "holds more than the header gives it, and the rest is left out");
}

void Reader::finish() {
  const std::string_view rest = trimmed(rest_);
  if (rest.empty()) return;
  if (is_text_)
    return source_.warn_of_line(file_, rest, "and all after it are left out, since the header counts too few");
  source_.warn(fmt::format("its last {} bytes are left out, since the header counts too few", rest_.size()));
}

}  // namespace texrender::models::ply
