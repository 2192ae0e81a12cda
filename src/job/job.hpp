#pragma once

#include "image/encode.hpp"
#include "job/session.hpp"
#include "job/shots.hpp"
#include "loading/assets.hpp"
#include "render/context.hpp"

namespace texrender {

class ShotRenderer;

/// One input while a command works on it. The commands are functions that take a job: `write_pictures`, `bake` and
/// `convert`. Nothing is read until it is needed, so the fields also tell how far a failed job came.
class Job {
public:
  /// `path` is what a `SceneSource` takes.
  Job(Session& owner, std::string path, RenderOptions given = {});
  Job(Session& owner, Document scene, RenderOptions given = {});
  /// A scene that is given as text, with paths relative to the current folder. `name` is for messages.
  Job(Session& owner, const std::string& name, const std::string& scene_text, RenderOptions given = {});
  ~Job();

  Shots& shots();
  ShotRenderer& renderer();
  RenderContext context() {
    return {*session.gpu, assets, warnings, stopwatch, [this](double done) {
              if (on_tracing) on_tracing(done);
            }};
  }
  /// Changes each scene from now on, after the user's own changes. Earlier shots and renderers end here.
  void edit(SceneEdit change);

  /// Reads and plans the scene and every file that it names, without GL.
  void check();
  /// The frame, which may be a sheet, as a file of that format would hold it.
  Image render_frame(int frame, ImageFormat format = ImageFormat::Png);

  Session& session;
  const std::string input;
  const RenderOptions options;
  Stopwatch stopwatch;
  FileReader files{options.root};
  Warnings warnings;
  Assets assets{session.cache, files, warnings, options.strict};
  /// A record of each file written or, after `render_frame`, of the first frame, with no path.
  std::vector<ShotRecord> outputs;
  std::function<void(double done)> on_tracing;  ///< Told which part of a traced picture is done.

private:
  std::optional<Document> document_;  ///< In place of the input.
  std::vector<SceneEdit> edits_;
  std::optional<Shots> shots_;
  std::unique_ptr<ShotRenderer> renderer_;
};

}  // namespace texrender
