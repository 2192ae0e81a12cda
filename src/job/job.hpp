#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/file_reader.hpp"
#include "base/stopwatch.hpp"
#include "image/encode.hpp"
#include "job/bake.hpp"
#include "job/options.hpp"
#include "scene/shot_record.hpp"

namespace texrender {

class EnvironmentMap;
class Workload;

/// What outlives one scene: the GL context, which opens on first use, and the bounded caches.
/// Use it from one thread, and create it after any `fork`.
class Session {
public:
  explicit Session(RenderOptions options);
  ~Session();

  /// Before the context opens, which a job otherwise does for its own work.
  static void expect(const Workload& workload);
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
  using Progress = std::function<void(int pictures_done, int picture_count)>;

  /// `input` is what a `Source` takes.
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
  /// The frame, which may be a sheet, as a file of that format would hold it.
  Image render_frame(int frame, ImageFormat format = ImageFormat::Png);
  /// The scene's `output.bits`.
  std::optional<int> bits();
  /// Writes one picture, with the guards of `write`.
  void write_picture(const Image& picture, const std::string& output);
  void write_encoded(const Bytes& file, const std::string& output);
  /// Renders everything to `output`, in the format that its extension asks for.
  void write(const std::string& output, const Progress& progress = {});

  /// Writes a material's maps.
  void bake(const BakeOptions& options);

  void warn(const std::string& message);
  std::vector<std::string> warnings() const;
  std::vector<FileStamp> files_read() const;
  /// What was written or else what the first frame showed, as if it were written to `path`.
  std::vector<ShotRecord> outputs(const std::string& path) const;
  const Stopwatch& stopwatch() const;
  /// How many shadows and probes were taken over from an earlier picture.
  int reuses() const;

private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace texrender
