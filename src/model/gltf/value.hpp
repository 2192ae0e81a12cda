#pragma once

#include <cmath>
#include <nlohmann/json_fwd.hpp>
#include <optional>

#include "base/error.hpp"
#include "scene/vectors.hpp"

namespace texrender::models::gltf {

/// A place in the file's JSON, which may hold nothing. Its errors start with its path, such as `nodes[3].scale`.
///
/// A getter with no fallback requires its value. With one, a value of the wrong type counts as absent, since
/// exporters make such slips. Inside an extension, a number or an object of the wrong type is an error all the
/// same. Released pictures depend on these rules and on their exceptions below.
class Value {
public:
  explicit Value(const nlohmann::json& root = absent) : json_(&root) {}

  explicit operator bool() const { return json_ != &absent; }
  const std::string& key() const { return key_; }
  /// `cause` continues the sentence that the path begins.
  Error error(std::string_view cause) const { return input_error("{} {}", path_, cause); }

  Value operator[](std::string_view key) const;
  Value extension(std::string_view name) const;
  /// Itself, which must be an object.
  Value object() const { return is_object() ? *this : throw error("must be an object"); }
  /// What an object or a list holds. Any other value but null is its own only member.
  std::vector<Value> members() const;
  /// What a list holds. Anything else counts as an empty list.
  std::vector<Value> items() const { return length() > 0 ? members() : std::vector<Value>(); }
  std::size_t length() const;

  bool is_object() const;
  bool is_true() const;
  bool is_integer() const;
  int integer(std::optional<int> fallback = {}) const;
  /// A count or an offset, which may need more than 32 bits.
  std::uint64_t size(std::optional<std::uint64_t> fallback = {}) const;
  double number(std::optional<double> fallback = {}) const;
  std::string_view text(std::optional<std::string_view> fallback = {}) const;
  /// Refuses a number that was read from here if a float cannot hold it.
  float narrow(float number) const { return std::isfinite(number) ? number : throw error("is too large"); }

  /// The index of one of `count` things of a `kind`, or else the fallback.
  int index(std::size_t count, std::string_view kind, std::optional<int> fallback = {}) const;
  /// The object in `list` that this is the index of. With a fallback of -1, it may be absent.
  Value entry_of(const Value& list, std::string_view kind, std::optional<int> fallback = {}) const;

  /// These two end at the first item of the wrong type.
  std::vector<Value> indices() const;
  std::vector<double> numbers() const;
  /// This value if it is a list of numbers alone, and otherwise absent.
  Value if_all_numbers() const;

  template <int Size>
  glm::vec<Size, double> vector(glm::vec<Size, double> fallback) const {
    const std::vector<double> found = numbers();
    if (found.empty()) return fallback;
    if (found.size() != Size) throw error(fmt::format("needs {} numbers, not {}", Size, found.size()));
    for (int i = 0; i < Size; ++i) narrow(fallback[i] = found[i]);
    return fallback;
  }

private:
  Value child(const nlohmann::json& json, std::string_view key) const;
  bool may_fall_back() const { return !is_in_extension_ || !*this; }

  static const nlohmann::json absent;
  const nlohmann::json* json_;
  std::string key_;
  std::string path_;
  bool is_in_extension_ = false;
};

}  // namespace texrender::models::gltf
