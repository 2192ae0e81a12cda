#include "job/labels.hpp"

#include <algorithm>
#include <set>

#include "base/error.hpp"
#include "base/path.hpp"
#include "base/text.hpp"

namespace texrender {
namespace {

std::vector<std::string> words_of_path(const std::string& path) {
  return split(replace_all(replace_all(path, "[", "."), "]", ""), '.');
}

std::string last_words(const std::vector<std::string>& words, std::size_t count) {
  return join({words.end() - static_cast<std::ptrdiff_t>(std::min(count, words.size())), words.end()}, ".");
}

std::string short_name(const Variation& variation, const std::vector<Variation>& all) {
  static const std::set<std::string> vague{"type", "path", "name", "map", "height", "strength", "intensity"};
  const std::vector<std::string> words = words_of_path(variation.path);
  const auto will_do = [&](std::size_t count) {
    const std::string& first = words[words.size() - count];
    const auto ends_alike = [&](const Variation& other) {
      return last_words(words_of_path(other.path), count) == last_words(words, count);
    };
    return !parse_number(first) && !(count == 1 && vague.contains(first)) &&
           std::ranges::count_if(all, ends_alike) == 1;
  };
  std::size_t count = 1;
  while (count < words.size() && !will_do(count)) ++count;
  return last_words(words, count);
}

/// A file goes by its stem, and an object by its type or its file.
std::string brief(const Json& value) {
  for (const char* key : {"path", "type"}) {
    if (const JsonMember* member = value.member(key)) return brief(member->value);
  }
  if (value.as<std::nullptr_t>() != nullptr) return "none";
  const auto* text = value.as<std::string>();
  if (text == nullptr) return value.text();
  return stem_of(*text).empty() || parse_number(*text) ? *text : stem_of(*text);
}

std::string in_full(const Json& value) {
  const auto* text = value.as<std::string>();
  return text != nullptr ? *text : value.text();
}

}  // namespace

std::vector<SheetAxis> axes_of(const std::vector<Variation>& variations, std::optional<int> views) {
  constexpr std::size_t longest = 400;
  std::vector<SheetAxis> axes;
  for (const Variation& variation : variations) {
    std::multiset<std::string> briefs;
    for (const Json& value : variation.values) briefs.insert(brief(value));
    SheetAxis& axis = axes.emplace_back(SheetAxis{short_name(variation, variations)});
    for (const Json& value : variation.values)
      axis.values.push_back(replace_all(briefs.count(brief(value)) == 1 ? brief(value) : in_full(value), "\n", " ")
                                .substr(0, longest));
  }
  if (!views) return axes;
  SheetAxis& turns = axes.emplace_back();
  for (int view = 0; view < *views; ++view) turns.values.push_back(fmt::format("{:.4g}°", 360.0 * view / *views));
  return axes;
}

}  // namespace texrender
