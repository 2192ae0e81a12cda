#include "job/job.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>

#include "base/error.hpp"
#include "base/file_writer.hpp"
#include "base/limits.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "format/format.hpp"
#include "gl/block_decoder.hpp"
#include "image/pixels.hpp"
#include "job/output_files.hpp"
#include "job/session_state.hpp"
#include "plan/frame_plan.hpp"
#include "render/renderer.hpp"

namespace texrender {
namespace {

constexpr double turntable_fps = 24;

/// The scene that shows a bare model file.
std::string showcase_of(const std::string& path, const std::vector<std::string>& overrides) {
  // A lamp's shadows set apart parallel faces, which the studio lights alike. The user's own environment lights
  // alone.
  const auto sets_environment = [](const std::string& change) {
    return lower_case(change).starts_with("environment");
  };
  const char* lights =
      std::any_of(overrides.begin(), overrides.end(), sets_environment)
          ? ""
          : R"("lights": [{"type": "environment", "intensity": 0.75},)"
            R"( {"from": [-0.25, 1, 0.55], "intensity": 0.35, "shadows": true, "shadow_softness": 2}],)";
  return fmt::format(R"({{"output": {{"tonemap": "neutral"}}, "camera": {{"orbit": [30, 18], "fov": 28}}, {})"
                     R"( "background": "white", "ground_shadow": {{"opacity": 0.6, "vignette": true}},)"
                     R"( "objects": [{{"shape": {{"type": "model", "path": {}}}}}]}})",
                     lights, json_string(path));
}

}  // namespace

Session::Session(RenderOptions options) : state_(std::make_unique<State>(std::move(options))) {}

Session::~Session() = default;

std::string Session::driver() {
  const DeviceInfo& device = state_->gpu.device();
  return device.name + ", " + device.version;
}

bool Session::draws_on_cpu() {
  return state_->gpu.device().is_software;
}

struct Job::State {
  State(Session& owner, std::string input_name, std::optional<std::string> given_text)
      : session(owner),
        shared(*owner.state_),
        options(shared.options),
        input(std::move(input_name)),
        text(std::move(given_text)),
        files(options.root),
        assets(shared.cache, files, warnings, options.strict) {
    assets.decode_blocks_with(
        [&device = options.device](const Blocks& blocks) { return decode_blocks_on(device, blocks); });
  }

  Document load_file() {
    try {
      return load_document(input, files);
    } catch (const Error& error) {
      if (extension_of(input).starts_with(".json")) throw;
      throw input_error("{} (the input is a JSON scene, or a .gltf, .glb, .obj, .stl or .ply model)", error.what());
    }
  }

  Document load() {
    if (!text) refuse_foreign_model(input);
    if (!text && is_model_path(input)) {
      files.require(input);
      text = showcase_of(input, options.overrides);
    }
    if (text) return built_in_document(*text, input);
    if (input == "-")
      return parse_document(as_text(read_stream(STDIN_FILENO, "standard input", limits::scene_bytes)), "<stdin>",
                            "");
    if (files.require(input).kind == FileStamp::Kind::Folder)
      throw input_error("{}: is a folder; `texrender batch` renders all the scenes in one", input);
    if (files.stamp(input).kind == FileStamp::Kind::File) return load_file();
    // A pipe, as the shell's <(...) makes.
    const Descriptor pipe(open(input.c_str(), O_RDONLY | O_CLOEXEC));
    if (!pipe) throw input_error("{}: cannot be opened: {}", input, std::strerror(errno));
    return parse_document(as_text(read_stream(pipe.get(), input, limits::scene_bytes)), input, "");
  }

  /// The scene at `--time`, or else before its animation starts.
  const Scene& first() {
    if (!first_scene) {
      document = load();
      for (const std::string& assignment : options.overrides) apply_override(document, assignment);
      first_scene = read_scene(document, files, options.time);
      stopwatch.lap("read");
    }
    return *first_scene;
  }

  bool is_animated() { return options.turntable || (first().animation && !options.time); }

