#include "format/keys.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "format/context.hpp"
#include "format/suggestions.hpp"

namespace texrender {

std::string show_default(double value) {
  return fmt::format("{:.6g}", value);
}

std::string show_default(const dvec4& vector, int length) {
  std::vector<std::string> parts(length);
  for (int i = 0; i < length; ++i) parts[i] = show_default(vector[i]);
  return "[" + join(parts, ", ") + "]";
}

std::string show_default(const Color& color) {
  const vec4& rgba = color.rgba;
  if (rgba.a != 1) return show_default(rgba, 4);
  return rgba.r == rgba.g && rgba.g == rgba.b ? show_default(rgba.r) : show_default(rgba, 3);
}

std::string show_default(const TexturePtr& texture) {
  return texture ? show_default(std::get<Color>(texture->kind)) : "";
}

std::string show_default(const std::vector<TexturePtr>& textures) {
  std::vector<std::string> parts;
  parts.reserve(textures.size());
  for (const TexturePtr& texture : textures) parts.push_back(show_default(texture));
  return parts.empty() ? "" : "[" + join(parts, ", ") + "]";
}

Keys::Keys(const Node& object) : object_(&object) {
  if (object.members() == nullptr) object.fail_expecting("an object in braces");
}

const JsonMember* Keys::take(std::string_view name) {
  declared_.push_back(name);
  const JsonMember* member = object_->json().member(name);
  if (member != nullptr) taken_.push_back(member);
  return member;
}

void Keys::note_missing(std::string_view name) {
  if (descriptions_ != nullptr) descriptions_->back().required = true;
  if (missing_.empty()) missing_ = name;
}

void Keys::finish() const {
  for (const JsonMember& member : *object_->members()) {
    if (std::ranges::contains(taken_, &member)) continue;
    const JsonMember* first = object_->json().member(member.key);
    if (first != &member) {
      object_->fail_at_key(member,
                           fmt::format("duplicate key: {} is the same one; keep one of them", excerpt(first->key)));
    }
    const std::vector<std::string> valid(declared_.begin(), declared_.end());
    object_->fail_at_key(member, "unknown key " + excerpt(member.key) + key_suggestion(member.key, valid));
  }
  if (!missing_.empty()) object_->fail(fmt::format("the key \"{}\" is missing", missing_));
}

void Keys::fail(std::string_view key, const std::string& cause) const {
  const JsonMember* member = object_->json().member(key);
  (member != nullptr ? object_->child(*member) : *object_).fail(cause);
}

void Keys::warn(std::string_view key, std::string_view doubt) const {
  constexpr std::size_t most_warnings = 20;
  const JsonMember* member = find(key);
  if (member == nullptr) return;
  Warnings& warnings = object_->context().reading.warnings;
  const std::string where = warnings.all().size() < most_warnings ? object_->child(*member).place() : "";
  if (!where.empty()) warnings.add(fmt::format("{}: {}", where, doubt));
}

void Keys::warn_idle(std::initializer_list<std::string_view> keys, std::string_view when) const {
  for (const std::string_view key : keys) {
    if (has(key)) warn(key, fmt::format("has no effect {}", when));
  }
}

void Keys::warn_without(std::initializer_list<std::string_view> keys, std::string_view needed) const {
  if (has(needed) || is_partial) return;
  warn_idle(keys, fmt::format("by itself; set \"{}\" too", needed));
}

Json object_of(const std::string& key, const Json& value) {
  return {Json::Object{{key, value.offset, value}}, value.offset};
}

std::size_t read_type(const Node& object, const JsonMember* type, const std::vector<std::string>& names) {
  if (type == nullptr) object.fail("the key \"type\" is missing; it is one of " + join(names, ", "));
  return read_choice(object.child(*type), names);
}

}  // namespace texrender
