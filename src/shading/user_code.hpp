#pragma once

#include <map>
#include <string>
#include <vector>

namespace texrender {

/// Lines of the user's code number N (from 1) are numbered from N times this, so a message can be traced back.
constexpr int user_code_line_base = 100'000;

/// The user's GLSL, made fit to stand in one shader with ours and with other textures' code.
struct IsolatedCode {
  std::string text;                                  ///< On the same lines as before.
  std::map<std::string, std::string> uniform_types;  ///< Declarations that were taken out, by name.
  bool defines_entry_point = false;
};

/// Puts `prefix` before every name that the code declares at its top level, and before the `given` names.
IsolatedCode isolate(const std::string& code, const std::string& prefix, const std::vector<std::string>& given);

/// What goes before the names of the user's code number `index`, counted from 0.
std::string user_code_prefix(std::size_t index);

/// The errors in a compiler's log that lie in the user's code, each with its name and line; empty if none does.
std::string user_errors(const std::string& log, const std::vector<std::string>& names);

}  // namespace texrender
