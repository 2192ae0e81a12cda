#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "gl/handle.hpp"
#include "scene/transform.hpp"

// Mesa 22's llvmpipe reads each float of a uniform with some forty instructions, which are half of a
// typical shader. Four floats from a buffer texture take one call. So there, a program's uniforms become rows of a
// table.
namespace texrender {

/// Where each of a program's uniforms lies in its rows.
class UniformLayout {
public:
  struct Place {
    int first = 0;  ///< In floats. A matrix has a row for each column.
    int count = 0;
  };

  UniformLayout() = default;
  /// Turns each line `uniform TYPE name;` of the stages into a global that is read from the table, and lets `ROW`
  /// read arrays there. Samplers stay, and so does the user's code, which lies between two #line directives.
  explicit UniformLayout(std::span<std::string> sources);

  /// Empty if there is no such uniform.
  Place place_of(std::string_view name) const;
  int row_count() const { return static_cast<int>(filled_.size()); }

private:
  std::string rewritten(std::string_view source, bool arrays);
  std::string declaration(std::string_view type, std::string_view declarator);
  Place allocate(std::string_view name, int floats);

  std::map<std::string, Place, std::less<>> places_;
  std::vector<int> filled_;  ///< The floats that are taken in each row.
};

/// The rows of all draws that the driver may not have finished.
class UniformTable {
public:
  static constexpr int most_rows = 1 << 16;

  /// It stays bound to `unit`.
  explicit UniformTable(int unit);

  int unit() const { return unit_; }
  /// Returns where the first is.
  int append(std::span<const vec4> rows);

private:
  GlHandle buffer_{GlKind::Buffer};
  GlHandle texture_{GlKind::Texture};
  int unit_;
  vec4* rows_;
  int used_ = 0;
};

}  // namespace texrender
