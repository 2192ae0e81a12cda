#include "model/gltf/value.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/text.hpp"

namespace texrender::models::gltf {
namespace {

/// Whether it holds nothing but nulls and empty lists and objects. Inside an extension, such a value is absent.
bool is_hollow(const nlohmann::json& json) {
  return json.is_null() || (json.is_structured() && std::all_of(json.begin(), json.end(), is_hollow));
}

}  // namespace

const nlohmann::json Value::absent;

Value Value::child(const nlohmann::json& json, std::string_view key) const {
  constexpr std::size_t longest_key = 64;
  const std::string shown = printable(key.substr(0, longest_key));
  Value result(is_in_extension_ && is_hollow(json) ? absent : json);
  result.key_ = key;
  const char* dot = path_.empty() || key.empty() ? "" : ".";
  result.path_ = json_->is_array() ? path_ + '[' + shown + ']' : path_ + dot + shown;
  result.is_in_extension_ = is_in_extension_;
  return result;
}

Value Value::operator[](std::string_view key) const {
  if (!may_fall_back() && !is_object()) throw error("must be an object");
  const auto found = json_->find(key);
  return child(found == json_->end() ? absent : *found, key);
}

Value Value::extension(std::string_view name) const {
  Value result = (*this)["extensions"][name];
  if (!is_in_extension_ && !result.is_object()) result.json_ = &absent;
  result.is_in_extension_ = true;
  return result;
}

bool Value::is_object() const {
  return json_->is_object();
}

std::vector<Value> Value::members() const {
  std::vector<Value> result;
  for (const auto& member : json_->items()) {
    if (Value value = child(member.value(), member.key())) result.push_back(std::move(value));
  }
  return result;
}

std::size_t Value::length() const {
  return json_->is_array() ? json_->size() : 0;
}

bool Value::is_true() const {
  return *json_ == true;
}

bool Value::is_integer() const {
  if (!json_->is_number_float()) return json_->is_number();
  const auto number = json_->get<double>();  // Some exporters write an index as 1.0.
  return std::abs(number) <= INT32_MAX && number == std::floor(number);
}

int Value::integer(std::optional<int> fallback) const {
  if (is_integer()) {
    const auto number = static_cast<int>(json_->get<std::int64_t>());  // An unsigned -1 wraps back to -1.
    if (number >= 0 || !is_in_extension_) return number;
  }
  return fallback && may_fall_back() ? *fallback : throw error("must be a whole number");
}

std::uint64_t Value::size(std::optional<std::uint64_t> fallback) const {
  if (is_integer() && json_->get<double>() >= 0) return json_->get<std::uint64_t>();
  return fallback && may_fall_back() ? *fallback : throw error("must be a whole number");
}

double Value::number(std::optional<double> fallback) const {
  if (!json_->is_number()) return fallback && may_fall_back() ? *fallback : throw error("must be a number");
  const double number = json_->get<double>() + 0.0;  // The sum turns -0 into 0.
  if (!is_in_extension_) return number;
  narrow(number);
  // As in `integer`, a whole number wraps around past 32 bits.
  return json_->is_number_integer() ? static_cast<int>(json_->get<std::int64_t>()) : number;
}

std::string_view Value::text(std::optional<std::string_view> fallback) const {
  if (json_->is_string()) return json_->get_ref<const std::string&>();
  return fallback ? *fallback : throw error("must be text");
}

int Value::index(std::size_t count, std::string_view kind, std::optional<int> fallback) const {
  const int found = integer(fallback);
  if (found == fallback || (found >= 0 && std::cmp_less(found, count))) return found;
  throw input_error("{}: {} {} is out of range: there are {}", path_, kind, found, count);
}

Value Value::entry_of(const Value& list, std::string_view kind, std::optional<int> fallback) const {
  const int found = index(list.length(), kind, fallback);
  return found == -1 ? Value() : list.child((*list.json_)[found], std::to_string(found)).object();
}

std::vector<Value> Value::indices() const {
  std::vector<Value> result = items();
  result.erase(std::ranges::find_if_not(result, &Value::is_integer), result.end());
  return result;
}

std::vector<double> Value::numbers() const {
  std::vector<double> result;
  for (const Value& item : items()) {
    if (!item.json_->is_number() && !is_in_extension_) break;
    result.push_back(item.number());
  }
  return result;
}

Value Value::if_all_numbers() const {
  return json_->is_array() && numbers().size() == length() ? *this : Value();
}

}  // namespace texrender::models::gltf
