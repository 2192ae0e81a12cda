#pragma once

#include <map>

#include "format/json.hpp"

namespace texrender {

/// What one quick pass over a document's text finds, before anything is allocated for its values.
struct Outline {
  /// Plain JSON: comments and trailing commas have become spaces, so that everything else keeps its offset.
  std::string text;
  /// The lengths of long lists, by offset. A list that had to grow would need twice the memory.
  std::map<std::size_t, std::size_t> long_lists;
};

/// Refuses a document that is past the limit of nesting, of objects or of values.
Outline outline_of(const Document& document);

/// The cause given for a scene with too many objects.
std::string too_many_objects();

}  // namespace texrender
