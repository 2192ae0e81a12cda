#include "format/values.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/path.hpp"
#include "format/color_names.hpp"
#include "format/context.hpp"

namespace texrender {
namespace {

using ReadConstant = std::function<dvec4(const Node&)>;

/// The node's value at the scene's time: linear between keys, and held beyond them.
dvec4 read_animated(const Node& node, const ReadConstant& read_constant) {
  const JsonMember* member = node.json().member("keys");
  if (member == nullptr) return read_constant(node);
  for (const JsonMember& other : *node.members()) {
    if (&other != member) node.fail_at_key(other, R"(unknown key; an animated value has only "keys")");
  }
  const Node keys = node.child(*member);
  node.context().reading.has_keys = true;
  const double now = node.context().reading.time.value_or(0);
  const std::size_t count = list_length(keys, 1, any_length);
  dvec4 result(0);
  double last_time = 0;
  for (std::size_t i = 0; i < count; ++i) {
    const Node key = keys.item(i);
    if (key.items() == nullptr || key.items()->size() != 2) key.fail_expecting("[time, value]");
    const double time = any_number.read(key.item(0));
    const dvec4 value = read_constant(key.item(1));
    if (i > 0 && time < last_time)
      key.fail(fmt::format("keys must be in order, but {} follows {}", time, last_time));
    if (i == 0 || now >= time) {
      result = value;
    } else if (now > last_time) {
      result += (value - result) * ((now - last_time) / (time - last_time));
    }
    last_time = time;
  }
  return result;
}

Form animated(const Form& form) {
  const std::string key =
      fmt::format(R"({{"type":"array","items":[{{"type":"number"}},{}],"minItems":2,"maxItems":2}})", form.schema);
  const std::string keys =
      fmt::format(R"({{"type":"object","properties":{{"keys":{{"type":"array","items":{},"minItems":1}}}},)"
                  R"("required":["keys"],"additionalProperties":false}})",
                  key);
  return {either_form({form, {keys, ""}}).schema, form.label};
}

std::string bound(double value) {
  return value == std::floor(value) ? with_commas(std::llround(value)) : fmt::format("{}", value);
}

std::string range_label(const Number& range) {
  if (range.most < largest_number) return fmt::format(" from {} to {}", bound(range.least), bound(range.most));
  if (range.least == positive.least) return " above 0";
  return range.least > -largest_number ? fmt::format(" from {}", bound(range.least)) : "";
}

Form number_form(const Number& range, bool is_whole) {
  return {fmt::format(R"({{"type":"{}","minimum":{},"maximum":{}}})", is_whole ? "integer" : "number", range.least,
                      range.most),
          (is_whole ? "whole number" : "number") + range_label(range)};
}

double read_number(const Node& node, const Number& range, bool is_whole) {
  const auto number = node.number();
  if (number && *number > range.most) {
    node.fail(fmt::format("{} is past the limit of {}; expected a {}", *number, bound(range.most),
                          number_form(range, is_whole).label));
  }
  if (!number || *number < range.least || (is_whole && *number != std::floor(*number))) {
    node.fail_expecting("a " + number_form(range, is_whole).label);
  }
  return *number;
}

double read_animated_number(const Node& node, const Number& range, bool is_whole) {
  if (!node.is_animated()) return read_number(node, range, is_whole);
  const double value =
      read_animated(node, [&](const Node& key) { return dvec4(read_number(key, range, is_whole)); }).x;
  return is_whole ? std::round(value) : value;
}

dvec4 read_constant_vector(const Node& node, const Vector& type) {
  dvec4 vector(type.padding);
  if (type.single != Single::Refused && node.number()) {
    const double number = read_number(node, type.component, type.is_whole);
    if (type.single == Single::Everywhere) return dvec4(number);
    vector[type.single == Single::InY ? 1 : 2] = number;
    return vector;
  }
  const int length = node.items() != nullptr ? static_cast<int>(node.items()->size()) : 0;
  if (length < type.shortest || length > type.longest) node.fail_expecting(type.form().label);
  for (int i = 0; i < length; ++i) vector[i] = read_animated_number(node.item(i), type.component, type.is_whole);
  return vector;
}

double read_color_component(const Node& node) {
  const double value = node.number().value_or(0);
  if (value > 1 && value <= 255) {
    node.fail(fmt::format(R"(colours run from 0 to 1, not from 0 to 255; write {:.3g} for {}, or use "#rrggbb")",
                          value / 255, value));
  }
  return fraction.read(node);
}

/// As `suggestion`, but it knows how colours are written elsewhere.
std::string color_suggestion(const std::string& word, const std::vector<std::string>& valid) {
  if (word.size() >= 6 && parse_color("#" + word)) return "; did you mean \"#" + word + "\"?";
  if (word.contains('(')) return R"(; write a colour as "#rrggbb", or as [r, g, b] from 0 to 1)";
  return suggestion(word, valid);
}

dvec4 read_constant_color(const Node& node) {
  if (node.number()) return {dvec3(read_color_component(node)), 1};
  if (const std::string* text = node.text()) {
    if (const auto color = parse_color(*text)) return *color;
    if (!text->starts_with('#'))
      node.fail("unknown colour " + node.json().describe() + color_suggestion(*text, color_names()));
    node.fail_expecting(R"("#rgb", "#rrggbb" or "#rrggbbaa")");
  }
  const std::size_t length = node.items() != nullptr ? node.items()->size() : 0;
  if (length != 3 && length != 4) {
    node.fail_expecting(R"(a colour: "#rrggbb", a CSS name, [r, g, b], [r, g, b, a] or one number)");
  }
  dvec4 color(1);
  for (std::size_t i = 0; i < length; ++i) color[static_cast<int>(i)] = read_color_component(node.item(i));
  return color;
}

std::string count_label(std::size_t least, std::size_t most) {
  if (most == any_length) return least == 0 ? "" : fmt::format("{} or more ", least);
  return least == most ? fmt::format("{} ", least) : fmt::format("{} to {} ", least, most);
}

}  // namespace

Form reference_form(const std::string& definition, const std::string& label) {
  return {fmt::format(R"({{"$ref":"#/definitions/{}"}})", definition), label};
}

Form either_form(const std::vector<Form>& forms) {
  std::vector<std::string> schemas;
  std::vector<std::string> labels;
  for (const Form& form : forms) {
    schemas.push_back(form.schema);
    labels.push_back(form.label);
  }
  return {fmt::format(R"({{"anyOf":[{}]}})", join(schemas, ",")), join(labels, ", or ")};
}

Form list_form(const Form& item, std::size_t least, std::size_t most) {
  const std::string upper = most == any_length ? "" : fmt::format(R"(,"maxItems":{})", most);
  return {fmt::format(R"({{"type":"array","items":{},"minItems":{}{}}})", item.schema, least, upper),
          fmt::format("list of {}({})", count_label(least, most), item.label)};
}

double Number::read(const Node& node) const {
  return read_animated_number(node, *this, false);
}

Form Number::form() const {
  return animated(number_form(*this, false));
}

int Integer::read(const Node& node) const {
  return static_cast<int>(
      read_animated_number(node, {static_cast<double>(least), static_cast<double>(most)}, true));
}

Form Integer::form() const {
  return animated(number_form({static_cast<double>(least), static_cast<double>(most)}, true));
}

dvec4 Vector::read(const Node& node) const {
  const dvec4 vector = read_animated(node, [this](const Node& key) { return read_constant_vector(key, *this); });
  if (is_direction && std::abs(vector.x) + std::abs(vector.y) + std::abs(vector.z) < positive.least) {
    node.fail("a direction cannot be [0, 0, 0]");
  }
  return is_whole ? dvec4(ivec4(vector + 0.5)) : vector;
}

Form Vector::form() const {
  const Form number = number_form(component, is_whole);
  Form form = list_form(animated(number), shortest, longest);
  const std::string count =
      shortest == longest ? std::to_string(longest) : fmt::format("{} or {}", shortest, longest);
  form.label = fmt::format("{} {}numbers{}", count, is_whole ? "whole " : "", range_label(component));
  if (single == Single::Refused) return animated(form);
  return animated(either_form({form, {number.schema, "one"}}));
}

bool ColorValue::accepts(const Node& node) {
  if (const std::string* text = node.text()) return text->starts_with('#') || node.number() || parse_color(*text);
  return node.members() == nullptr || node.is_animated();
}

Color ColorValue::read(const Node& node) {
  return {vec4(read_animated(node, read_constant_color))};
}

Form ColorValue::definition() {
  const Form hex{R"json({"type":"string","pattern":"^#([0-9a-fA-F]{3,4}|[0-9a-fA-F]{6}|[0-9a-fA-F]{8})$"})json",
                 ""};
  return animated(either_form(
      {hex, choice_form(color_names()), number_form(fraction, false), list_form(fraction.form(), 3, 4)}));
}

bool Flag::read(const Node& node) {
  if (const std::optional<bool> flag = node.json().flag()) return *flag;
  node.fail_expecting("true or false");
}

std::string Text::read(const Node& node) {
  if (node.text() == nullptr) node.fail_expecting("text in double quotes");
  return *node.text();
}

std::string Path::locate(const Node& node) {
  FileReader& files = node.context().reading.files;
  std::string path = resolve_path(node.context().document.folder, Text::read(node));
  // A path typed on the command line may be relative to where it was typed.
  if (node.json().offset == Json::from_command_line && stamp_of(path).kind == FileStamp::Kind::Missing) {
    std::string typed = resolve_path("", *node.text());
    if (files.stamp(typed).kind != FileStamp::Kind::Missing) return typed;
  }
  return path;
}

std::string Path::read(const Node& node) {
  const std::string text = Text::read(node);
  if (text.empty()) node.fail("the path is empty");
  if (text.contains("://")) node.fail("texrender reads nothing from a network; download the file");
  if (text.find_first_of("\b\f\n\r\t") != std::string::npos) {
    node.fail(excerpt(text) + R"( holds a control code, probably from a lone backslash; write / or \\)");
  }
  return within(node.place(), [&] {
    std::string path = locate(node);
    node.context().reading.files.require(path);
    return path;
  });
}

void Path::refuse_misspelt_name(const Node& node, const std::function<std::vector<std::string>()>& names) {
  const std::string& word = *node.text();
  if (word.find_first_of("./\\") != std::string::npos) return;
  try {
    read(node);
  } catch (const Error& error) {
    const std::string_view message = error.what();
    if (message.contains("letter case") || message.contains("--root")) throw;
    node.fail(fmt::format("{} is no known name, and no file{}", excerpt(word), color_suggestion(word, names())));
  }
}

std::size_t read_choice(const Node& node, const std::vector<std::string>& names) {
  if (node.text() == nullptr) node.fail_expecting("one of " + join(names, ", "));
  const auto found = std::find_if(names.begin(), names.end(),
                                  [&](const std::string& name) { return equal_ignoring_case(name, *node.text()); });
  if (found == names.end()) node.fail("unknown choice " + node.json().describe() + suggestion(*node.text(), names));
  return found - names.begin();
}

Form choice_form(const std::vector<std::string>& names) {
  return {R"({"enum":[")" + join(names, R"(",")") + R"("]})", "`" + join(names, "`, `") + "`"};
}

std::size_t list_length(const Node& node, std::size_t least, std::size_t most) {
  if (node.items() == nullptr || node.items()->size() < least || node.items()->size() > most) {
    node.fail_expecting(fmt::format("a list of {}items", count_label(least, most)));
  }
  return node.items()->size();
}

}  // namespace texrender
