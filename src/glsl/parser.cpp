#include "glsl/parser.hpp"

#include <algorithm>
#include <deque>
#include <mutex>

#include "base/error.hpp"
#include "base/text.hpp"
#include "glsl/glslang.hpp"

namespace texrender {
namespace {

/// A longer expression would stand for more memory than a driver gives to a shader.
constexpr std::size_t longest_expression = 1 << 20;

bool is_precision(const std::string& word) {
  return word == "lowp" || word == "mediump" || word == "highp";
}

bool is_qualifier(const std::string& word) {
  static const std::set<std::string> words{"const",  "in",   "out",      "inout",     "uniform",      "varying",
                                           "smooth", "flat", "centroid", "invariant", "noperspective"};
  return words.contains(word) || is_precision(word);
}

bool is_plain_type(std::string name) {
  if (name.size() == 6 && name.starts_with("mat") && name[4] == 'x') name.resize(4);
  static const std::set<std::string> families{"float", "int", "uint", "bool", "vec", "ivec", "uvec", "bvec", "mat"};
  const bool is_sized = !name.empty() && name.back() >= '2' && name.back() <= '4';
  if (is_sized) name.pop_back();
  return families.contains(name) && is_sized == (name.ends_with("vec") || name == "mat");
}

/// After a dot, such a name may be a swizzle or an array's length, so it is never renamed. Our own GLSL defines
/// none of them.
bool may_be_built_in_member(const std::string& name) {
  return name == "length" || (name.size() <= 4 && name.find_first_not_of("xyzwrgbastpq") == std::string::npos);
}

int length_of(const std::string& expression) {
  static std::mutex mutex;
  static std::map<std::string, int> known;
  if (const auto number = parse_number(replace_all(expression, " ", "")); number && expression[1] != '0')
    return static_cast<int>(std::clamp(*number, 0.0, 1e9));
  const std::scoped_lock lock(mutex);
  if (!known.contains(expression)) known[expression] = array_length(expression).value_or(0);
  return known[expression];
}

struct Type {
  std::string name;
  std::string zero;  ///< An expression for the type's zero; empty if there is none.
};

struct Symbol {
  std::optional<Type> type;  ///< Set if the symbol names a type.
  std::string constant;      ///< Its value, in an expression that names no variable.
  std::set<int> arities;     ///< The parameter counts of the functions of this name.
};

class Parser {
public:
  explicit Parser(std::vector<Token>& tokens) : tokens_(tokens) {
    while (!at_end()) statement(0);
  }

  GlslOutline outline;

private:
  Token& peek(std::size_t ahead = 0) { return tokens_[std::min(at_ + ahead, tokens_.size() - 1)]; }
  Token& last() { return tokens_[at_ - 1]; }
  bool at_end() const { return at_ + 1 >= tokens_.size(); }
  Token& next() { return tokens_[at_end() ? at_ : at_++]; }
  bool take(std::string_view text) { return peek().text == text && !next().text.empty(); }

  const Symbol* find(const std::string& name) const {
    for (auto scope = scopes_.rbegin(); scope != scopes_.rend(); ++scope) {
      if (const auto found = scope->find(name); found != scope->end()) return &found->second;
    }
    return nullptr;
  }

  Symbol& declare(Token& name, Token::Role role = Token::Own) {
    name.role = role;
    return scopes_.back()[name.text];
  }

  /// Takes a name that is being used.
  const Symbol* use() {
    Token& name = next();
    const Symbol* symbol = find(name.text);
    // A function with other parameters leaves the built-in one of its name in reach.
    if (symbol != nullptr && !symbol->arities.empty() && !symbol->arities.contains(peek().arguments))
      symbol = nullptr;
    name.role = symbol == nullptr ? Token::Free : symbol->type ? Token::OwnType : Token::Own;
    if (symbol == nullptr || (scopes_[0].contains(name.text) && symbol == &scopes_[0][name.text]))
      outline.uses[function_].try_emplace(name.text, name.line);
    return symbol;
  }