  /// How many moments the framing must hold for, also when `--time` picks one of them.
  int moment_count() {
    const auto& animation = first().animation;
    return options.turntable.value_or(animation ? static_cast<int>(animation->frame_count()) : 1);
  }

  double fps() {
    const auto& animation = first().animation;
    if (!animation || options.time) return turntable_fps;
    return options.turntable ? *options.turntable / animation->duration : animation->fps;
  }

  Scene scene_at(int moment) {
    const bool moves = first().animation && !(options.turntable && options.time);
    Scene scene = moves ? read_scene(document, files, moment / (options.turntable ? fps() : first().animation->fps))
                        : first();
    if (options.turntable) scene.camera.turntable_degrees = 360.0 * moment / *options.turntable;
    return scene;
  }

  /// All the moments or, of a long animation, some that are spread evenly from the first to the last.
  std::vector<int> sampled_moments() {
    constexpr int most_sampled = 72;
    const int count = moment_count();
    std::vector<int> moments(std::min(count, most_sampled));
    for (std::size_t i = 1; i < moments.size(); ++i)
      moments[i] = static_cast<int>(i * (count - 1) / (moments.size() - 1));
    return moments;
  }

  RenderContext render_context() { return {shared.gpu, assets, warnings, stopwatch}; }

  const SequenceFits& sequence_fits() {
    if (fits) return *fits;
    std::map<std::string, SequenceFitter> fitters;
    for (const int moment : moment_count() > 1 ? sampled_moments() : std::vector<int>()) {
      shared.cache.trim(true);
      add_moment(render_context(), scene_at(moment), fitters);
      if (fitters.empty()) break;
    }
    fits.emplace();
    for (const auto& [key, fitter] : fitters) fits->emplace(key, fitter.fit());
    return *fits;
  }

  /// Faults that show only after reading do not know the scene's name.
  template <class Work>
  auto naming_the_scene(const Work& work) {
    try {
      return work();
    } catch (const Error& error) {
      const std::string_view message = error.what();
      if (error.code() != ExitCode::BadInput || message.starts_with(document.name) || message.starts_with("--"))
        throw;
      throw input_error("{}: {}", document.name, error.what());
    }
  }

  EncodeOptions encode_options() {
    return {options.compression,
            {{software_keyword, fmt::format("texrender {}", version())}, {driver_keyword, session.driver()}}};
  }

