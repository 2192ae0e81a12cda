// Preloaded into texrender, this gives llvmpipe the habits of GPU drivers that DRIVER_HABITS names. libepoxy calls
// GL through variables, which it points at the functions here.
#include <dlfcn.h>
#include <epoxy/egl.h>
#include <epoxy/gl.h>

#include <cstdio>
#include <cstdlib>
#include <string>

namespace {

template <class Function>
Function drivers_own(const char* name) {
  using Finder = void* (*)(const char*);
  static const auto find = reinterpret_cast<Finder>(dlsym(dlopen("libEGL.so.1", RTLD_NOW), "eglGetProcAddress"));
  return reinterpret_cast<Function>(find(name));
}

void with_coarse_derivatives(GLuint shader, GLsizei /*count*/, const GLchar* const* texts,
                             const GLint* /*lengths*/) {
  std::string source = texts[0];
  source.insert(
      source.find('\n') + 1,
      "#define dFdx dFdxCoarseMock\n#define dFdy dFdyCoarseMock\n"
      "#define dFdxCoarseMock(v) (dFdxFine(v) - dFdyFine(dFdxFine(v)) * float(int(gl_FragCoord.y) & 1))\n"
      "#define dFdyCoarseMock(v) (dFdyFine(v) - dFdxFine(dFdyFine(v)) * float(int(gl_FragCoord.x) & 1))\n");
  const char* text = source.c_str();
  drivers_own<PFNGLSHADERSOURCEPROC>("glShaderSource")(shader, 1, &text, nullptr);
}

void without_multisampled_halves(GLenum target, GLsizei samples, GLenum format, GLsizei width, GLsizei height,
                                 GLboolean fixed) {
  drivers_own<PFNGLTEXIMAGE2DMULTISAMPLEPROC>("glTexImage2DMultisample")(
      target, format == GL_RGBA16F ? 999 : samples, format, width, height, fixed);
}

/// OpenGL 3.3, section 2.8.3: after a draw, the constant of an attribute that had an array is undefined.
void spoiling_constants(GLenum mode, GLsizei count, GLenum type, const void* indices) {
  drivers_own<decltype(epoxy_glDrawElements)>("glDrawElements")(mode, count, type, indices);
  for (GLuint location = 0; location < 16; ++location) {
    GLint had_array = 0;
    glGetVertexAttribiv(location, GL_VERTEX_ATTRIB_ARRAY_ENABLED, &had_array);
    if (had_array != 0) glVertexAttrib4f(location, 0.2F, 0.7F, 0.4F, 0.6F);
  }
}

const GLubyte* named_like_a_card(GLenum name) {
  return name == GL_RENDERER ? reinterpret_cast<const GLubyte*>("Imaginary Card 7900 (driver 15.0.6)")
                             : drivers_own<decltype(epoxy_glGetString)>("glGetString")(name);
}

void telling_its_size(GLint x, GLint y, GLsizei width, GLsizei height) {
  std::fprintf(stderr, "viewport %d\n", width * height);
  drivers_own<decltype(epoxy_glViewport)>("glViewport")(x, y, width, height);
}

/// Only a context that asked is told.
GLenum reset_status() {
  GLint strategy = 0;
  glGetIntegerv(GL_RESET_NOTIFICATION_STRATEGY, &strategy);
  return strategy == GL_LOSE_CONTEXT_ON_RESET ? GL_GUILTY_CONTEXT_RESET : GL_NO_ERROR;
}

void hanging(GLenum /*mode*/, GLsizei /*count*/, GLenum /*type*/, const void* /*indices*/) {
  epoxy_glGetGraphicsResetStatus = epoxy_glGetGraphicsResetStatusARB = reset_status;
}

[[gnu::constructor]] void take_on_habits() {
  const char* variable = std::getenv("DRIVER_HABITS");
  const std::string habits = variable != nullptr ? variable : "";
  if (habits == "coarse-derivatives") epoxy_glShaderSource = with_coarse_derivatives;
  if (habits == "no-multisampling") epoxy_glTexImage2DMultisample = without_multisampled_halves;
  if (habits == "spoilt-constants") epoxy_glDrawElements = spoiling_constants;
  if (habits == "reset") epoxy_glDrawElements = hanging;
  if (habits == "card") {
    epoxy_glGetString = named_like_a_card;
    epoxy_glViewport = telling_its_size;
    epoxy_eglQueryDeviceStringEXT = [](EGLDeviceEXT, EGLint) { return ""; };
  }
}

}  // namespace
