#pragma once

#include <map>
#include <set>

#include "glsl/tokens.hpp"

namespace texrender {

/// Tokens from `begin` to before `end`.
struct TokenRange {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// One statement that declares global variables.
struct GlobalDeclaration {
  struct Variable {
    std::size_t name;  ///< Its token.
    TokenRange value;  ///< From its "=", if it has one.
    std::string zero;  ///< An expression for its type's zero. Empty for a sampler or the like.
  };

  TokenRange tokens;
  std::set<std::string> qualifiers;
  std::string type;
  std::vector<Variable> variables;
};

struct GlslOutline {
  std::set<std::string> global_names;  ///< Of variables, structs, and functions that have a body.
  std::vector<GlobalDeclaration> globals;
  /// For each function, the global and free names that it uses, each with its first line. What is used outside all
  /// functions stands under "".
  std::map<std::string, std::map<std::string, int>> uses;
};

/// Follows declarations and scopes. It gives each name its role, takes out precisions, and adds what WebGL adds: a
/// zero for every variable, `out` parameter and result that the code leaves unset. Faults are left to the driver.
GlslOutline parse_glsl(std::vector<Token>& tokens);

}  // namespace texrender
