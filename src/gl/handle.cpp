#include "gl/handle.hpp"

#include <epoxy/gl.h>

namespace texrender {

GlHandle::GlHandle(GlKind kind, unsigned stage) : kind_(kind) {
  switch (kind) {
    case GlKind::Buffer: glGenBuffers(1, &id_); break;
    case GlKind::Framebuffer: glGenFramebuffers(1, &id_); break;
    case GlKind::Program: id_ = glCreateProgram(); break;
    case GlKind::Query: glGenQueries(1, &id_); break;
    case GlKind::Sampler: glGenSamplers(1, &id_); break;
    case GlKind::Shader: id_ = glCreateShader(stage); break;
    case GlKind::Texture: glGenTextures(1, &id_); break;
    case GlKind::VertexArray: glGenVertexArrays(1, &id_); break;
  }
}

GlHandle::~GlHandle() {
  if (id_ == 0) return;
  switch (kind_) {
    case GlKind::Buffer: glDeleteBuffers(1, &id_); break;
    case GlKind::Framebuffer: glDeleteFramebuffers(1, &id_); break;
    case GlKind::Program: glDeleteProgram(id_); break;
    case GlKind::Query: glDeleteQueries(1, &id_); break;
    case GlKind::Sampler: glDeleteSamplers(1, &id_); break;
    case GlKind::Shader: glDeleteShader(id_); break;
    case GlKind::Texture: glDeleteTextures(1, &id_); break;
    case GlKind::VertexArray: glDeleteVertexArrays(1, &id_); break;
  }
}

}  // namespace texrender
