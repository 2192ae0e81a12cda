#pragma once

#include <vector>

#include "gl/handle.hpp"
#include "scene/vectors.hpp"

// Numbers that go into a shader and come back, with no picture involved.
namespace texrender {

/// A list of rows of four floats, as a texture of a fixed width.
class GpuRows {
public:
  static constexpr int width = 1024;

  /// It pads the rows to whole lines.
  void fill(std::vector<vec4>& rows);
  void bind(int unit) const;

private:
  GlHandle texture_{GlKind::Texture};
  int lines_ = 0;
};

/// A framebuffer with one sheet of floats for each of a shader's outputs.
class GpuSheets {
public:
  explicit GpuSheets(ivec2 size) : size_(size) {}

  void draw_into(int count);
  void read(int sheet, int lines, std::vector<vec4>& pixels) const;

private:
  ivec2 size_;
  GlHandle framebuffer_{GlKind::Framebuffer};
  std::vector<GlHandle> sheets_;
};

}  // namespace texrender
