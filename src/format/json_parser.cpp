#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"
#include "format/encoding.hpp"
#include "format/json.hpp"

namespace texrender {
namespace {

constexpr std::string_view white_space = " \t\r\n";

/// Overwrites comments and trailing commas with spaces, so that everything else keeps its offset.
std::string without_extensions(const Document& document) {
  std::string text = document.text;
  std::size_t comma = std::string::npos;
  char previous = '[';
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '/' && (text[at + 1] == '/' || text[at + 1] == '*')) {
      const bool block = text[at + 1] == '*';
      const std::size_t end = block ? text.find("*/", at + 2) : text.find_first_of("\r\n", at);
      if (block && end == std::string::npos) throw input_error("{}: this comment has no end", document.place(at));
      const std::size_t stop = std::min(block ? end + 2 : end, text.size());
      std::fill_n(&text[at], stop - at, ' ');
      at = stop - 1;
    } else if (c == '\xc2' && text[at + 1] == '\xa0') {  // A no-break space, as pasting from a web page leaves.
      text[at] = text[at + 1] = ' ';
    } else if (c == '\0') {
      throw input_error("{}: a zero byte; this is not a JSON scene", document.place(at));
    } else if (c > ' ' || c < 0) {
      if ((c == ']' || c == '}') && comma != std::string::npos) text[comma] = ' ';
      comma = c == ',' && previous != '[' && previous != '{' ? at : std::string::npos;
      previous = c;
      if (c != '"') continue;
      for (++at; at < text.size() && text[at] != '"'; ++at) at += text[at] == '\\' ? 1 : 0;
    }
  }
  return text;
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
  explicit TreeBuilder(Document& document) : document_(document), text_(without_extensions(document)) {}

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
  bool start_array(std::size_t /*size*/) { return add(Json::Array()); }
  bool start_object(std::size_t /*size*/) { return add(Json::Object()); }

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
    const bool in_string = message.find("invalid string") != std::string::npos;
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
    if (open_.size() > limits::json_nesting) {
      throw input_error("{}: nested deeper than the limit of {}", document_.place(added->offset),
                        limits::json_nesting);
    }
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
                        document_.place(keys[i].second), json_string(keys[i].first),
                        document_.place(keys[i - 1].second));
    }
  }

  std::string explain(const std::string& message, std::size_t token, std::size_t last_read) const {
    const auto says = [&](const char* words) { return message.find(words) != std::string::npos; };
    const std::string_view read = std::string_view(text_).substr(token, last_read + 3 - std::min(token, last_read));
    for (const char* quote : {"“", "”", "„", "‘", "’", "«"}) {
      if (read.find(quote) != std::string::npos) return "curly quotes are not JSON; use straight ones (\")";
    }
    if (text_.find_first_not_of(white_space) == std::string::npos)
      return "the file is empty; the smallest scene is {}";
    if (read.starts_with('\'')) return "single quotes are not JSON; use double ones (\")";
    if (says("backslash") || says("\\u' must")) return R"(a lone backslash is not JSON; write / or \\ in a path)";
    if (says("U+000A") || says("U+000D")) return "this text has no closing quote; write a line break as \\n";
    if (says("overflow")) return "this number is too large";
    if (says("unexpected end of input")) return "the file ends too soon; a closing bracket or brace is missing";
    if (says("invalid literal")) return "not valid JSON here; keys and words need double quotes";
    const std::size_t start = message.find(" - ");
    const std::string cause = start == std::string::npos ? message : message.substr(start + 3, 120);
    const bool lacks_comma = says("expected '}'") || says("expected ']'");
    return "not valid JSON: " + cause + (lacks_comma ? " or a comma before this" : "");
  }

  Document& document_;
  std::string text_;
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
  TreeBuilder(document).build();
  return document;
}

}  // namespace texrender
