#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/file_reader.hpp"
#include "base/file_writer.hpp"
#include "base/stopwatch.hpp"
#include "image/image.hpp"
#include "scene/tolerance.hpp"

namespace texrender {

class EnvironmentMap;

/// The command-line options that shape a picture or its file.
struct RenderOptions {
  std::vector<std::string> overrides;  ///< `dotted.path=VALUE`, in order. `--size` becomes two of them.
  std::optional<double> time;
  std::optional<int> turntable;
  std::string device;
  std::string root;
  bool strict = false;  ///< A model's missing material or texture is an error.
  int compression = 1;
  Durability durability = Durability::InCache;
};

/// What outlives one scene: the GL context, which opens on first use, and the bounded caches.
/// Use it from one thread, and create it after any `fork`.
class Session {
public:
  explicit Session(RenderOptions options);
  ~Session();

  /// The driver's name and version, as PNG files record it. Opens the context.
  std::string driver();
  bool draws_on_cpu();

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
  /// A scene that is given as text, with paths relative to the current folder. `name` is for messages.
  Job(Session& session, std::string name, std::string scene_text);
  ~Job();

  /// Reads the scene and every file that it names, without GL.
  void check();
  /// 1 for a still picture.
  int frame_count();
  Tolerance tolerance();
  /// The scene's environment, which must be one that is read from files.
  std::shared_ptr<const EnvironmentMap> environment();
  /// Applies one more `dotted.path=VALUE`.
  void change(const std::string& assignment);
  /// The frame as a PNG would hold it or, if `linear`, as floats.
  Image render_frame(int frame, bool linear = false);
  /// Writes one picture, with the guards of `write`.
  void write_picture(const Image& picture, const std::string& output);
  void write_encoded(const Bytes& file, const std::string& output);
  /// Renders every frame to `output`, in the format that its extension asks for. Returns the files written.
  std::vector<std::string> write(const std::string& output, const Progress& progress = {});

  void warn(const std::string& message);
  std::vector<std::string> warnings() const;
  std::vector<FileStamp> files_read() const;
  const Stopwatch& stopwatch() const;

private:
  /// Gives up, with nothing written, if a frame needs alpha after the file was begun without.
  bool write_animation(const std::string& output, bool with_alpha, const Progress& progress);

  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace texrender