  /// Reads an expression up to one of `ends` outside brackets. Returns its text, with constants spelled out.
  std::string expression(std::string_view ends) {
    std::string text;
    for (int depth = 0; !at_end() && !peek().is_one_of(";{}") && (depth > 0 || !peek().is_one_of(ends));) {
      const Symbol* symbol = nullptr;
      const Token& token = peek();
      if (!token.is_name()) {
        depth += token.is_one_of("([") ? 1 : token.is_one_of(")]") ? -1 : 0;
        next();
      } else if (at_ > 0 && last().text == ".") {
        next().role = members_.contains(token.text) ? Token::Own : Token::Other;
      } else {
        symbol = use();
      }
      if (text.size() < longest_expression / 100)
        text +=
            (text.empty() || !token.gap.empty() ? " " : "") + (symbol != nullptr ? symbol->constant : token.text);
    }
    return text;
  }

  /// The type, or an array of it if brackets follow.
  Type with_brackets(Type type) {
    while (take("[")) {
      const std::string text = expression("]");
      take("]");
      const std::size_t length = text.empty() || type.zero.empty() ? 0 : length_of(text);
      type.name += fmt::format("[{}]", length > 0 ? std::to_string(length) : "");
      type.zero = length > 0 && length * type.zero.size() < longest_expression
                      ? type.name + "(" + join(std::vector(length, type.zero), ", ") + ")"
                      : "";
    }
    return type;
  }

  std::set<std::string> qualifiers() {
    std::set<std::string> found;
    // In WebGL 1, some qualifiers may be used as names, so a word counts as one only if a name follows.
    while ((is_qualifier(peek().text) && peek(1).is_name()) || (peek().text == "layout" && peek(1).text == "(")) {
      Token& word = next();
      found.insert(word.text);
      if (is_precision(word.text)) word.text.clear();
      while (word.text == "layout" && !at_end() && next().text != ")") continue;
    }
    return found;
  }

  Type type_specifier(int depth) {
    if (!take("struct")) {
      const std::string name = peek().text;
      const Symbol* symbol = use();
      return with_brackets(symbol != nullptr && symbol->type ? *symbol->type
                                                             : Type{name, is_plain_type(name) ? name + "(0)" : ""});
    }
    Token* name = peek().is_name() ? &next() : nullptr;
    Type type{fmt::format("{}{}{}", prefix_mark, type_mark, name != nullptr ? name->text : std::to_string(at_))};
    if (name == nullptr) last().suffix = " " + type.name;
    std::vector<std::string> zeros;
    for (take("{"); peek().is_name(); take(";")) {
      qualifiers();
      const Type shared = type_specifier(deeper(depth));
      for (bool more = true; more && peek().is_name(); more = take(",")) {
        Token& member = next();
        if (!may_be_built_in_member(member.text)) member.role = Token::Own;
        if (member.role == Token::Own) members_.insert(member.text);
        zeros.push_back(with_brackets(shared).zero);
      }
    }
    take("}");
    const std::string all = join(zeros, ", ");
    if (!std::ranges::contains(zeros, "") && all.size() < longest_expression)
      type.zero = type.name + "(" + all + ")";
    if (name != nullptr) declare(*name, Token::OwnType) = {type};
    if (name != nullptr && scopes_.size() == 1) outline.global_names.insert(name->text);
    return with_brackets(type);
  }

  /// Only a declaration starts with two names, or has one after a type's brackets.
  bool starts_declaration() {
    const std::string& word = peek().text;
    if (!peek().is_name() || word == "return") return false;
    if (word == "struct" || (word == "layout" && scopes_.size() == 1)) return true;
    std::size_t ahead = 1;
    for (int depth = 0; !peek(ahead).text.empty() && !peek(ahead).is_one_of(";{}"); ++ahead) {
      if (depth == 0 && peek(ahead).text != "[") break;
      depth += peek(ahead).text == "[" ? 1 : peek(ahead).text == "]" ? -1 : 0;
    }
    return peek(ahead).is_name();
  }

