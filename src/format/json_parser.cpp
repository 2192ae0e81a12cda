#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "format/json_outline.hpp"

namespace texrender {
namespace {

constexpr std::string_view white_space = " \t\r\n";

/// Why the text that starts here, outside any quotes, is not JSON.
const char* explain_word(std::string_view text) {
  const std::string start = lower_case(text.substr(0, 8));
  if (start.starts_with('\'')) return "single quotes are not JSON; use double ones (\")";
  if (start.starts_with("```")) return "this is a Markdown fence; keep only what is inside it";
  if (start.starts_with("# ")) return "a comment starts with //, not with #";
  if (start.starts_with('.') || start.starts_with('+')) return "a number starts with a digit or a minus, as in 0.5";
  if (start.starts_with("true") || start.starts_with("false")) return "write true and false in lower case";
  if (text.starts_with("NaN") || text.starts_with("Infinity")) return "a number must be finite";
  return "not valid JSON here; keys and words need double quotes";
}

/// Lets the tree builder see how far the parser has read, which nlohmann/json does not tell it.
struct TrackingIterator {
  using iterator_category = std::forward_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  reference operator*() const { return *at; }
  TrackingIterator& operator++() {
    *reached = ++at;
    return *this;
  }
  bool operator==(const TrackingIterator& other) const { return at == other.at; }

  const char* at;
  const char** reached;
};

/// The events of nlohmann/json's SAX interface.
class TreeBuilder {
public:
  explicit TreeBuilder(Document& document) : document_(document), outline_(outline_of(document)) {}

  void build() {
    const TrackingIterator begin{text_.data(), &reached_};
    nlohmann::json::sax_parse(begin, TrackingIterator{text_.data() + text_.size(), &reached_}, this);
  }

  bool null() { return add(nullptr); }
  bool boolean(bool value) { return add(value); }
  bool number_integer(std::int64_t value) { return add(static_cast<double>(value)); }
  bool number_unsigned(std::uint64_t value) { return add(static_cast<double>(value)); }
  bool number_float(double value, const std::string& /*spelling*/) { return add(value); }
  bool string(std::string& value) { return add(std::move(value)); }
  bool binary(nlohmann::json::binary_t& /*value*/) { return add(nullptr); }
  bool start_object(std::size_t /*size*/) { return add(Json::Object()); }

  bool start_array(std::size_t /*size*/) {
    add(Json::Array());
    const auto length = outline_.long_lists.find(open_.back()->offset);
    if (length != outline_.long_lists.end()) std::get<Json::Array>(open_.back()->value).reserve(length->second);
    return true;
  }

  bool key(std::string& name) {
    std::get<Json::Object>(open_.back()->value).push_back({std::move(name), next_token(), {}});
    return true;
  }

  bool end_array() {
    next_token();
    open_.pop_back();
    return true;
  }

  bool end_object() {
    refuse_duplicates(std::get<Json::Object>(open_.back()->value));
    return end_array();
  }

  bool parse_error(std::size_t position, const std::string& /*token*/, const nlohmann::json::exception& error) {
    const std::string message = error.what();
    const std::size_t last_read = std::min(position, text_.size() + 1) - 1;
    const std::uint32_t token = next_token();
    const bool in_string = message.contains("invalid string");
    throw input_error("{}: {}", document_.place(in_string ? last_read : token), explain(message, token, last_read));
  }

private:
  /// Where the token that the parser has just read starts.
  std::uint32_t next_token() {
    std::size_t start = token_end_;
    while (start < text_.size() && (text_[start] == ',' || text_[start] == ':' || (text_[start] & 0xff) <= ' '))
      ++start;
    token_end_ = reached_ - text_.data();
    // To see that a number has ended, the parser reads one character more.
    const bool is_number = text_[start] == '-' || (text_[start] >= '0' && text_[start] <= '9');
    if (is_number && token_end_ > start) --token_end_;
    return start;
  }

