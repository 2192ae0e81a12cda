#pragma once

#include <type_traits>

#include "base/ranges.hpp"
#include "base/text.hpp"
#include "format/values.hpp"
#include "scene/texture.hpp"

namespace texrender {

struct KeyDescription {
  std::string name;
  Form form;
  std::string default_value;  ///< As JSON; empty if the help explains it.
  std::string help;
  bool required = false;
};

/// The keys of one kind of JSON object.
struct Section {
  std::string family;  ///< Its definition in the schema.
  std::string type;    ///< The value of "type" that selects it; empty for the keys that all of the family share.
  std::string help;
  std::vector<KeyDescription> keys;
  bool is_default = false;  ///< "type" may be left out.
  std::string implied_by;   ///< So it may beside this key.
  std::string shorthand;    ///< JSON Schema for what may stand in place of an object.
};

using Catalogue = std::vector<Section>;

std::string show_default(double value);
std::string show_default(const dvec4& vector, int length);
std::string show_default(const Color& color);
std::string show_default(const TexturePtr& texture);
std::string show_default(const std::vector<TexturePtr>& textures);

/// Every key is declared once, by a call to `add` in a function that takes Keys. Running that function either
/// reads the keys from a JSON object into their fields, or describes them, with the fields' values as defaults.
class Keys {
public:
  explicit Keys(const Node& object);
  explicit Keys(std::vector<KeyDescription>& descriptions) : descriptions_(&descriptions) {}

  /// Returns whether the key was given.
  template <class Field, class Type>
  bool add(std::string_view name, Field& field, const Type& type, std::string_view help) {
    if (descriptions_ != nullptr) {
      descriptions_->push_back({std::string(name), type.form(), show(field, type), std::string(help)});
    } else if (const JsonMember* member = take(name)) {
      assign(field, type.read(object_->child(*member)));
      return true;
    }
    return false;
  }

  template <class Field, class Type>
  void require(std::string_view name, Field& field, const Type& type, std::string_view help) {
    if (!add(name, field, type, help)) note_missing(name);
  }

  const JsonMember* find(std::string_view name) const {
    return object_ != nullptr ? object_->json().member(name) : nullptr;
  }
  bool has(std::string_view name) const { return find(name) != nullptr; }
  /// Marks a key as read, and returns it if it was given.
  const JsonMember* take(std::string_view name);
  void note_missing(std::string_view name);
  /// Refuses keys that nothing read, then missing ones.
  void finish() const;
  /// Whether an object is being read and has every key required so far, so that keys can be checked together.
  bool is_complete() const { return object_ != nullptr && missing_.empty(); }
  [[noreturn]] void fail(std::string_view key, const std::string& cause) const;
  void warn(std::string_view key, std::string_view doubt) const;
  /// Warns of each of these keys that the user has given: it has no effect `when`.
  void warn_idle(std::initializer_list<std::string_view> keys, std::string_view when) const;
  /// The same, if `needed` was not given.
  void warn_without(std::initializer_list<std::string_view> keys, std::string_view needed) const;
  /// The object changes another, which may have the keys that its own ones need.
  bool is_partial = false;
  std::string place() const { return object_ != nullptr ? object_->place() : ""; }

private:
  template <class Field, class Value>
  static void assign(Field& field, Value&& value) {
    if constexpr (requires { field.has_value(); } && !std::is_same_v<Field, std::decay_t<Value>>) {
      field = static_cast<typename Field::value_type>(std::forward<Value>(value));
    } else {
      field = static_cast<Field>(std::forward<Value>(value));
    }
  }

  template <class Field, class Type>
  static std::string show(const Field& field, const Type& type) {
    if constexpr (requires { field.has_value(); }) {
      return field ? show(*field, type) : "";
    } else if constexpr (requires { type.show(field); }) {
      return type.show(field);
    } else if constexpr (std::is_same_v<Field, bool>) {
      return field ? "true" : "false";
    } else if constexpr (std::is_same_v<Type, Vector>) {
      dvec4 vector(0);
      for (int i = 0; i < Field::length(); ++i) vector[i] = field[i];
      return show_default(vector, Field::length());
    } else if constexpr (requires { show_default(field); }) {
      return show_default(field);
    } else {
      return "";
    }
  }

  const Node* object_ = nullptr;
  std::vector<KeyDescription>* descriptions_ = nullptr;
  std::vector<std::string_view> declared_;
  std::vector<const JsonMember*> taken_;
  std::string_view missing_;
};

template <class Value>
using Declare = void (*)(Keys&, Value&);

/// A JSON object with one fixed set of keys.
template <class Value>
struct Record {
  const char* name;
  const char* help;
  Declare<Value> declare;

  Value read(const Node& node) const {
    Value value{};
    Keys keys(node);
    declare(keys, value);
    keys.finish();
    return value;
  }

  Form form() const { return reference_form(name, name); }

  void describe(Catalogue& catalogue, const std::string& shorthand = {}) const {
    Value value{};
    Keys keys(catalogue.emplace_back(Section{.family = name, .help = help, .shorthand = shorthand}).keys);
    declare(keys, value);
  }
};

/// An object of the one member `key`, which is what a shorthand stands for.
Json object_of(const std::string& key, const Json& value);

/// The index in `names` of an object's "type" member, which may be missing.
std::size_t read_type(const Node& object, const JsonMember* type, const std::vector<std::string>& names);

/// JSON objects whose "type" selects their keys. A bare type name stands for that type with its defaults.
template <class Value>
struct Family {
  Record<Value> shared;
  const char* default_type;  ///< Or null.
  std::vector<Record<Value>> types;
  /// A key that makes another type the default.
  struct {
    std::string_view key;
    std::string_view type;
  } implication{};

  std::vector<std::string> type_names() const {
    return vector_of(types, [](const auto& type) { return std::string(type.name); });
  }

  bool has_type(std::string_view name) const { return index_of(name) < types.size(); }

  Value read(const Node& node) const {
    if (node.text() != nullptr) return read_as("type", node);
    Keys keys(node);
    const JsonMember* given = keys.take("type");
    const bool is_implied = given == nullptr && default_type != nullptr;
    const bool has_key = !implication.key.empty() && keys.has(implication.key);
    const auto& type = types[is_implied ? index_of(has_key ? implication.type : default_type)
                                        : read_type(node, given, type_names())];
    Value value{};
    type.declare(keys, value);
    shared.declare(keys, value);
    keys.finish();
    return value;
  }

  /// Reads a shorthand, which is the value of `key` with everything else left to the defaults.
  Value read_as(const std::string& key, const Node& node) const {
    const Json object = object_of(key, node.json());
    return read(node.standing_for(object));
  }

  Form form() const { return shared.form(); }

  void describe(Catalogue& catalogue, const std::string& shorthand = {}) const {
    shared.describe(catalogue, shorthand);
    for (const auto& type : types) {
      type.describe(catalogue);
      catalogue.back().family = shared.name;
      catalogue.back().type = type.name;
      catalogue.back().is_default = default_type != nullptr && catalogue.back().type == default_type;
      if (type.name == implication.type) catalogue.back().implied_by = implication.key;
    }
  }

private:
  std::size_t index_of(std::string_view name) const {
    std::size_t index = 0;
    while (index < types.size() && !equal_ignoring_case(types[index].name, name)) ++index;
    return index;
  }
};

}  // namespace texrender
