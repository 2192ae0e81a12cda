#pragma once

#include "glsl/parser.hpp"

namespace texrender {

/// Lines of the user's code number N (from 1) are numbered from N times this, so a message can be traced back.
constexpr int user_code_line_base = 100'000;

/// `texture_color` is ours; `mainImage` is Shadertoy's, and `main` that of any other fragment shader.
enum class EntryPoint { None, TextureColor, MainImage, Main };

/// The user's preprocessed GLSL, made fit to stand in one shader with ours and with other textures' code.
class UserCode {
public:
  explicit UserCode(const std::string& code);

  EntryPoint entry_point() const { return entry_point_; }
  bool is_whole_shader() const { return entry_point_ >= EntryPoint::MainImage; }
  bool mentions(const std::string& name) const;
  bool declares(const std::string& name) const { return outline_.global_names.contains(name); }
  /// The global and free names that the entry point can reach, each with a line that uses it.
  std::map<std::string, int> names_in_use() const;

  /// Takes out the declarations of these uniforms or, of a whole shader, of all that comes from outside it.
  void remove_imports(const std::set<std::string>& given);
  std::map<std::string, std::string> uniform_types;  ///< The types of the uniforms that were taken out, by name.
  std::map<std::string, std::string> varying_types;
  std::string output = "gl_FragColor";
  LineMap lines;

  struct Isolated {
    std::string text;   ///< On the same lines as before.
    std::string reset;  ///< Statements that give the globals their first values again.
  };
  /// Puts `prefix` before every name that the code declares, and before the `given` names.
  Isolated isolate(const std::string& prefix, const std::set<std::string>& given) const;

private:
  std::vector<Token> tokens_;
  GlslOutline outline_;
  EntryPoint entry_point_ = EntryPoint::None;
};

/// What goes before the names of the user's code number `index`, counted from 0.
std::string user_code_prefix(std::size_t index);

/// How messages speak of one piece of the user's code.
struct UserCodeNotes {
  std::string place;  ///< Where the code stands in the scene; empty if the code is an input by itself.
  LineMap lines;

  std::string name() const { return place + lines.spans.back().file; }
  std::string place_of(int line) const { return place + lines.place_of(line); }
};

/// The errors in a compiler's log that lie in the user's code, each with its name and line; empty if none does.
std::string user_errors(const std::string& log, const std::vector<UserCodeNotes>& pieces);

}  // namespace texrender
