#include "job/labels.hpp"

#include <algorithm>
#include <map>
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

bool holds_objects(const Json& value) {
  const auto* items = value.as<Json::Array>();
  return value.as<Json::Object>() != nullptr || (items != nullptr && std::ranges::any_of(*items, holds_objects));
}

using Leaves = std::vector<std::pair<std::string, Json>>;

void find_leaves(const Json& value, const std::string& path, Leaves& leaves) {
  if (!holds_objects(value)) {
    leaves.emplace_back(path, value);
  } else if (const auto* members = value.as<Json::Object>()) {
    for (const JsonMember& member : *members) find_leaves(member.value, path + "." + member.key, leaves);
  } else {
    int index = 0;
    for (const Json& item : *value.as<Json::Array>())
      find_leaves(item, fmt::format("{}.{}", path, index++), leaves);
  }
}

/// For each value that holds objects, the keys in which it is unlike some other: "gold, roughness 0.2".
std::vector<std::string> differences_of(const std::vector<Json>& values) {
  std::vector<Leaves> all(values.size());
  std::map<std::pair<std::string, std::string>, std::size_t> counts;
  for (std::size_t i = 0; i < values.size(); ++i) {
    find_leaves(values[i], "", all[i]);
    for (const auto& [path, leaf] : all[i]) ++counts[{path, leaf.text()}];
  }
  std::vector<std::string> labels;
  for (const Leaves& leaves : all) {
    std::vector<std::string> parts;
    for (const auto& [path, leaf] : leaves) {
      if (values.size() > 1 && counts[{path, leaf.text()}] == values.size()) continue;
      const bool speaks_for_itself = path.empty() || leaf.as<std::string>() != nullptr;
      parts.push_back(speaks_for_itself ? brief(leaf) : words_of_path(path).back() + " " + brief(leaf));
    }
    labels.push_back(parts.empty() ? "plain" : join(parts, ", "));
  }
  return labels;
}

}  // namespace

std::vector<SheetAxis> axes_of(const std::vector<Variation>& variations, const std::vector<View>& views) {
  constexpr std::size_t longest = 400;
  std::vector<SheetAxis> axes;
  for (const Variation& variation : variations) {
    std::multiset<std::string> briefs;
    for (const Json& value : variation.values) briefs.insert(brief(value));
    const std::vector<std::string> differences = differences_of(variation.values);
    SheetAxis& axis = axes.emplace_back(SheetAxis{short_name(variation, variations)});
    for (std::size_t i = 0; i < variation.values.size(); ++i) {
      const Json& value = variation.values[i];
      const bool is_apt =
          briefs.count(brief(value)) == 1 && !(holds_objects(value) && brief(value) == value.text());
      const std::string derived = is_apt ? brief(value) : holds_objects(value) ? differences[i] : in_full(value);
      axis.values.push_back(replace_all(variation.labels[i].value_or(derived), "\n", " ").substr(0, longest));
    }
    // Labels of the user's own need no name before them.
    if (std::ranges::all_of(variation.labels, &std::optional<std::string>::has_value)) axis.name.clear();
    axis.field = lower_case(words_of_path(variation.path).back());
  }
  if (views.empty()) return axes;
  SheetAxis& turns = axes.emplace_back(SheetAxis{.field = "view"});
  for (const View& view : views) turns.values.push_back(view.label);
  return axes;
}

}  // namespace texrender