  template <class Value>
  bool add(Value value) {
    Json* added = &document_.root;
    if (!open_.empty()) {
      auto* items = std::get_if<Json::Array>(&open_.back()->value);
      added = items ? &items->emplace_back() : &std::get<Json::Object>(open_.back()->value).back().value;
    }
    added->value = std::move(value);
    added->offset = next_token();
    if constexpr (std::is_same_v<Value, Json::Array> || std::is_same_v<Value, Json::Object>) open_.push_back(added);
    return true;
  }

  void refuse_duplicates(const Json::Object& members) const {
    std::vector<std::pair<std::string_view, std::uint32_t>> keys;
    keys.reserve(members.size());
    for (const JsonMember& member : members) keys.emplace_back(member.key, member.key_offset);
    std::sort(keys.begin(), keys.end());
    for (std::size_t i = 1; i < keys.size(); ++i) {
      if (keys[i].first != keys[i - 1].first) continue;
      throw input_error("{}: duplicate key {}, first given at {}; keep one of them",
                        document_.place(keys[i].second), excerpt(keys[i].first),
                        document_.place(keys[i - 1].second));
    }
  }

  std::string explain(const std::string& message, std::size_t token, std::size_t last_read) const {
    // The parser's message ends with a quotation from the file, which must not be taken for its own words.
    const std::string_view verdict = std::string_view(message).substr(0, message.find("; last read"));
    const auto says = [&](std::string_view words) { return verdict.contains(words); };
    const std::string_view rest = std::string_view(text_).substr(token);
    const std::string_view read = rest.substr(0, last_read + 3 - std::min(token, last_read));
    if (text_.find_first_not_of(white_space) == std::string::npos)
      return "the file is empty; the smallest scene is {}";
    if (says("backslash") || says("\\u' must")) return R"(a lone backslash is not JSON; write / or \\ in a path)";
    for (const char* quote : {"“", "”", "„", "‘", "’", "«"}) {
      if (read.contains(quote)) return "curly quotes are not JSON; use straight ones (\")";
    }
    if (says("U+000A") || says("U+000D") || says("missing closing quote"))
      return "this text has no closing quote; write a line break as \\n";
    if (says("overflow")) return "this number is too large";
    if (says("unexpected end of input")) return "the file ends too soon; a closing bracket or brace is missing";
    if (says("invalid literal")) return explain_word(rest);
    if (says("object key - unexpected number") && text_[token - 1] == ',')
      return "a key in double quotes is needed here; decimals take a point, not a comma";
    const std::size_t start = verdict.find(" - ");
    const std::string cause(start == std::string::npos ? verdict : verdict.substr(start + 3));
    const bool lacks_comma =
        (says("; expected '}'") || says("; expected ']'")) && !says("unexpected '}'") && !says("unexpected ']'");
    return "not valid JSON: " + cause + (lacks_comma ? " or a comma before this" : "");
  }

  Document& document_;
  const Outline outline_;
  const std::string& text_ = outline_.text;
  const char* reached_ = text_.data();
  std::size_t token_end_ = 0;
  std::vector<Json*> open_;
};

}  // namespace

Document parse_document(std::string_view bytes, std::string name, std::string folder) {
  Document document{.name = std::move(name), .folder = std::move(folder), .line_starts = {0}};
  if (bytes.starts_with("\x89PNG") || bytes.starts_with("\xff\xd8\xff") || bytes.starts_with("#?RADIANCE")) {
    throw input_error("{}: this is an image, not a scene; name it in a scene, or use `texrender convert`",
                      document.name);
  }
  document.text = within(document.name, [&] { return to_utf8(bytes); });
  const std::string& text = document.text;
  for (std::uint32_t at = 0; at < text.size(); ++at) {
    if (text[at] == '\n' || (text[at] == '\r' && text[at + 1] != '\n')) document.line_starts.push_back(at + 1);
  }
  try {
    TreeBuilder(document).build();
  } catch (const Error& error) {
    if (!has_backslash_within_a_character(bytes)) throw;
    const std::string_view message = error.what();
    throw input_error(
        "{}: the file is not UTF-8 but probably Shift-JIS, Big5 or GBK, in which a part of a character reads as a "
        "backslash; save it as UTF-8",
        message.substr(0, message.find(": ", document.name.size())));
  }
  return document;
}

}  // namespace texrender
