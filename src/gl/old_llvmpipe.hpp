#pragma once

#include <span>

#include "gl/handle.hpp"
#include "scene/vectors.hpp"

// Mesa 22's llvmpipe has slow paths that we go around. No detour changes a pixel, and TEXRENDER_DETOURS=0 turns
// them all off. shaders/common/old_llvmpipe.glsl holds the shaders' side of them.
namespace texrender {

struct DeviceInfo;

struct Detours {
  /// The driver reads each float of a uniform with some forty instructions, but four floats of a buffer texture
  /// with one call. So uniforms go through a UniformTable.
  bool uniform_table = false;
  /// In a multisampled picture, it skips a block of pixels with no covered sample only if depth is tested late.
  bool late_depth = false;
  /// The driver stores two floats in a sample with half the code that four half floats take.
  bool packed_halves = false;
};

Detours detours_for(const DeviceInfo& device);

/// Has llvmpipe skip LLVM's optimiser. It then compiles in half the time, and its shaders take up to half as long
/// again. This holds for the whole process, and must be asked for before the first context opens.
void prefer_quick_compiling();

/// The uniforms of all draws that the driver may not have finished.
class UniformTable {
public:
  static constexpr int most_rows = 1 << 16;

  /// It stays bound to `unit`.
  explicit UniformTable(int unit);

  int unit() const { return unit_; }
  /// Returns where the first row is.
  int append(std::span<const vec4> uniforms, std::span<const vec4> numbers);

private:
  GlHandle buffer_{GlKind::Buffer};
  GlHandle texture_{GlKind::Texture};
  int unit_;
  vec4* rows_;
  vec4* next_;
};

}  // namespace texrender
