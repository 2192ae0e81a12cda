#include "format/vocabulary.hpp"

#include "format/color_names.hpp"

namespace texrender {

const Json& sample_of(const Json& value) {
  const JsonMember* keys = value.member("keys");
  const auto* list = keys != nullptr ? keys->value.as<Json::Array>() : nullptr;
  const auto* first = list != nullptr && !list->empty() ? list->front().as<Json::Array>() : nullptr;
  return first != nullptr && !first->empty() ? first->back() : value;
}

bool is_bare_texture(const Json& value) {
  return value.as<Json::Object>() == nullptr || value.member("keys") || value.member("type") ||
         value.member("path") || value.member("buffer");
}

Form table_form(const Form& entry) {
  return {R"({"type":"object","additionalProperties":)" + entry.schema + "}", "table of (" + entry.label + ")"};
}

std::vector<std::string> known_words(std::vector<std::string> table_names,
                                     const std::vector<std::string>& type_names) {
  const auto colors = color_names();
  table_names.insert(table_names.end(), type_names.begin(), type_names.end());
  table_names.insert(table_names.end(), colors.begin(), colors.end());
  return table_names;
}

}  // namespace texrender
