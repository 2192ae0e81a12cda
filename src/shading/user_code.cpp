#include "shading/user_code.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"

namespace texrender {
namespace {

bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

bool is_word_character(char c) {
  return is_digit(c) || c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

struct Token {
  std::string gap;  ///< The white space before it, with comments reduced to their line breaks.
  std::string text;
  bool in_directive = false;
  bool is_member = false;

  bool is_name() const { return !text.empty() && is_word_character(text[0]) && !is_digit(text[0]); }
};

/// The last token is empty.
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
  return tokens;
}

bool is_one_of(const std::string& text, std::string_view characters) {
  return text.size() == 1 && characters.find(text[0]) != std::string_view::npos;
}

/// Blanks the tokens from `first` while `more` holds.
template <class More>
void remove_tokens(std::vector<Token>& tokens, std::size_t first, const More& more) {
  tokens[first].text.clear();
  for (std::size_t i = first + 1; i + 1 < tokens.size() && more(tokens[i]); ++i) tokens[i].text.clear();
}

/// Takes out what we provide ourselves: the version, and the declarations of the given uniforms.
std::map<std::string, std::string> remove_provided(std::vector<Token>& tokens, const std::set<std::string>& given) {
  std::map<std::string, std::string> uniform_types;
  for (std::size_t i = 0; i + 3 < tokens.size(); ++i) {
    const std::string next = tokens[i + 1].text;
    if (tokens[i].text == "#" && (next == "version" || next == "line")) {
      remove_tokens(tokens, i, [](const Token& token) { return token.gap.find('\n') == std::string::npos; });
    } else if (tokens[i].text == "uniform" && given.contains(tokens[i + 2].text) && tokens[i + 3].text == ";") {
      uniform_types[tokens[i + 2].text] = next;
      remove_tokens(tokens, i, [&](const Token& token) { return &token <= &tokens[i + 3]; });
    }
  }
  return uniform_types;
}

/// The names of macros, and of what is declared outside all brackets. Marks the members of structs.
std::set<std::string> top_level_names(std::vector<Token>& tokens) {
  std::set<std::string> names;
  std::set<std::string> macros;
  int depth = 0;
  bool in_struct = false;
  for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
    Token& token = tokens[i];
    const Token& before = tokens[i == 0 ? tokens.size() - 1 : i - 1];
    token.is_member = before.text == ".";
    if (token.in_directive) {
      if (before.text == "define") macros.insert(token.text);
      continue;
    }
    depth += is_one_of(token.text, "({[") ? 1 : is_one_of(token.text, ")}]") ? -1 : 0;
    in_struct = token.text == "struct" || (in_struct && token.text != "}");
    const bool follows_type = (before.is_name() && !before.in_directive) || is_one_of(before.text, ",]}");
    if (!token.is_name() || !follows_type || !is_one_of(tokens[i + 1].text, before.text == "}" ? ";," : "(=;[,{"))
      continue;
    if (depth == 0) names.insert(token.text);
    token.is_member = in_struct && depth > 0;
  }
  // A macro is expanded even after a dot.
  for (Token& token : tokens) token.is_member = token.is_member && !macros.contains(token.text);
  names.merge(macros);
  return names;
}

}  // namespace

IsolatedCode isolate(const std::string& code, const std::string& prefix, const std::vector<std::string>& given) {
  std::vector<Token> tokens = tokenise(code);
  std::set<std::string> renamed(given.begin(), given.end());
  IsolatedCode result{.uniform_types = remove_provided(tokens, renamed)};
  const std::set<std::string> declared = top_level_names(tokens);
  result.defines_entry_point = declared.contains("texture_color");
  renamed.insert(declared.begin(), declared.end());
  for (const Token& token : tokens) {
    result.text += token.gap + (token.is_name() && !token.is_member && renamed.contains(token.text) ? prefix : "") +
                   token.text;
  }
  return result;
}

std::string user_code_prefix(std::size_t index) {
  return fmt::format("user{}x", index);
}

std::string user_errors(const std::string& log, const std::vector<std::string>& names) {
  constexpr std::size_t most_shown = 5;
  std::vector<std::string> errors;
  for (const std::string& line : split(log, '\n')) {
    // Mesa writes "0:LINE(COLUMN): error: ...", NVIDIA "0(LINE) : error ..." and AMD "ERROR: 0:LINE: ...".
    const std::size_t start = line.find_first_of(":(", line.find('0')) + 1;
    const std::size_t end = line.find_first_not_of("0123456789", start);
    const double written = parse_number(line.substr(start, end - start)).value_or(0);
    const auto number = static_cast<std::size_t>(std::min(written, 1e15));
    const std::size_t index = number / user_code_line_base - 1;
    const std::size_t cause = line.find(": ", end);
    if (index >= names.size() || cause == std::string::npos || line.find("warning") == cause + 2) continue;
    errors.push_back(fmt::format("{}:{}{}", names[index], number % user_code_line_base,
                                 replace_all(line.substr(cause), user_code_prefix(index), "")));
  }
  errors.resize(std::min(errors.size(), most_shown));
  return join(errors, "\n");
}

}  // namespace texrender
