#pragma once

#include <functional>
#include <string>
#include <vector>

#include "format/node.hpp"
#include "format/suggestions.hpp"
#include "scene/color.hpp"

// The types that a key can have. Each reads a value from a node, and has a `form` for the schema and the manual.
namespace texrender {

struct Form {
  std::string schema;  ///< JSON Schema, as text.
  std::string label;   ///< In words.
};

Form reference_form(const std::string& definition, const std::string& label);
Form either_form(const std::vector<Form>& forms);
Form list_form(const Form& item, std::size_t least, std::size_t most);

constexpr std::size_t any_length = ~std::size_t{0};
/// Far beyond any use, and small enough that products of several numbers stay finite.
constexpr double largest_number = 1e12;

/// Numbers, vectors and colours may be animated: {"keys": [[time, value], ...]}.
struct Number {
  double least = -largest_number;
  double most = largest_number;

  double read(const Node& node) const;
  Form form() const;
};

constexpr Number any_number;
constexpr Number fraction{0, 1};
constexpr Number not_negative{0, largest_number};
constexpr Number positive{1 / largest_number, largest_number};

struct Integer {
  int least;
  int most;

  int read(const Node& node) const;
  Form form() const;
};

/// What a vector makes of one number in place of a list.
enum class Single { Refused, Everywhere, InY, InZ };

struct Vector {
  int shortest;
  int longest;
  Number component = any_number;
  Single single = Single::Refused;
  double padding = 0;  ///< For components that are left out.
  bool is_direction = false;
  bool is_whole = false;

  dvec4 read(const Node& node) const;
  Form form() const;
};

constexpr Vector vector2{2, 2};
constexpr Vector vector3{3, 3};
constexpr Vector direction3{.shortest = 3, .longest = 3, .is_direction = true};

struct ColorValue {
  static bool accepts(const Node& node);
  static Color read(const Node& node);
  static Form form() { return reference_form("color", "colour"); }
  static Form definition();
};

struct Flag {
  static bool read(const Node& node);
  static Form form() { return {R"({"type":"boolean"})", "true or false"}; }
};

struct Text {
  static std::string read(const Node& node);
  static Form form() { return {R"({"type":"string"})", "text"}; }
};

struct NameOrIndex {
  static constexpr Integer index{0, 2'147'483'647};

  static std::string read(const Node& node) {
    return node.text() != nullptr ? *node.text() : std::to_string(index.read(node));
  }
  static Form form() { return either_form({Text::form(), {index.form().schema, "an index"}}); }
};

/// A file or folder that exists, relative to the scene file.
struct Path {
  static std::string read(const Node& node);
  /// Whether or not there is such a file.
  static std::string locate(const Node& node);
  static Form form() { return {R"({"type":"string"})", "path"}; }
  /// Refuses a bare word that is no file, as a misspelling of one of `names`.
  static void refuse_misspelt_name(const Node& node, const std::function<std::vector<std::string>()>& names);
};

/// The index in `names` of the node's text, in any letter case.
std::size_t read_choice(const Node& node, const std::vector<std::string>& names);
Form choice_form(const std::vector<std::string>& names);

/// The names of an enumeration's values, in their order.
template <class Enum>
struct Choice {
  std::vector<std::string> names;

  Enum read(const Node& node) const { return static_cast<Enum>(read_choice(node, names)); }
  Form form() const { return choice_form(names); }
  std::string show(Enum value) const { return json_string(names[static_cast<std::size_t>(value)]); }
};

/// The number of items in a list, which must lie in the range.
std::size_t list_length(const Node& node, std::size_t least, std::size_t most);

template <class Type>
struct List {
  Type item;
  std::size_t least = 0;
  std::size_t most = any_length;

  auto read(const Node& node) const {
    std::vector<decltype(item.read(node))> values;
    const std::size_t length = list_length(node, least, most);
    values.reserve(length);
    for (std::size_t i = 0; i < length; ++i) values.push_back(item.read(node.item(i)));
    return values;
  }
  Form form() const { return list_form(item.form(), least, most); }
};
template <class Type, class... Lengths>
List(Type, Lengths...) -> List<Type>;

/// A type with a reader of its own.
template <class Value>
struct Custom {
  Value (*read)(const Node&);
  Form (*form)();
};

}  // namespace texrender
