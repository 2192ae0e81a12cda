#include "gl/old_llvmpipe.hpp"

#include <epoxy/gl.h>

#include <algorithm>
#include <cstdlib>

#include "gl/context.hpp"

namespace texrender {
namespace {

bool takes_detours() {
  const char* choice = std::getenv("TEXRENDER_DETOURS");
  return choice == nullptr || choice != std::string_view("0");
}

}  // namespace

Detours detours_for(const DeviceInfo& device) {
  const bool is_old = device.name.starts_with("llvmpipe") && device.version.contains("Mesa 22.");
  return is_old && takes_detours() ? Detours{true, true, true} : Detours();
}

void prefer_quick_compiling() {
#ifdef __x86_64__  // Elsewhere it has not been tried.
  if (takes_detours()) add_llvmpipe_option("nopt");
#endif
}

UniformTable::UniformTable(int unit) : unit_(unit) {
  constexpr GLbitfield access = GL_MAP_WRITE_BIT | GL_MAP_PERSISTENT_BIT | GL_MAP_COHERENT_BIT;
  constexpr GLsizeiptr bytes = most_rows * sizeof(vec4);
  glBindBuffer(GL_TEXTURE_BUFFER, buffer_.id());
  glBufferStorage(GL_TEXTURE_BUFFER, bytes, nullptr, access);
  next_ = rows_ = static_cast<vec4*>(glMapBufferRange(GL_TEXTURE_BUFFER, 0, bytes, access));
  glActiveTexture(GL_TEXTURE0 + unit);
  glBindTexture(GL_TEXTURE_BUFFER, texture_.id());
  glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32F, buffer_.id());
  check_gl("making the table of uniforms");
}

int UniformTable::append(std::span<const vec4> uniforms, std::span<const vec4> numbers) {
  if (next_ - rows_ + uniforms.size() + numbers.size() > most_rows) {
    glFinish();
    next_ = rows_;
  }
  const auto first = static_cast<int>(next_ - rows_);
  next_ = std::ranges::copy(numbers, std::ranges::copy(uniforms, next_).out).out;
  return first;
}

}  // namespace texrender
