#pragma once

#include <utility>

namespace texrender {

enum class GlKind { Buffer, Framebuffer, Program, Query, Sampler, Shader, Texture, VertexArray };

/// Owns one GL object.
class GlHandle {
public:
  GlHandle() = default;
  /// `stage` is for a shader.
  explicit GlHandle(GlKind kind, unsigned stage = 0);
  GlHandle(GlHandle&& other) noexcept : kind_(other.kind_), id_(std::exchange(other.id_, 0)) {}
  GlHandle& operator=(GlHandle&& other) noexcept {
    std::swap(kind_, other.kind_);
    std::swap(id_, other.id_);
    return *this;
  }
  ~GlHandle();

  unsigned id() const { return id_; }

private:
  GlKind kind_ = GlKind::Buffer;
  unsigned id_ = 0;
};

}  // namespace texrender
