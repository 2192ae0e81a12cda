#pragma once

#include <optional>
#include <string>
#include <vector>

#include "format/json.hpp"

namespace texrender {

struct SceneContext;

/// A JSON value on its way to becoming part of a scene. It knows how it was reached, so it can say where a
/// fault is. A node must not outlive its parent.
class Node {
public:
  /// The root of `context`'s scene.
  Node(const Json& json, SceneContext& context, const Node* parent = nullptr)
      : json_(&json), context_(&context), parent_(parent) {}

  Node child(const JsonMember& member) const;
  Node item(std::size_t index) const;
  /// The same place in the file, read as the object that its shorthand stands for.
  Node standing_for(const Json& object) const;

  const Json& json() const { return *json_; }
  SceneContext& context() const { return *context_; }
  const std::string* text() const { return json_->as<std::string>(); }
  const Json::Array* items() const { return json_->as<Json::Array>(); }
  const Json::Object* members() const { return json_->as<Json::Object>(); }
  /// Also a number in quotes.
  std::optional<double> number() const;
  bool is_animated() const { return json_->member("keys") != nullptr; }

  /// "file:line:column: json.path"
  std::string place() const { return place(json_->offset); }
  [[noreturn]] void fail(const std::string& cause) const;
  [[noreturn]] void fail_at_key(const JsonMember& member, const std::string& cause) const;
  [[noreturn]] void fail_expecting(const std::string& expected) const;

private:
  std::string place(std::uint32_t offset) const;
  std::string path() const;

  const Json* json_;
  SceneContext* context_;
  const Node* parent_;
  const std::string* key_ = nullptr;
  std::optional<std::size_t> index_;
  bool is_shorthand_ = false;
};

}  // namespace texrender
