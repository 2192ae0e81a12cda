#include "shading/pruning.hpp"

#include <algorithm>
#include <cctype>
#include <unordered_set>
#include <vector>

namespace texrender {
namespace {

struct Piece {
  std::string_view text;
  std::string_view function;  ///< Empty if it defines none.
};

bool is_name_letter(char letter) {
  return std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_';
}

/// The name in a line such as `vec3 name(vec3 p) {`.
std::string_view function_begun_by(std::string_view line) {
  const std::size_t space = line.find(' ');
  const std::size_t bracket = line.find('(');
  if (!line.ends_with(") {\n") || !is_name_letter(line[0]) || space > bracket) return {};
  return line.substr(space + 1, bracket - space - 1);
}

std::vector<Piece> pieces_of(std::string_view source) {
  std::vector<Piece> pieces;
  bool in_user_code = false;
  while (!source.empty()) {
    std::string_view text = source.substr(0, std::min(source.find('\n'), source.size() - 1) + 1);
    if (text.starts_with("#line")) in_user_code = !in_user_code;
    const std::string_view function = in_user_code ? "" : function_begun_by(text);
    if (!function.empty()) text = source.substr(0, source.find("\n}\n") + 3);
    source.remove_prefix(text.size());
    if (in_user_code || !text.starts_with("//")) pieces.push_back({text, function});
  }
  return pieces;
}

void add_names(std::string_view text, std::unordered_set<std::string_view>& names) {
  for (std::size_t begin = 0, end = 0; begin < text.size(); begin = end + 1) {
    for (end = begin; end < text.size() && is_name_letter(text[end]);) ++end;
    if (end > begin) names.insert(text.substr(begin, end - begin));
  }
}

}  // namespace

std::string without_unused_functions(std::string_view source) {
  std::vector<Piece> pieces = pieces_of(source);
  std::unordered_set<std::string_view> used{"", "main"};
  for (const Piece& piece : pieces) {
    if (piece.function.empty()) add_names(piece.text, used);
  }
  // A function calls only those before it.
  for (auto piece = pieces.rbegin(); piece != pieces.rend(); ++piece) {
    if (!used.contains(piece->function)) piece->text = {};
    if (!piece->function.empty()) add_names(piece->text, used);
  }
  std::string result;
  for (const Piece& piece : pieces) result += piece.text;
  return result;
}

}  // namespace texrender
