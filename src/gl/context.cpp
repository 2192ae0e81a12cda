#include "gl/context.hpp"

#include <dlfcn.h>
#include <epoxy/egl.h>
#include <epoxy/gl.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdlib>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "base/path.hpp"
#include "base/text.hpp"

namespace texrender {

using ResetQuery = GLenum (*)();

struct Context::Opened {
  Opened() = default;
  Opened(const Opened&) = delete;
  Opened& operator=(const Opened&) = delete;
  ~Opened() {
    if (context == EGL_NO_CONTEXT) return;
    if (eglGetCurrentContext() == context) eglMakeCurrent(display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
    eglDestroyContext(display, context);
  }

  EGLDisplay display = EGL_NO_DISPLAY;  ///< Shared by the whole process, so never terminated.
  EGLContext context = EGL_NO_CONTEXT;
  DeviceInfo info;
  ResetQuery reset_query = nullptr;
};

namespace {

thread_local ResetQuery current_reset_query = nullptr;

/// By default llvmpipe filters 8-bit textures in 8 bits and takes one mip level for each 2x2 block of pixels.
constexpr const char* exact_sampling = "no_aos_sampling,no_quad_lod";
std::atomic<bool> may_choose_effort = false;  ///< The user has not, and the driver has not yet read the choice.

/// A driver maps some hundred megabytes, and seems to be missing where it cannot.
std::string advice() {
  constexpr std::size_t needed = 600 << 20;
  void* room = mmap(nullptr, needed, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (room == MAP_FAILED)
    return "There is too little memory for the driver; raise the limit, as `ulimit -v` shows it, to 2 GB or more";
  munmap(room, needed);
  return "Install Mesa's software driver: apt install libegl1 libegl-mesa0 libopengl0 libgl1 libgl1-mesa-dri";
}

struct Candidate {
  EGLenum platform;
  EGLDeviceEXT device;
  bool is_software;
};

std::string egl_error_name() {
  constexpr std::array names{"SUCCESS",       "NOT_INITIALIZED", "BAD_ACCESS",        "BAD_ALLOC",
                             "BAD_ATTRIBUTE", "BAD_CONFIG",      "BAD_CONTEXT",       "BAD_CURRENT_SURFACE",
                             "BAD_DISPLAY",   "BAD_MATCH",       "BAD_NATIVE_PIXMAP", "BAD_NATIVE_WINDOW",
                             "BAD_PARAMETER", "BAD_SURFACE",     "CONTEXT_LOST"};
  const auto code = static_cast<std::size_t>(eglGetError());
  return code - EGL_SUCCESS < names.size() ? std::string("EGL_") + names[code - EGL_SUCCESS]
                                           : fmt::format("EGL error {:#x}", code);
}

bool lists(const char* extensions, const std::string& name) {
  return extensions != nullptr && (' ' + std::string(extensions) + ' ').contains(' ' + name + ' ');
}

/// libepoxy aborts when a library or a function is missing, so each is looked for first.
std::vector<Candidate> find_candidates() {
  may_choose_effort = false;
  const auto loads = [](const char* library) { return dlopen(library, RTLD_LAZY) != nullptr; };
  if (!loads("libEGL.so.1") || !(loads("libOpenGL.so.0") || loads("libGL.so.1"))) {
    throw machine_error("no OpenGL context can be had: {}\n{}", dlerror(), advice());
  }
  const char* extensions = eglQueryString(EGL_NO_DISPLAY, EGL_EXTENSIONS);
  std::vector<Candidate> candidates;
  std::array<EGLDeviceEXT, 64> devices{};
  EGLint count = 0;
  if (lists(extensions, "EGL_EXT_platform_device")) eglQueryDevicesEXT(devices.size(), devices.data(), &count);
  for (EGLint i = 0; i < count; ++i) {
    const bool is_software = lists(eglQueryDeviceStringEXT(devices[i], EGL_EXTENSIONS), "EGL_MESA_device_software");
    candidates.push_back({EGL_PLATFORM_DEVICE_EXT, devices[i], is_software});
  }
  std::stable_partition(candidates.begin(), candidates.end(),
                        [](const Candidate& each) { return !each.is_software; });
  if (lists(extensions, "EGL_MESA_platform_surfaceless"))
    candidates.push_back({EGL_PLATFORM_SURFACELESS_MESA, nullptr, false});
  if (candidates.empty()) {
    eglInitialize(EGL_NO_DISPLAY, nullptr, nullptr);
    throw machine_error(
        "no OpenGL context can be had:\n  EGL devices: none\n  the surfaceless platform: not offered ({})\n"
        "EGL is installed, but none of its drivers loads. {}",
        egl_error_name(), advice());
  }
  return candidates;
}

void describe_current(DeviceInfo& info) {
  const auto text = [](GLenum name) { return std::string(reinterpret_cast<const char*>(glGetString(name))); };
  info.name = text(GL_RENDERER);
  info.vendor = text(GL_VENDOR);
  info.version = text(GL_VERSION);
  info.is_software = info.is_software || info.name.starts_with("llvmpipe") || info.name.starts_with("softpipe");
  info.has_fine_derivatives = epoxy_gl_version() >= 40 && epoxy_has_gl_extension("GL_ARB_derivative_control");
  info.has_clip_control = epoxy_has_gl_extension("GL_ARB_clip_control");
  glGetIntegerv(GL_MAX_TEXTURE_SIZE, &info.max_texture_size);
  glGetIntegerv(GL_MAX_ARRAY_TEXTURE_LAYERS, &info.max_texture_layers);
  glGetIntegerv(GL_MAX_TEXTURE_IMAGE_UNITS, &info.texture_units);
  glGetIntegerv(GL_MAX_SAMPLES, &info.max_samples);
}

/// Unless it is asked to tell of a reset, a driver may go on after one as if it had drawn everything.
EGLContext create_context(EGLDisplay display, EGLConfig config, bool tells_of_resets) {
  std::vector<EGLint> wanted{EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 3};
  wanted.insert(wanted.end(), {EGL_CONTEXT_OPENGL_PROFILE_MASK, EGL_CONTEXT_OPENGL_CORE_PROFILE_BIT});
  if (tells_of_resets)
    wanted.insert(wanted.end(), {EGL_CONTEXT_OPENGL_RESET_NOTIFICATION_STRATEGY, EGL_LOSE_CONTEXT_ON_RESET});
  wanted.push_back(EGL_NONE);
  return eglCreateContext(display, config, EGL_NO_CONTEXT, wanted.data());
}

/// Returns the step that failed, or null.
const char* open_steps(const Candidate& candidate, Context::Opened& opened) {
  opened.display = eglGetPlatformDisplayEXT(candidate.platform, candidate.device, nullptr);
  if (opened.display == EGL_NO_DISPLAY) return "eglGetPlatformDisplay";
  if (eglInitialize(opened.display, nullptr, nullptr) == EGL_FALSE) return "eglInitialize";
  if (eglBindAPI(EGL_OPENGL_API) == EGL_FALSE) return "eglBindAPI";

  EGLConfig config = EGL_NO_CONFIG_KHR;
  if (!lists(eglQueryString(opened.display, EGL_EXTENSIONS), "EGL_KHR_no_config_context")) {
    constexpr std::array<EGLint, 5> wanted{EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT,
                                           EGL_NONE};
    EGLint count = 0;
    if (eglChooseConfig(opened.display, wanted.data(), &config, 1, &count) == EGL_FALSE || count == 0)
      return "eglChooseConfig";
  }
  opened.context = create_context(opened.display, config, true);
  if (opened.context == EGL_NO_CONTEXT) opened.context = create_context(opened.display, config, false);
  if (opened.context == EGL_NO_CONTEXT) return "eglCreateContext for OpenGL 3.3 core";
  if (eglMakeCurrent(opened.display, EGL_NO_SURFACE, EGL_NO_SURFACE, opened.context) == EGL_FALSE)
    return "eglMakeCurrent";
  describe_current(opened.info);
  if (epoxy_has_gl_extension("GL_ARB_robustness"))
    opened.reset_query = [] { return glGetGraphicsResetStatusARB(); };
  if (epoxy_has_gl_extension("GL_KHR_robustness")) opened.reset_query = [] { return glGetGraphicsResetStatus(); };
  eglMakeCurrent(opened.display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  return nullptr;
}

std::unique_ptr<Context::Opened> open_candidate(const std::vector<Candidate>& candidates, std::size_t index) {
  const Candidate& candidate = candidates[index];
  auto opened = std::make_unique<Context::Opened>();
  opened->info = {.index = static_cast<int>(index),
                  .name = candidate.device == nullptr ? "the surfaceless platform"
                          : candidate.is_software     ? "the software device"
                                                      : "a GPU",
                  .is_software = candidate.is_software};
  if (const char* step = open_steps(candidate, *opened))
    opened->info.failure = fmt::format("{} failed with {}", step, egl_error_name());
  return opened;
}

std::string line_about(const DeviceInfo& info) {
  return fmt::format("\n  {}: {}{}{}", info.index, info.name, info.failure.empty() ? "" : ": ", info.failure);
}

/// A number must stand whole in the name, so that 5 is not found in "LLVM 15.0.6".
bool is_called(const DeviceInfo& info, const std::string& part) {
  const std::string name = ' ' + lower_case(info.name + ' ' + info.vendor) + ' ';
  if (!parse_number(part)) return name.contains(lower_case(part));
  for (auto at = name.find(part, 1); at != std::string::npos; at = name.find(part, at + 1)) {
    const char after = name[at + part.size()];
    if (name[at - 1] == ' ' && after != '.' && (after < '0' || after > '9')) return true;
  }
  return false;
}

/// Left to itself, Mesa asks the password file for the home, in which a container's user has no entry.
void choose_cache_folder() {
  const auto value_of = [](const char* name) {
    return std::string(std::getenv(name) != nullptr ? std::getenv(name) : "");
  };
  if (!(value_of("MESA_SHADER_CACHE_DIR") + value_of("MESA_GLSL_CACHE_DIR")).empty()) return;
  const std::string home = value_of("HOME");
  const std::string folder = !value_of("XDG_CACHE_HOME").empty() ? value_of("XDG_CACHE_HOME")
                             : home.empty()                      ? ""
                                                                 : home + "/.cache";
  if (access(folder.c_str(), W_OK) == 0 ||
      (errno == ENOENT && access(folder.substr(0, folder.rfind('/')).c_str(), W_OK) == 0)) {
    setenv("MESA_SHADER_CACHE_DIR", folder.c_str(), 1);
  } else {
    setenv("MESA_SHADER_CACHE_DISABLE", "true", 0);
  }
}

/// A driver must match the C library, so the archive's is used exactly when its C library is. See scripts/bundle.
void choose_bundled_driver() {
  Dl_info library{};
  if (dladdr(dlsym(RTLD_NEXT, "gnu_get_libc_version"), &library) == 0) return;
  std::string vendor = folder_of(library.dli_fname) + "/texrender-egl.json";
  if (access(vendor.c_str(), R_OK) != 0) return;
  // Both variables are lists, which a colon in a folder's name would split.
  if (vendor.contains(':')) vendor = fmt::format("/proc/self/fd/{}", open(vendor.c_str(), O_RDONLY | O_CLOEXEC));
  setenv("__EGL_VENDOR_LIBRARY_FILENAMES", vendor.c_str(), 1);
  setenv("LIBGL_DRIVERS_PATH", "$ORIGIN", 1);
}

}  // namespace

void configure_driver(const std::string& device) {
  choose_bundled_driver();
  if (std::getenv("GALLIVM_PERF") == nullptr) {
    setenv("GALLIVM_PERF", exact_sampling, 0);
    may_choose_effort = true;
  }
  setenv("EGL_LOG_LEVEL", "fatal", 0);  // Every failed attempt is reported by us.
  // llvmpipe counts the cores, and knows nothing of a quota. With 0, it draws on the calling thread.
  const int threads = thread_limit();
  setenv("LP_NUM_THREADS", std::to_string(threads == 1 ? 0 : threads).c_str(), 0);
  choose_cache_folder();
  // Mesa's software drivers are one EGL device.
  const std::string name = lower_case(device);
  if (name == "softpipe" || name == "llvmpipe") setenv("GALLIUM_DRIVER", name.c_str(), 1);
}

void add_llvmpipe_option(const char* option) {
  if (may_choose_effort) setenv("GALLIVM_PERF", fmt::format("{},{}", exact_sampling, option).c_str(), 1);
}

std::vector<DeviceInfo> list_devices() {
  const auto candidates = find_candidates();
  std::vector<DeviceInfo> devices;
  const auto works = [](const DeviceInfo& info) { return info.failure.empty(); };
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    // The surfaceless platform is only another way to one of the devices.
    if (candidates[i].device == nullptr && std::any_of(devices.begin(), devices.end(), works)) break;
    devices.push_back(open_candidate(candidates, i)->info);
  }
  return devices;
}

Context::Context(const std::string& device) {
  const auto candidates = find_candidates();
  const double index = parse_number(device).value_or(-1);
  const bool is_index = index >= 0 && index < static_cast<double>(candidates.size());
  std::string attempts;
  bool others_work = false;
  for (std::size_t i = 0; i < candidates.size() && !(others_work && candidates[i].device == nullptr); ++i) {
    opened_ = open_candidate(candidates, i);
    const DeviceInfo& info = opened_->info;
    const bool is_wanted = is_index ? index == info.index : is_called(info, device);
    if (is_wanted && info.failure.empty()) return;
    attempts += line_about(info);
    if (is_wanted && is_index)
      throw machine_error("--device {} cannot be opened:{}\n{}", device, line_about(info), advice());
    others_work = others_work || info.failure.empty();
  }
  if (others_work) throw input_error("--device {}: there is no such device; the devices are:{}", device, attempts);
  throw machine_error("no OpenGL context can be had:{}\n{}", attempts, advice());
}

Context::~Context() = default;

void Context::make_current() const {
  eglBindAPI(EGL_OPENGL_API);
  current_reset_query = opened_->reset_query;
  if (eglGetCurrentContext() == opened_->context) return;
  if (eglMakeCurrent(opened_->display, EGL_NO_SURFACE, EGL_NO_SURFACE, opened_->context) == EGL_FALSE) {
    throw machine_error("eglMakeCurrent failed with {}", egl_error_name());
  }
}

void Context::release() const {
  eglMakeCurrent(opened_->display, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
}

const DeviceInfo& Context::info() const {
  return opened_->info;
}

void check_gl(const char* activity) {
  const GLenum error = glGetError();
  if (error == GL_CONTEXT_LOST || (current_reset_query != nullptr && current_reset_query() != GL_NO_ERROR)) {
    throw machine_error(
        "the GPU was reset while {}, and the context is lost; try fewer samples or --jobs, or --device llvmpipe",
        activity);
  }
  if (error == GL_NO_ERROR) return;
  if (error == GL_OUT_OF_MEMORY) throw machine_error("the driver ran out of memory while {}", activity);
  constexpr std::array names{"GL_INVALID_ENUM", "GL_INVALID_VALUE", "GL_INVALID_OPERATION"};
  const std::size_t index = error - GL_INVALID_ENUM;
  throw machine_error("the driver reported {} while {}",
                      index < names.size() ? names[index] : fmt::format("error {:#x}", error), activity);
}

}  // namespace texrender
