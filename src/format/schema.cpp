#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/error.hpp"
#include "format/format.hpp"
#include "format/vocabulary.hpp"

namespace texrender {
namespace {

using Schema = nlohmann::ordered_json;

Catalogue whole_catalogue() {
  Catalogue catalogue;
  describe_scene(catalogue);
  describe_shapes(catalogue);
  describe_materials(catalogue);
  describe_textures(catalogue);
  describe_environments(catalogue);
  return catalogue;
}

void add_keys(Schema& object, const Section& section) {
  for (const KeyDescription& key : section.keys) {
    Schema property{{"description", key.help}};
    const Schema form = Schema::parse(key.form.schema);
    // Draft 7 ignores whatever stands beside a reference.
    property.update(form.contains("$ref") ? Schema{{"allOf", Schema::array({form})}} : form);
    if (!key.required && !key.default_value.empty()) property["default"] = Schema::parse(key.default_value);
    object["properties"][key.name] = property;
    if (key.required) object["required"].push_back(key.name);
  }
}

Schema object_schema(const Section& section) {
  Schema object{{"description", section.help}, {"type", "object"}, {"additionalProperties", false}};
  if (!section.type.empty()) {
    object["properties"]["type"] = {{"const", section.type}};
    if (!section.implied_by.empty()) {
      for (const std::string& key : {std::string("type"), section.implied_by})
        object["anyOf"].push_back({{"required", Schema::array({key})}});
    } else if (!section.is_default) {
      object["required"].push_back("type");
    }
  }
  add_keys(object, section);
  return object;
}

Schema family_schema(const Catalogue& catalogue, const Section& shared) {
  Schema forms = Schema::array();
  Schema type_names = Schema::array();
  for (const Section& section : catalogue) {
    if (section.family != shared.family || section.type.empty()) continue;
    forms.push_back(object_schema(section));
    add_keys(forms.back(), shared);
    type_names.push_back(section.type);
  }
  if (forms.empty()) forms.push_back(object_schema(shared));
  if (!type_names.empty()) forms.push_back({{"enum", type_names}});
  if (!shared.shorthand.empty()) forms.push_back(Schema::parse(shared.shorthand));
  return forms.size() == 1 ? forms[0] : Schema{{"description", shared.help}, {"anyOf", forms}};
}

std::string table_row(const KeyDescription& key) {
  const std::string fallback = key.required                ? "required"
                               : key.default_value.empty() ? ""
                                                           : "`" + key.default_value + "`";
  return fmt::format("| `{}` | {} | {} | {} |\n", key.name, key.form.label, fallback, key.help);
}

/// Rows that an earlier type of the family has already, as with the sampling keys, are named and not repeated.
std::string table_of(const Catalogue& catalogue, const Section& section) {
  std::string best;
  std::string best_note;
  for (const KeyDescription& key : section.keys) best += table_row(key);
  for (const Section* earlier = catalogue.data(); earlier != &section; ++earlier) {
    if (earlier->family != section.family || earlier->type.empty()) continue;
    std::string rows;
    std::vector<std::string> shared;
    for (const KeyDescription& key : section.keys) {
      const auto is_same = [&](const KeyDescription& other) { return table_row(other) == table_row(key); };
      if (std::any_of(earlier->keys.begin(), earlier->keys.end(), is_same)) {
        shared.push_back(key.name);
      } else {
        rows += table_row(key);
      }
    }
    if (shared.size() < 4 || rows.size() >= best.size()) continue;
    best = rows;
    best_note = fmt::format("\nAs for `{}`: `{}`.\n", earlier->type, join(shared, "`, `"));
  }
  return (best.empty() ? "" : "\n| key | value | default | meaning |\n|---|---|---|---|\n" + best) + best_note;
}

}  // namespace

std::string where_key_belongs(std::string_view key) {
  std::string owners;
  std::string family;
  for (const Section& section : whole_catalogue()) {
    const auto is_wanted = [&](const KeyDescription& each) { return equal_ignoring_case(each.name, key); };
    if (std::none_of(section.keys.begin(), section.keys.end(), is_wanted)) continue;
    if (section.family == family) {
      owners += ", " + section.type;
    } else {
      owners +=
          (owners.empty() ? "" : "; ") + section.family + (section.type.empty() ? "" : " type " + section.type);
    }
    family = section.family;
  }
  return owners.empty() ? "" : fmt::format(" ({} belongs in: {})", json_string(key), owners);
}

std::string scene_schema() {
  const Catalogue catalogue = whole_catalogue();
  Schema schema{{"$schema", "http://json-schema.org/draft-07/schema#"}, {"title", "texrender scene"}};
  schema.update(object_schema(catalogue.front()));
  Schema definitions{{"color", Schema::parse(ColorValue::definition().schema)}};
  for (const Section& section : catalogue) {
    if (section.type.empty()) definitions[section.family] = family_schema(catalogue, section);
  }
  schema["definitions"] = definitions;
  return schema.dump(1) + "\n";
}

std::string scene_key_tables() {
  const Catalogue catalogue = whole_catalogue();
  std::string text;
  for (const Section& section : catalogue) {
    text += fmt::format("<!-- keys: {}{}{} -->\n{}{}\n{}<!-- end -->\n", section.family,
                        section.type.empty() ? "" : ".", section.type, section.help,
                        section.is_default ? " This is the default `type`." : "", table_of(catalogue, section));
  }
  return text;
}

}  // namespace texrender
