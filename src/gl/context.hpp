#pragma once

#include <memory>
#include <string>
#include <vector>

namespace texrender {

struct DeviceInfo {
  int index = 0;
  std::string name;  ///< GL_RENDERER
  std::string vendor;
  std::string version;
  std::string failure;  ///< Why it cannot be used, if it cannot.
  bool is_software = false;
  bool has_clip_control = false;
  bool has_fine_derivatives = false;
  int max_texture_size = 0;
  int max_texture_layers = 0;
  int texture_units = 0;
  int max_samples = 0;
};

/// Sets the environment variables that Mesa reads, where the user has not. Call it before any thread starts.
void configure_driver(const std::string& device);

/// Adds to GALLIVM_PERF, unless the user has set that or a context has opened. No other thread may be running.
void add_llvmpipe_option(const char* option);

/// GPUs first. Throws only if there is no EGL at all.
std::vector<DeviceInfo> list_devices();

/// An OpenGL 3.3 core context with no window.
class Context {
public:
  /// `device` is an index or a part of a name; empty takes the first that works. The context is current nowhere
  /// yet, so one thread can open it for another.
  explicit Context(const std::string& device);
  ~Context();

  void make_current() const;
  /// Releases the context from this thread, so that another can take it.
  void release() const;
  const DeviceInfo& info() const;

  struct Opened;

private:
  std::unique_ptr<Opened> opened_;
};

/// Throws if GL has recorded an error, or the GPU was reset.
void check_gl(const char* activity);

}  // namespace texrender
