#include <charconv>

#include "base/error.hpp"
#include "base/limits.hpp"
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

/// The object that the word under `key` stands for, so that one of its other keys can be set.
Json spelled_out(const Json& root, const std::string& key, const Json& shorthand) {
  const std::string& word = *shorthand.as<std::string>();
  if (key == "bump" || key == "displacement") return object_of("height", shorthand);
  if (key == "normal") return object_of("map", shorthand);
  const bool is_environment = key == "environment";
  const JsonMember* table = root.member(key == "material" ? "materials"
                                        : is_environment  ? "environments"
                                                          : "textures");
  const JsonMember* named = table != nullptr && key != "shape" ? table->value.member(word) : nullptr;
  if (named != nullptr && named->value.as<Json::Object>() != nullptr) return named->value;
  const Json& meant = named != nullptr && named->value.as<std::string>() != nullptr ? named->value : shorthand;
  const std::string& text = *meant.as<std::string>();
  const bool is_path = is_environment ? !environment_family().has_type(text) : text.find('.') != std::string::npos;
  return object_of(is_path ? "path" : "type", meant);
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
  if (parent.as<std::nullptr_t>() != nullptr || parent.as<bool>() != nullptr) parent.value = Json::Object();
  auto* members = std::get_if<Json::Object>(&parent.value);
  if (members == nullptr) throw input_error("{} has no part \"{}\"; set the whole value", parent.describe(), step);
  for (JsonMember& member : *members) {
    if (member.key == step) return member.value;
  }
  const JsonMember* other_case = parent.member(step);
  return other_case != nullptr ? (*members)[other_case - members->data()].value
                               : members->emplace_back(JsonMember{.key = step}).value;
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
    if (equals == std::string::npos || equals == 0) throw input_error("expected dotted.path=VALUE");
    const auto steps = split(assignment.substr(0, equals), '.');
    if (steps.size() > limits::json_nesting)
      throw input_error("nested deeper than the limit of {}", limits::json_nesting);
    Json* at = &document.root;
    std::string key;
    for (const std::string& step : steps) {
      if (at->as<std::string>() != nullptr) *at = spelled_out(document.root, key, *at);
      at = &descend(*at, step);
      key = lower_case(step);
    }
    *at = parse_value(assignment.substr(equals + 1));
  });
}

}  // namespace texrender
