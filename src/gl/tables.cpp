#include "gl/tables.hpp"

#include <epoxy/gl.h>

#include <numeric>

#include "gl/context.hpp"
#include "gl/objects.hpp"

namespace texrender {

void GpuRows::fill(std::vector<vec4>& rows) {
  const int lines = static_cast<int>((rows.size() + width - 1) / width);
  rows.resize(static_cast<std::size_t>(lines) * width, vec4(0));
  if (lines > lines_) allocate_plain(texture_, {width, lines_ = 2 * lines}, GL_RGBA32F, GL_RGBA);
  glBindTexture(GL_TEXTURE_2D, texture_.id());
  glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, width, lines, GL_RGBA, GL_FLOAT, rows.data());
}

void GpuRows::bind(int unit) const {
  bind_unfiltered(GL_TEXTURE_2D, texture_, unit);
}

void GpuSheets::draw_into(int count) {
  glBindFramebuffer(GL_FRAMEBUFFER, framebuffer_.id());
  while (std::ssize(sheets_) < count) {
    allocate_plain(sheets_.emplace_back(GlKind::Texture), size_, GL_RGBA32F, GL_RGBA);
    glFramebufferTexture(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0 + sheets_.size() - 1, sheets_.back().id(), 0);
  }
  std::vector<GLenum> buffers(count);
  std::iota(buffers.begin(), buffers.end(), GL_COLOR_ATTACHMENT0);
  glDrawBuffers(count, buffers.data());
}

void GpuSheets::read(int sheet, int lines, std::vector<vec4>& pixels) const {
  pixels.resize(static_cast<std::size_t>(size_.x) * lines);
  glReadBuffer(GL_COLOR_ATTACHMENT0 + sheet);
  glReadPixels(0, 0, size_.x, lines, GL_RGBA, GL_FLOAT, pixels.data());
  check_gl("reading materials");
}

}  // namespace texrender
