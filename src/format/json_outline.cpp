#include "format/json_outline.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/text.hpp"

namespace texrender {
namespace {

/// A value takes 48 bytes of memory, but only two of text.
constexpr int most_values = 20'000'000;

class Scanner {
public:
  explicit Scanner(const Document& document) : document_(document), text_(document.text) {}

  Outline scan() && {
    std::size_t comma = std::string::npos;
    char previous = '[';
    for (; at_ < text_.size(); ++at_) {
      const char c = text_[at_];
      if (c == '\0') refuse("a zero byte; this is not a JSON scene");
      if (static_cast<unsigned char>(c) <= ' ' || blank_extension()) continue;
      if (c == '"') {
        skip_string();
      } else if (c == '[' || c == '{') {
        open_bracket(c);
      } else if (c == ']' || c == '}') {
        if (comma != std::string::npos) text_[comma] = ' ';
        close_bracket();
      } else if (c == ',' && !open_.empty()) {
        ++open_.back().length;
        count_value();
      }
      comma = c == ',' && previous != '[' && previous != '{' ? at_ : std::string::npos;
      previous = c;
    }
    return {std::move(text_), std::move(long_lists_)};
  }

private:
  struct Bracket {
    std::size_t offset;
    bool lists_objects;
    std::size_t length = 1;
  };

  /// Overwrites the comment that starts here, or the no-break space that pasting from a web page leaves.
  bool blank_extension() {
    const char first = text_[at_];
    const char second = text_[at_ + 1];
    std::size_t end = at_ + 2;
    if (first == '/' && second == '/') {
      while (end < text_.size() && text_[end] != '\n' && text_[end] != '\r') ++end;
    } else if (first == '/' && second == '*') {
      end = text_.find("*/", end);
      if (end == std::string::npos) refuse("this comment has no end");
      end += 2;
    } else if (first != '\xc2' || second != '\xa0') {
      return false;
    }
    std::fill_n(&text_[at_], end - at_, ' ');
    at_ = end - 1;
    return true;
  }

  void skip_string() {
    const std::size_t start = ++at_;
    while (at_ < text_.size() && text_[at_] != '"') at_ += text_[at_] == '\\' ? 2 : 1;
    last_string_ = std::string_view(text_).substr(start, at_ - start);
  }

  void count_value() {
    if (++value_count_ > most_values) {
      refuse(fmt::format("there are more values than the limit of {}; keep large meshes and images in files",
                         with_commas(most_values)));
    }
  }

  void open_bracket(char bracket) {
    count_value();
    if (open_.size() == limits::json_nesting)
      refuse(fmt::format("nested deeper than the limit of {}", open_.size()));
    if (!open_.empty() && open_.back().lists_objects && ++object_count_ > limits::objects)
      refuse(too_many_objects());
    const bool names_objects =
        equal_ignoring_case(last_string_, "objects") || equal_ignoring_case(last_string_, "children");
    const bool follows_key = !open_.empty() && text_[open_.back().offset] == '{';
    open_.push_back({at_, bracket == '[' && follows_key && names_objects});
  }

  void close_bracket() {
    constexpr std::size_t long_list = 1024;
    if (open_.empty()) return;
    const Bracket& closed = open_.back();
    if (closed.length > long_list) long_lists_[closed.offset] = closed.length;
    open_.pop_back();
  }

  [[noreturn]] void refuse(const std::string& cause) const {
    throw input_error("{}: {}", document_.place(at_), cause);
  }

  const Document& document_;
  std::string text_;
  std::size_t at_ = 0;
  std::string_view last_string_;
  std::vector<Bracket> open_;
  std::map<std::size_t, std::size_t> long_lists_;
  int object_count_ = 0;
  int value_count_ = 0;
};

}  // namespace

Outline outline_of(const Document& document) {
  return Scanner(document).scan();
}

std::string too_many_objects() {
  return fmt::format("there are more objects than the limit of {}", with_commas(limits::objects));
}

}  // namespace texrender
