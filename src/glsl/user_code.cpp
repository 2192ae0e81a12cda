#include "glsl/user_code.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"

namespace texrender {

UserCode::UserCode(const std::string& code) : tokens_(tokenise(code, lines)), outline_(parse_glsl(tokens_)) {
  // A port of Shadertoy's code has a `main` too, which says how to call `mainImage`.
  entry_point_ = declares("texture_color") ? EntryPoint::TextureColor
                 : declares("main")        ? EntryPoint::Main
                 : declares("mainImage")   ? EntryPoint::MainImage
                                           : EntryPoint::None;
}

bool UserCode::mentions(const std::string& name) const {
  return std::ranges::contains(tokens_, name, &Token::text);
}

std::map<std::string, int> UserCode::names_in_use() const {
  std::map<std::string, int> found;
  std::vector<std::string> open{
      "", std::array{"", "texture_color", "mainImage", "main"}[static_cast<int>(entry_point_)]};
  while (!open.empty()) {
    const auto uses = outline_.uses.find(open.back());
    open.pop_back();
    if (uses == outline_.uses.end()) continue;
    for (const auto& use : uses->second) {
      if (found.insert(use).second) open.push_back(use.first);
    }
  }
  return found;
}

void UserCode::remove_imports(const std::set<std::string>& given) {
  for (const GlobalDeclaration& global : outline_.globals) {
    const auto is = [&](const char* qualifier) { return global.qualifiers.contains(qualifier); };
    const bool is_varying = is_whole_shader() && (is("varying") || is("in") || is("out"));
    const auto is_kept = [&](const GlobalDeclaration::Variable& variable) {
      const bool has_value = variable.value.end > variable.value.begin;
      return !given.contains(tokens_[variable.name].text) && (!is_whole_shader() || has_value);
    };
    if ((!is("uniform") && !is_varying) || global.variables.empty() ||
        std::ranges::any_of(global.variables, is_kept))
      continue;
    for (const GlobalDeclaration::Variable& variable : global.variables) {
      const std::string& name = tokens_[variable.name].text;
      outline_.global_names.erase(name);
      if (!is("out")) (is_varying ? varying_types : uniform_types)[name] = global.type;
    }
    if (is("out")) output = tokens_[global.variables[0].name].text;
    for (std::size_t i = global.tokens.begin; i < global.tokens.end; ++i) tokens_[i] = {.gap = tokens_[i].gap};
  }
}

UserCode::Isolated UserCode::isolate(const std::string& prefix, const std::set<std::string>& given) const {
  const auto spelled = [&](TokenRange range) {
    std::string text;
    for (std::size_t i = range.begin; i < range.end; ++i) {
      const Token& token = tokens_[i];
      // A name with a capital is no built-in one, and must not find a macro or a type of ours.
      const bool is_renamed = token.role == Token::Free
                                  ? given.contains(token.text) || (is_whole_shader() && token.text[0] <= 'Z')
                                  : token.role != Token::Other;
      text += token.gap + (is_renamed ? prefix : "") + (token.role == Token::OwnType ? type_mark : "") +
              token.text + token.suffix;
    }
    return text;
  };
  std::string reset;
  for (const GlobalDeclaration& global : outline_.globals) {
    if (std::ranges::any_of(global.qualifiers, [](const std::string& word) { return !word.ends_with('p'); }))
      continue;
    for (const auto& [name, value, zero] : global.variables) {
      if (value.end > value.begin || !zero.empty())
        reset += prefix + tokens_[name].text + (value.end > value.begin ? spelled(value) : " = " + zero) + ";\n";
    }
  }
  const std::string mark(1, prefix_mark);
  return {replace_all(spelled({0, tokens_.size()}), mark, prefix), replace_all(reset, mark, prefix)};
}

std::string user_code_prefix(std::size_t index) {
  return fmt::format("user{}x", index);
}

std::string user_errors(const std::string& log, const std::vector<UserCodeNotes>& pieces) {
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
    if (index >= pieces.size() || cause == std::string::npos || line.find("warning") == cause + 2) continue;
    std::string error = line.substr(cause);
    for (const std::string& ours :
         {user_code_prefix(index) + type_mark, user_code_prefix(index), std::string("userx")})
      error = replace_all(error, ours, "");
    errors.push_back(pieces[index].place_of(static_cast<int>(number % user_code_line_base)) + error);
  }
  errors.resize(std::min(errors.size(), most_shown));
  return join(errors, "\n");
}

}  // namespace texrender