  void function(const Type& result, int depth) {
    Token& name = next();
    declare(name).arities.insert(peek().arguments);
    const std::string outer = std::exchange(function_, name.text);
    scopes_.emplace_back();
    std::string zeros;
    for (take("("); peek().is_name(); take(",")) {
      const bool is_out = qualifiers().contains("out");
      const Type shared = type_specifier(depth);
      Token* parameter = peek().is_name() ? &next() : nullptr;
      const Type type = with_brackets(shared);
      if (parameter == nullptr) continue;
      declare(*parameter);
      if (is_out && !type.zero.empty())
        zeros += fmt::format(" {}{} = {};", prefix_mark, parameter->text, type.zero);
    }
    if (take(")") && take("{")) {
      outline.global_names.insert(name.text);
      last().suffix = zeros;
      bool has_returned = false;
      while (!at_end() && peek().text != "}") {
        has_returned = peek().text == "return";
        statement(deeper(depth));
      }
      if (!has_returned && !result.zero.empty()) last().suffix += " return " + result.zero + ";";
      take("}");
    }
    scopes_.pop_back();
    function_ = outer;
  }

  void declaration(int depth) {
    GlobalDeclaration found{{at_}, qualifiers(), peek().text};
    const Type shared = type_specifier(depth);
    if (peek().is_name() && peek(1).text == "(") return function(shared, depth);
    const bool is_variable = std::ranges::all_of(found.qualifiers, is_precision);
    for (bool more = true; more && peek().is_name(); more = take(",")) {
      GlobalDeclaration::Variable& variable = found.variables.emplace_back(GlobalDeclaration::Variable{at_++});
      const Type type = with_brackets(shared);
      variable.zero = type.zero;
      variable.value.begin = at_;
      const bool has_value = take("=");
      const std::string value = has_value ? expression(",)") : "";
      variable.value.end = at_;
      if (!has_value && is_variable && !type.zero.empty()) last().suffix = " = " + type.zero;
      // A variable's scope begins after its initialiser.
      Token& name = tokens_[variable.name];
      declare(name) = {.constant = !found.qualifiers.contains("const") ? name.text
                                   : type.name.ends_with(']')          ? value
                                                                       : type.name + "(" + value + ")"};
      if (scopes_.size() == 1) outline.global_names.insert(name.text);
    }
    found.tokens.end = at_ + (peek().text == ";" ? 1 : 0);
    if (scopes_.size() == 1) outline.globals.push_back(std::move(found));
  }

  static int deeper(int depth) {
    constexpr int deepest = 200;
    if (depth >= deepest) throw input_error("the GLSL nests deeper than the limit of {}", deepest);
    return depth + 1;
  }

  void statement(int depth) {
    const std::size_t start = at_;
    if (take("{")) {
      scopes_.emplace_back();
      while (!at_end() && !take("}")) statement(deeper(depth));
      scopes_.pop_back();
    } else if (take("for") || take("while") || take("if") || take("switch")) {
      scopes_.emplace_back();
      for (bool more = take("("); more; more = take(";"))
        starts_declaration() ? declaration(depth) : void(expression(")"));
      if (take(")")) statement(deeper(depth));
      scopes_.pop_back();
    } else if (take("case") || take("default")) {
      expression(":");
      take(":");
    } else if (peek().text == "precision" && is_precision(peek(1).text)) {
      for (int i = 0; i < 4; ++i) next().text.clear();
    } else if (!take("else") && !take("do")) {
      starts_declaration() ? declaration(depth) : void(expression(""));
      take(";");
    }
    if (at_ == start) next();
  }

  std::vector<Token>& tokens_;
  std::size_t at_ = 0;
  std::deque<std::map<std::string, Symbol>> scopes_{1};
  std::set<std::string> members_;  ///< Of all structs.
  std::string function_;
};

}  // namespace

GlslOutline parse_glsl(std::vector<Token>& tokens) {
  return Parser(tokens).outline;
}

}  // namespace texrender
