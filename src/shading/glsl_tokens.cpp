#include "shading/glsl_tokens.hpp"

#include <algorithm>

namespace texrender {
namespace {

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_word_character(char c) {
  return is_digit(c) || c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

void measure_depths(std::vector<Token>& tokens) {
  int depth = 0;
  std::vector<int> depths_at_if;  // Each branch may open the same bracket.
  for (std::size_t i = 0; i < tokens.size(); ++i) {
    Token& token = tokens[i];
    if (i > 0 && tokens[i - 1].text == "#") {
      if (token.text.starts_with("if")) depths_at_if.push_back(depth);
      if (token.text.starts_with("el") && !depths_at_if.empty()) depth = depths_at_if.back();
      if (token.text == "endif" && !depths_at_if.empty()) depths_at_if.pop_back();
    }
    if (!token.in_directive && token.is_one_of(")}]")) --depth;
    token.depth = depth;
    token.is_conditional = !depths_at_if.empty();
    if (!token.in_directive && token.is_one_of("({[")) ++depth;
  }
}

}  // namespace

bool Token::is_name() const {
  return !text.empty() && is_word_character(text[0]) && !is_digit(text[0]);
}

std::vector<Token> tokenise(const std::string& code) {
  std::vector<Token> tokens(1);
  bool in_directive = false;
  for (std::size_t at = 0; at < code.size();) {
    Token& token = tokens.back();
    std::size_t end = at + 1;
    if (code.compare(at, 2, "//") == 0) {
      end = std::min(code.find('\n', at), code.size());
    } else if (code.compare(at, 2, "/*") == 0) {
      end = std::min(code.find("*/", at + 2), code.size()) + 2;
      token.gap += ' ' + std::string(std::count(&code[at], &code[std::min(end, code.size())], '\n'), '\n');
    } else if (static_cast<unsigned char>(code[at]) <= ' ') {
      const bool is_continued = tokens.size() > 1 && tokens[tokens.size() - 2].text == "\\" && token.gap.empty();
      if (code[at] == '\n' && !is_continued) in_directive = false;
      if (code[at] != '\r') token.gap += code[at] == '\n' ? '\n' : ' ';
    } else {
      while (is_word_character(code[at]) && end < code.size() && is_word_character(code[end])) ++end;
      in_directive = in_directive || code[at] == '#';
      token.text = code.substr(at, end - at);
      token.in_directive = in_directive;
      tokens.emplace_back();
    }
    at = end;
  }
  measure_depths(tokens);
  return tokens;
}

std::vector<Token*> statements_of(std::vector<Token>& tokens) {
  std::vector<Token*> kept;
  for (Token& token : tokens) {
    if (&token == &tokens.back() || (!token.in_directive && !token.text.empty())) kept.push_back(&token);
  }
  return kept;
}

}  // namespace texrender
