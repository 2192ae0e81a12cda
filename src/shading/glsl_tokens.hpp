#pragma once

#include <string>
#include <vector>

namespace texrender {

struct Token {
  std::string gap;  ///< The white space before it, with comments reduced to their line breaks.
  std::string text;
  int depth = 0;  ///< Of the brackets around it; a bracket lies outside itself.
  bool in_directive = false;
  bool is_conditional = false;  ///< Between #if and #endif.
  bool is_member = false;
  std::string suffix;  ///< Ours, to follow it.

  bool is_name() const;
  bool is_one_of(std::string_view characters) const {
    return text.size() == 1 && characters.find(text[0]) != std::string_view::npos;
  }
};

/// The last token is empty.
std::vector<Token> tokenise(const std::string& code);

/// The tokens outside directives that are not empty, and then the last.
std::vector<Token*> statements_of(std::vector<Token>& tokens);

}  // namespace texrender
