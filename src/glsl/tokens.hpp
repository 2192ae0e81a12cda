#pragma once

#include <string>
#include <vector>

namespace texrender {

/// In `Token::suffix`, this stands for the prefix that keeps the user's names apart from all others.
constexpr char prefix_mark = '\1';
/// A struct's name also gets this, so that no variable can hide it.
constexpr const char* type_mark = "0";

struct Token {
  /// `Free` is a name that the code has not declared, such as a built-in function.
  enum Role { Other, Free, Own, OwnType };

  std::string gap;  ///< The white space before it, with comments and directives reduced to their line breaks.
  std::string text;
  int line = 1;
  int arguments = 0;  ///< Of a "(": how many items it holds.
  Role role = Other;
  std::string suffix;  ///< Code that we insert after the token.

  bool is_name() const;
  bool is_one_of(std::string_view characters) const { return text.size() == 1 && characters.contains(text[0]); }
};

/// Where the lines of preprocessed code came from.
struct LineMap {
  struct Span {
    int first = 1;  ///< In the preprocessed code.
    std::string file;
    int line = 1;
  };
  std::vector<Span> spans{{}};

  /// As "file:line".
  std::string place_of(int line) const;
};

/// `code` must be preprocessed. The last token is empty.
std::vector<Token> tokenise(const std::string& code, LineMap& lines);

}  // namespace texrender
