#include <algorithm>
#include <charconv>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "format/color_names.hpp"
#include "format/format.hpp"
#include "format/vocabulary.hpp"

namespace texrender {
namespace {

void mark_as_typed(Json& json) {
  json.offset = Json::from_command_line;
  if (auto* items = std::get_if<Json::Array>(&json.value)) {
    for (Json& item : *items) mark_as_typed(item);
  } else if (auto* members = std::get_if<Json::Object>(&json.value)) {
    for (JsonMember& member : *members) {
      member.key_offset = Json::from_command_line;
      mark_as_typed(member.value);
    }
  }
}

Json parse_value(const std::string& text) {
  try {
    Json value = parse_document(text, "the value", "").root;
    mark_as_typed(value);
    return value;
  } catch (const Error&) {
    if (text.starts_with('[') || text.starts_with('{')) throw;
    return {text};
  }
}

/// Where a value stands in a scene, which decides what its shorthands mean.
struct Position {
  const Json* scene;  ///< The innermost one, whose tables hold the names.
  std::string key;
  std::string parent_key;

  bool is_normal_map() const { return key == "normal" || key == "clearcoat_normal"; }
  bool is_relief() const { return key == "bump" || key == "displacement"; }
  bool is_material() const { return key == "material" || parent_key == "materials"; }
  bool is_environment() const {
    return key == "environment" || parent_key == "environments" ||
           (key == "map" && !parent_key.ends_with("normal"));
  }
};

/// What a name stands for, through any names that it is defined as.
const Json& definition_of(const Json& value, const Position& position) {
  const JsonMember* table = position.scene->member(position.is_material()      ? "materials"
                                                   : position.is_environment() ? "environments"
                                                                               : "textures");
  const auto* entries = table != nullptr ? table->value.as<Json::Object>() : nullptr;
  if (entries == nullptr || position.key == "shape" || position.parent_key == "lights") return value;
  const Json* meant = &value;
  for (int hops = 0; hops < limits::json_nesting && meant->as<std::string>() != nullptr; ++hops) {
    const auto named = std::find_if(entries->begin(), entries->end(), [&](const JsonMember& entry) {
      return entry.key == *meant->as<std::string>();
    });
    if (named == entries->end()) break;
    meant = &named->value;
  }
  return *meant;
}

/// A constant texture or environment, as an object that can take further keys.
Json color_object(const Json& color) {
  return {Json::Object{{"type", color.offset, {"color", color.offset}}, {"color", color.offset, color}},
          color.offset};
}

/// Replaces a shorthand with the object that it stands for, so that its key `step` can be set. A name becomes a
/// copy of its definition, and so the other users of the name stay as they are.
void spell_out(Json& value, const Position& position, const std::string& step) {
  if (value.as<std::nullptr_t>() != nullptr || value.flag().has_value()) return;
  if (position.key == "maps" && !position.is_material() && position.parent_key != "textures") {
    if (value.as<std::string>() != nullptr) value = object_of("path", value);
    return;
  }
  if (position.is_relief() || position.is_normal_map()) {
    const char* main_key = position.is_relief() ? "height" : "map";
    const bool is_own_key =
        step == main_key || step == "strength" || step == (position.is_relief() ? "method" : "flip_y");
    if (!is_bare_texture(value)) return;
    if (is_own_key) {
      value = object_of(main_key, value);
      return;
    }
  }
  if (value.as<std::string>() != nullptr) value = Json(definition_of(value, position));
  const auto* word = value.as<std::string>();
  const bool is_color = word != nullptr ? parse_color(*word) || parse_number(*word)
                                        : value.as<Json::Object>() == nullptr || value.member("keys") != nullptr;
  if (is_color) {
    if (position.is_environment() && step != "keys") value = color_object(value);
  } else if (word != nullptr && position.key != "scene") {
    const bool is_path = position.is_environment() ? !environment_family().has_type(*word)
                                                   : word->find_first_of("./\\") != std::string::npos;
    value = object_of(is_path ? "path" : "type", value);
  }
}

/// "a.0.b" and, as messages write it, "a[0].b".
std::vector<std::string> steps_of(const std::string& path) {
  auto steps = split(replace_all(replace_all(path, "[", "."), "]", ""), '.');
  if (std::ranges::contains(steps, "")) throw input_error("expected dotted.path=VALUE");
  if (steps.size() > limits::json_nesting)
    throw input_error("nested deeper than the limit of {}", limits::json_nesting);
  return steps;
}

void remove_child(Json& parent, const Json& child) {
  if (auto* items = std::get_if<Json::Array>(&parent.value)) {
    items->erase(items->begin() + (&child - items->data()));
    return;
  }
  auto& members = std::get<Json::Object>(parent.value);
  members.erase(
      std::find_if(members.begin(), members.end(), [&](const JsonMember& each) { return &each.value == &child; }));
}

std::optional<std::size_t> parse_index(const std::string& step) {
  std::size_t index = 0;
  const auto [end, error] = std::from_chars(step.data(), step.data() + step.size(), index);
  return error == std::errc() && end == step.data() + step.size() ? std::optional(index) : std::nullopt;
}

/// The value one `step` below `parent`, which is added if need be.
Json& descend(Json& parent, const std::string& step) {
  const auto index = parse_index(step);
  if (parent.as<std::nullptr_t>() != nullptr && index) parent.value = Json::Array();
  if (auto* items = std::get_if<Json::Array>(&parent.value)) {
    if (!index || *index > items->size()) {
      throw input_error("\"{}\" is no index of a list of {}; indices start at 0", step, items->size());
    }
    return *index == items->size() ? items->emplace_back() : (*items)[*index];
  }
  if (parent.as<std::nullptr_t>() != nullptr || parent.flag().has_value()) parent.value = Json::Object();
  auto* members = std::get_if<Json::Object>(&parent.value);
  if (members == nullptr) throw input_error("{} has no part \"{}\"; set the whole value", parent.describe(), step);
  for (JsonMember& member : *members) {
    if (member.key == step) return member.value;
  }
  const JsonMember* other_case = parent.member(step);
  return other_case != nullptr ? (*members)[other_case - members->data()].value
                               : members->emplace_back(JsonMember{.key = step}).value;
}

void set_value(Document& document, const std::string& path, Json value) {
  Json* parent = nullptr;
  Json* at = &document.root;
  Position position{at};
  for (const std::string& step : steps_of(path)) {
    const std::string key = lower_case(step);
    if (parent != nullptr && !parse_index(step)) spell_out(*at, position, key);
    parent = std::exchange(at, &descend(*at, step));
    position = {key == "scene" ? at : position.scene, key, position.key};
  }
  if (value.as<std::nullptr_t>() == nullptr) {
    *at = std::move(value);
  } else if (parent != nullptr) {
    remove_child(*parent, *at);
  }
}

std::vector<std::string> split_outside_brackets(const std::string& list) {
  std::vector<std::string> parts(1);
  int depth = 0;
  bool is_quoted = false;
  for (std::size_t i = 0; i < list.size(); ++i) {
    const char c = list[i];
    if (c == ',' && depth == 0 && !is_quoted) {
      parts.emplace_back();
      continue;
    }
    parts.back() += c;
    if (is_quoted && c == '\\' && i + 1 < list.size()) parts.back() += list[++i];
    if (c == '"') is_quoted = !is_quoted;
    if (!is_quoted) depth += c == '[' || c == '{' || c == '(' ? 1 : c == ']' || c == '}' || c == ')' ? -1 : 0;
  }
  return parts;
}

}  // namespace

Document built_in_document(const std::string& text, const std::string& name) {
  Document document = parse_document(text, name, "");
  document.is_built_in = true;
  return document;
}

void apply_override(Document& document, const std::string& assignment) {
  within(document.name + ": --set " + assignment, [&] {
    const std::size_t equals = assignment.find('=');
    if (equals == std::string::npos) throw input_error("expected dotted.path=VALUE");
    set_value(document, assignment.substr(0, equals), parse_value(assignment.substr(equals + 1)));
  });
}

void Variation::add(const Json& written) {
  const JsonMember* label = written.member("label");
  const JsonMember* value = written.member("value");
  if (label != nullptr &&
      (value == nullptr || written.as<Json::Object>()->size() != 2 || label->value.as<std::string>() == nullptr))
    throw input_error(R"(varying {}: a value with a label is written {{"label": "TEXT", "value": ...}})", path);
  values.push_back(label != nullptr ? value->value : written);
  labels.push_back(label != nullptr ? std::optional(*label->value.as<std::string>()) : std::nullopt);
}

void apply_variation(Document& document, const Variation& variation, std::size_t index) {
  within(document.name + ": varying " + variation.path,
         [&] { set_value(document, variation.path, variation.values[index]); });
}

Variation parse_variation(const std::string& text) {
  return within("--vary " + text, [&] {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos) throw input_error("expected dotted.path=A,B,C");
    Variation variation{text.substr(0, equals)};
    for (const std::string& part : split_outside_brackets(text.substr(equals + 1))) {
      const std::size_t first = part.find_first_not_of(' ');
      if (first == std::string::npos) throw input_error("a value is empty; write null to remove the key");
      variation.add(parse_value(part.substr(first, part.find_last_not_of(' ') + 1 - first)));
    }
    return variation;
  });
}

std::vector<Variation> take_variations(Document& document) {
  const JsonMember* table = document.root.member("variations");
  if (table == nullptr) return {};
  const auto* members = table->value.as<Json::Object>();
  const auto refusal = [&](const Json& found, const char* expected) {
    return input_error("{}: variations: expected {}, but found {}", document.place(found.offset), expected,
                       found.describe());
  };
  if (members == nullptr) throw refusal(table->value, R"(an object such as {"objects.0.scale": [1, 2]})");
  std::vector<Variation> variations;
  for (const JsonMember& member : *members) {
    const auto* values = member.value.as<Json::Array>();
    if (values == nullptr || values->empty()) throw refusal(member.value, "a list of one value or more");
    variations.push_back({member.key});
    for (const Json& value : *values) variations.back().add(value);
  }
  remove_child(document.root, table->value);
  return variations;
}

}  // namespace texrender