  Session& session;
  Session::State& shared;
  const RenderOptions& options;
  std::string input;
  std::optional<std::string> text;
  Stopwatch stopwatch;
  FileReader files;
  Warnings warnings;
  Assets assets;
  Document document;
  std::optional<Scene> first_scene;
  std::optional<SequenceFits> fits;
  bool has_used_cache = false;
};

Job::Job(Session& session, std::string input)
    : state_(std::make_unique<State>(session, std::move(input), std::nullopt)) {}

Job::Job(Session& session, std::string name, std::string scene_text)
    : state_(std::make_unique<State>(session, std::move(name), std::move(scene_text))) {}

Job::~Job() = default;

void Job::check() {
  const Scene& scene = state_->first();
  state_->shared.cache.trim(false);
  state_->assets.decode_blocks_with(nullptr);
  state_->naming_the_scene([&] {
    while (!preload(scene, plan_frame(scene, state_->assets).scenes.front().stage, state_->assets, true)) {
    }
    if (!state_->is_animated()) return;
    for (const int moment : state_->sampled_moments()) {
      state_->shared.cache.trim(true);
      plan_frame(state_->scene_at(moment), state_->assets);
    }
  });
  state_->stopwatch.lap("load");
}

int Job::frame_count() {
  return state_->is_animated() ? state_->moment_count() : 1;
}

Tolerance Job::tolerance() {
  return state_->first().tolerance;
}

std::shared_ptr<const EnvironmentMap> Job::environment() {
  const Scene& scene = state_->first();
  state_->shared.gpu.open_soon();
  state_->has_used_cache = true;  // So that the cache keeps it for the picture, however large it is.
  auto map = scene.environment ? state_->assets.environment(*scene.environment, scene.color_management) : nullptr;
  if (!map) throw input_error("{}: there is no environment to convert", state_->input);
  state_->stopwatch.lap("load");
  return map;
}

void Job::change(const std::string& assignment) {
  state_->first();
  apply_override(state_->document, assignment);
  state_->first_scene = read_scene(state_->document, state_->files, state_->options.time);
  state_->fits.reset();
}

Image Job::render_frame(int frame, bool linear) {
  State& state = *state_;
  const Scene& first = state.first();
  state.shared.gpu.open_soon();
  state.shared.cache.trim(std::exchange(state.has_used_cache, true));
  return state.naming_the_scene([&] {
    const Range range = linear ? Range::High : Range::Low;
    const SequenceFits& fits = state.sequence_fits();
    return state.is_animated() ? render(state.render_context(), state.scene_at(frame), range, fits)
                               : render(state.render_context(), first, range, fits);
  });
}

void Job::write_picture(const Image& picture, const std::string& output) {
  write_encoded(
      within(output, [&] { return encode_image(picture, output_format(output), state_->encode_options()); }),
      output);
}

void Job::write_encoded(const Bytes& file, const std::string& output) {
  guard_output(output, state_->files);
  state_->stopwatch.lap("encode");
  write_file(output, file, state_->options.durability);
  state_->stopwatch.lap("write");
}

bool Job::write_animation(const std::string& output, bool with_alpha, const Progress& progress) {
  const int count = frame_count();
  std::optional<AtomicFile> file;
  std::optional<AnimatedPngEncoder> encoder;
  ivec2 size(0);
  Bytes unwritten;  // What goes down a pipe cannot be taken back, so it waits for the last frame.
  for (int frame = 0; frame < count; ++frame) {
    const Image picture = render_frame(frame);
    guard_output(output, state_->files);
    if (!encoder) {
      size = {picture.width, picture.height};
      with_alpha = with_alpha || !is_opaque(picture);
      encoder.emplace(count, state_->fps(), with_alpha, state_->encode_options());
    }
    if (size != ivec2(picture.width, picture.height)) {
      throw input_error("{}: the frames of one PNG must be of one size; write numbered frames, as in -o f_####.png",
                        state_->input);
    }
    if (!with_alpha && !is_opaque(picture)) return false;
    const Bytes encoded = encoder->add_frame(picture);
    unwritten.insert(unwritten.end(), encoded.begin(), encoded.end());
    const bool is_last = frame + 1 == count;
    if (is_last || !is_stream(output)) {
      if (!file) file.emplace(output, state_->options.durability);
      file->write(std::exchange(unwritten, {}));
      if (is_last) file->commit();
    }
    state_->stopwatch.lap("encode");
    if (progress) progress(frame + 1, count);
  }
  return true;
}

std::vector<std::string> Job::write(const std::string& output, const Progress& progress) {
  const int count = frame_count();
  const ImageFormat format = output_format(output);
  // A still picture's name may hold a # of its own, and so may a name that is taken from the scene's.
  const bool is_numbered = numbered_path(output, 0) && stem_of(output) != stem_of(state_->input) &&
                           (state_->is_animated() || output.find("##") != std::string::npos);
  if (count > 1 && !is_numbered) {
    if (format != ImageFormat::Png) {
      throw input_error(
          "{}: only a PNG holds an animation; number the frames, as in f_####.exr, or pick a moment with --time",
          output);
    }
    if (!write_animation(output, false, progress)) write_animation(output, true, progress);
    return {output};
  }
  std::vector<std::string> written;
  for (int frame = 0; frame < count; ++frame) {
    written.push_back(is_numbered ? numbered_path(output, frame).value_or(output) : output);
    guard_output(written.back(), state_->files);
    write_picture(render_frame(frame, is_linear(format)), written.back());
    if (progress && count > 1) progress(frame + 1, count);
  }
  return written;
}

void Job::warn(const std::string& message) {
  state_->warnings.add(message);
}

std::vector<std::string> Job::warnings() const {
  return state_->warnings.all();
}

std::vector<FileStamp> Job::files_read() const {
  return state_->files.touched();
}

const Stopwatch& Job::stopwatch() const {
  return state_->stopwatch;
}

}  // namespace texrender
