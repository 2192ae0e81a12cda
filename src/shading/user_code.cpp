#include "shading/user_code.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>

#include "base/text.hpp"

namespace texrender {
namespace {

/// Takes out what means nothing here, or must come first in a shader: versions, extensions and precisions.
void remove_preamble(std::vector<Token>& tokens) {
  const std::set<std::string> directives{"version", "line", "extension"};
  const std::set<std::string> precisions{"lowp", "mediump", "highp"};
  for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
    std::size_t end = i;
    if (tokens[i].text == "#" && directives.contains(tokens[i + 1].text)) {
      for (++end; end < tokens.size() && tokens[end].gap.find('\n') == std::string::npos;) ++end;
    } else if (tokens[i].text == "precision" && precisions.contains(tokens[i + 1].text)) {
      end = std::min(i + 4, tokens.size());
    } else if (precisions.contains(tokens[i].text) && !tokens[i].in_directive) {
      ++end;
    }
    for (std::size_t k = i; k < end; ++k) tokens[k].text.clear();
  }
}

/// The names of macros, and of what is declared outside all brackets. Marks the members of structs.
std::set<std::string> top_level_names(std::vector<Token>& tokens) {
  std::set<std::string> names;
  std::set<std::string> macros;
  for (std::size_t i = 1; i < tokens.size(); ++i) {
    tokens[i].is_member = tokens[i - 1].text == ".";
    if (tokens[i].in_directive && tokens[i - 1].text == "define") macros.insert(tokens[i].text);
  }
  const std::vector<Token*> code = statements_of(tokens);
  bool in_struct = false;
  for (std::size_t i = 1; i + 1 < code.size(); ++i) {
    const Token& before = *code[i - 1];
    in_struct = before.text == "struct" || (in_struct && before.text != "}");
    const bool follows_type = before.is_name() || before.is_one_of(",]}");
    if (!code[i]->is_name() || !follows_type || !code[i + 1]->is_one_of(before.text == "}" ? ";," : "(=;[,{"))
      continue;
    if (code[i]->depth == 0) names.insert(code[i]->text);
    code[i]->is_member = in_struct && code[i]->depth > 0;
  }
  // A macro is expanded even after a dot.
  for (Token& token : tokens) token.is_member = token.is_member && !macros.contains(token.text);
  names.merge(macros);
  return names;
}

/// The variables that are declared from `first` to the next semicolon, each from its name to its end.
std::vector<std::span<Token* const>> declarators(const std::vector<Token*>& code, std::size_t first) {
  std::vector<std::span<Token* const>> found;
  const int depth = code[first]->depth;
  for (std::size_t i = first; i + 1 < code.size() && code[i]->depth >= depth; ++i) {
    if (code[i]->depth > depth || !code[i]->is_one_of(",;")) continue;
    if (i > first) found.emplace_back(&code[first], i - first);
    if (code[i]->text == ";") break;
    first = i + 1;
  }
  return found;
}

bool is_plain_type(const std::string& name) {
  const std::set<std::string> families{"float", "int", "uint", "bool", "vec", "ivec", "uvec", "bvec", "mat"};
  const bool is_sized = !name.empty() && name.back() >= '2' && name.back() <= '4';
  const std::string family = name.substr(0, name.size() - (is_sized ? 1 : 0));
  return families.contains(family) && is_sized == (family.ends_with("vec") || family == "mat");
}

/// Gives variables the zero that WebGL gives them. Returns assignments that set all globals afresh.
std::vector<Token> initialise(std::vector<Token>& tokens) {
  const std::vector<Token*> code = statements_of(tokens);
  std::vector<Token> reset;
  for (std::size_t i = 0; i + 2 < code.size(); ++i) {
    const Token& type = *code[i];
    const bool is_start = i == 0 || code[i - 1]->is_one_of(";{}") || (i > 1 && code[i - 2]->text == "for");
    if (!is_start || !type.is_name() || !code[i + 1]->is_name() || code[i + 1]->is_member ||
        !code[i + 2]->is_one_of("=,;["))
      continue;
    for (const auto variable : declarators(code, i + 1)) {
      if (variable.size() == 1 && is_plain_type(type.text)) variable[0]->suffix = " = " + type.text + "(0)";
      const auto value = std::ranges::find(variable, "=", &Token::text);
      if (type.depth > 0 || std::ranges::any_of(variable, &Token::is_conditional)) continue;
      reset.push_back(*variable[0]);
      for (auto token = value; token != variable.end(); ++token) reset.push_back(**token);
      reset.push_back({.text = ";"});
    }
  }
  return reset;
}

/// Lets a shader for WebGL run as a function of ours. Returns the further names that need a prefix.
std::set<std::string> adapt_whole_shader(std::vector<Token>& tokens) {
  std::set<std::string> names{"gl_FragCoord", "gl_FragColor", "gl_FragData", "discard",
                              // Free in WebGL 1, and reserved here.
                              "smooth", "flat", "filter", "active", "common", "partition", "centroid", "patch"};
  for (const Token& token : tokens) {
    // Our own macros and types start with a capital.
    if (token.is_name() && token.text[0] <= 'Z' && !token.text.starts_with("GL_")) names.insert(token.text);
  }
  const std::vector<Token*> code = statements_of(tokens);
  for (std::size_t i = 0; i + 2 < code.size(); ++i) {
    if (code[i]->text == "mainImage" && code[i + 2]->text == "out") code[i + 2]->text = "inout";
  }
  return names;
}

}  // namespace

