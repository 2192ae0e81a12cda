#include "glsl/tokens.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace texrender {
namespace {

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_word_character(char c) {
  return is_digit(c) || c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

void count_arguments(std::vector<Token>& tokens) {
  std::vector<Token*> open;
  for (Token& token : tokens) {
    if (!open.empty() && token.text != ")" && token.text != "void")
      open.back()->arguments = std::max(open.back()->arguments, 1) + (token.text == "," ? 1 : 0);
    if (token.text == "(") open.push_back(&token);
    if (token.text == ")" && !open.empty()) open.pop_back();
  }
}

}  // namespace

bool Token::is_name() const {
  return !text.empty() && is_word_character(text[0]) && !is_digit(text[0]);
}

std::string LineMap::place_of(int line) const {
  const Span& span = *std::prev(std::ranges::upper_bound(spans, std::max(line, 1), {}, &Span::first));
  return fmt::format("{}:{}", span.file, span.line + line - span.first);
}

std::vector<Token> tokenise(const std::string& code, LineMap& lines) {
  std::vector<Token> tokens(1);
  for (std::size_t at = 0; at < code.size();) {
    Token& token = tokens.back();
    std::size_t end = at + 1;
    if (code[at] == '#' || code.compare(at, 2, "//") == 0) {
      end = std::min(code.find('\n', at), code.size());
      const std::vector<std::string> parts = split(std::string_view(code).substr(at, end - at), '"');
      if (parts.size() == 3 && parts[0].starts_with("#line ")) {
        const double line = parse_number(split(parts[0], ' ')[1]).value_or(1);
        lines.spans.push_back({token.line + 1, parts[1], static_cast<int>(std::clamp(line, 0.0, 1e9))});
      }
    } else if (code.compare(at, 2, "/*") == 0) {
      end = std::min(code.find("*/", at + 2), code.size()) + 2;
      const auto breaks = std::count(&code[at], &code[std::min(end, code.size())], '\n');
      token.gap += ' ' + std::string(breaks, '\n');
      token.line += static_cast<int>(breaks);
    } else if (static_cast<unsigned char>(code[at]) <= ' ') {
      token.gap += code[at] == '\n' ? '\n' : ' ';
      token.line += code[at] == '\n' ? 1 : 0;
    } else {
      // A number takes its point along, so that the e of 1.e3 is no name.
      const auto goes_on = [&](char c) { return is_word_character(c) || (c == '.' && is_digit(code[at])); };
      while (is_word_character(code[at]) && end < code.size() && goes_on(code[end])) ++end;
      token.text = code.substr(at, end - at);
      tokens.push_back({.line = token.line});
    }
    at = end;
  }
  count_arguments(tokens);
  return tokens;
}

}  // namespace texrender
