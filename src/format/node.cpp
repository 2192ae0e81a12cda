#include "format/node.hpp"

#include "base/error.hpp"
#include "base/text.hpp"
#include "format/context.hpp"

namespace texrender {

Node Node::child(const JsonMember& member) const {
  Node node(member.value, *context_, this);
  node.key_ = is_shorthand_ ? nullptr : &member.key;
  return node;
}

Node Node::item(std::size_t index) const {
  Node node((*items())[index], *context_, this);
  node.index_ = index;
  return node;
}

Node Node::standing_for(const Json& object) const {
  Node node(object, *context_, this);
  node.is_shorthand_ = true;
  return node;
}

std::optional<double> Node::number() const {
  if (const auto* number = json_->as<double>()) return *number;
  return text() != nullptr ? parse_number(*text()) : std::nullopt;
}

std::string Node::path() const {
  std::string above = parent_ != nullptr ? parent_->path() : "";
  if (index_) return fmt::format("{}[{}]", above, *index_);
  if (key_ == nullptr) return above;
  const std::string quoted = excerpt(*key_);
  return above + (above.empty() ? "" : ".") +
         (quoted.size() == key_->size() + 2 && !key_->empty() ? *key_ : quoted);
}

std::string Node::place(std::uint32_t offset) const {
  if (context_->document.is_built_in && offset != Json::from_command_line) return {};
  const std::string json_path = path();
  return context_->document.place(offset) + (json_path.empty() ? "" : ": " + json_path);
}

void Node::fail(const std::string& cause) const {
  const std::string where = place();
  throw input_error("{}{}{}", where, where.empty() ? "" : ": ", cause);
}

void Node::fail_at_key(const JsonMember& member, const std::string& cause) const {
  throw input_error("{}: {}", child(member).place(member.key_offset), cause);
}

void Node::fail_expecting(const std::string& expected) const {
  fail(fmt::format("expected {}, but found {}", expected, json_->describe()));
}

}  // namespace texrender