UserCode::UserCode(const std::string& code) : tokens_(tokenise(code)) {
  remove_preamble(tokens_);
  declared_ = top_level_names(tokens_);
  entry_point_ = declares("texture_color") ? EntryPoint::TextureColor
                 : declares("mainImage")   ? EntryPoint::MainImage
                 : declares("main")        ? EntryPoint::Main
                                           : EntryPoint::None;
  // A port of Shadertoy's code has both, and its `main` says how to call the other.
  if (entry_point_ == EntryPoint::MainImage && declares("main")) entry_point_ = EntryPoint::Main;
}

bool UserCode::mentions(const std::string& name) const {
  return std::ranges::find(tokens_, name, &Token::text) != tokens_.end();
}

void UserCode::remove_imports(const std::set<std::string>& given) {
  const std::vector<Token*> code = statements_of(tokens_);
  for (std::size_t i = 0; i + 3 < code.size(); ++i) {
    const std::string kind = code[i]->text;
    const bool is_varying = is_whole_shader() && (kind == "varying" || kind == "in" || kind == "out");
    if (code[i]->depth > 0 || (kind != "uniform" && !is_varying)) continue;
    const auto variables = declarators(code, i + 2);
    const auto is_kept = [&](std::span<Token* const> variable) {
      const bool has_value = std::ranges::find(variable, "=", &Token::text) != variable.end();
      return !given.contains(variable[0]->text) && (!is_whole_shader() || has_value);
    };
    if (variables.empty() || std::ranges::any_of(variables, is_kept)) continue;
    for (const auto variable : variables) {
      declared_.erase(variable[0]->text);
      if (kind != "out") (is_varying ? varying_types : uniform_types)[variable[0]->text] = code[i + 1]->text;
    }
    if (kind == "out") output = variables[0][0]->text;
    std::size_t first = i;
    while (first > 0 && !code[first - 1]->is_one_of(";}") && !code[first - 1]->text.empty()) --first;  // A layout.
    const auto last = static_cast<std::size_t>(&variables.back().back() - code.data()) + 1;
    for (std::size_t k = first; k <= last; ++k) code[k]->text.clear();
  }
}

UserCode::Isolated UserCode::isolate(const std::string& prefix, std::set<std::string> given) {
  given.insert(declared_.begin(), declared_.end());
  if (is_whole_shader()) given.merge(adapt_whole_shader(tokens_));
  const std::vector<Token> reset = initialise(tokens_);
  const auto spelled = [&](const std::vector<Token>& tokens) {
    std::string text;
    for (const Token& token : tokens) {
      const bool is_renamed = token.is_name() && !token.is_member && given.contains(token.text);
      text += token.gap + (is_renamed ? prefix : "") + token.text + token.suffix;
    }
    return text;
  };
  return {spelled(tokens_), spelled(reset)};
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
    const std::string prefix = user_code_prefix(index);
    const std::string place = fmt::format("{}:{}", pieces[index].name, number % user_code_line_base);
    for (const Token& word : tokenise(line.substr(cause))) {
      // All later errors would follow from this one.
      const auto lack = pieces[index].lacking.find(replace_all(word.text, prefix, ""));
      if (errors.empty() && word.text.starts_with(prefix) && lack != pieces[index].lacking.end())
        return place + ": " + lack->second;
    }
    errors.push_back(place + replace_all(replace_all(line.substr(cause), prefix, ""), "userx", ""));
  }
  errors.resize(std::min(errors.size(), most_shown));
  return join(errors, "\n");
}

}  // namespace texrender
