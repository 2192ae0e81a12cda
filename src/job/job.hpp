#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/file_reader.hpp"
#include "base/stopwatch.hpp"
#include "image/image.hpp"
#include "scene/tolerance.hpp"

namespace texrender {

/// The command-line options that shape a picture or its file.
struct RenderOptions {
  std::vector<std::string> overrides;  ///< `dotted.path=VALUE`, in order. `--size` becomes two of them.
  std::optional<double> time;
  std::optional<int> turntable;
  std::string device;
  std::string root;
  bool strict = false;  ///< A model's missing material or texture is an error.
  int compression = 1;
};

/// What outlives one scene: the GL context, which opens on first use, and the bounded caches.
/// Use it from one thread, and create it after any `fork`.
class Session {
public:
  explicit Session(RenderOptions options);
  ~Session();

  /// The driver's name and version, as PNG files record it. Opens the context.
  std::string driver();

private:
  friend class Job;
  struct State;
  std::unique_ptr<State> state_;
};

/// The PNG text keywords under which a picture records what made it.
constexpr const char* software_keyword = "Software";
constexpr const char* driver_keyword = "Source";

/// One scene or model file on its way to pictures. Nothing is read until it is needed, so the accessors at the
/// end also tell how far a failed job came.
class Job {
public:
  using Progress = std::function<void(int frames_done, int frame_count)>;

  /// `input` is a scene, a model, or "-" for a scene on standard input.
  Job(Session& session, std::string input);
  ~Job();

  /// Reads the scene and every file that it names, without GL.
  void check();
  /// 1 for a still picture.
  int frame_count();
  Tolerance tolerance();
  /// The frame as a PNG would hold it.
  Image render_frame(int frame);
  /// Renders every frame to `output`, in the format that its extension asks for. Returns the files written.
  std::vector<std::string> write(const std::string& output, const Progress& progress = {});

  std::vector<std::string> warnings() const;
  std::vector<FileStamp> files_read() const;
  const Stopwatch& stopwatch() const;

private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace texrender
