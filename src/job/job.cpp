#include "job/job.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "base/version.hpp"
#include "gl/block_decoder.hpp"
#include "gl/old_llvmpipe.hpp"
#include "image/pixels.hpp"
#include "job/map_files.hpp"
#include "job/output_files.hpp"
#include "job/photographer.hpp"

namespace texrender {

Session::Session(RenderOptions options) : state_(std::make_unique<State>(std::move(options))) {}

Session::~Session() = default;

void Session::expect(const Workload& workload) {
  if (workload.is_light()) prefer_quick_compiling();
}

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
    shared.cache.trim(false);
    assets.decode_blocks_with(
        [&device = options.device](const Blocks& blocks) { return decode_blocks_on(device, blocks); });
  }

  Shots& shots() {
    if (list) return *list;
    list.emplace(text ? Source(built_in_document(*text, input)) : Source(input, files), options, files, warnings);
    stopwatch.lap("read");
    return *list;
  }

  Photographer& photographer() {
    if (!taker) taker.emplace(shots(), RenderContext{shared.gpu, assets, warnings, stopwatch}, shared.cache);
    return *taker;
  }

  SampleType samples_for(ImageFormat format, std::optional<int> cell) {
    if (is_linear(format)) return SampleType::F32;
    return format == ImageFormat::Png && shots().output(cell).bits == 16 ? SampleType::U16 : SampleType::U8;
  }

  EncodeOptions encode_options(ImageFormat format, std::optional<int> cell) {
    const std::optional<int> bits = shots().output(cell).bits;
    const std::string& extension = format_extensions()[static_cast<int>(format)];
    const bool has_choice = format == ImageFormat::Png || format == ImageFormat::Exr;
    if (bits && bits != (is_linear(format) ? 32 : 8) && !(bits == 16 && has_choice))
      warnings.add(
          fmt::format(R"("output.bits": a .{} file cannot have {}; a .png has 8 or 16, and an .exr 16 or 32)",
                      extension, *bits));
    if (options.quality && !takes_quality(format))
      warnings.add(
          fmt::format("--quality has no effect on a .{} file; write a .jpg, .webp, .mp4 or .webm", extension));
    return {options.compression,
            {{software_keyword, fmt::format("texrender {}", version())}, {driver_keyword, session.driver()}},
            options.quality,
            bits == 16};
  }

  void write_encoded(const Bytes& file, const std::string& output) {
    guard_output(output, files);
    stopwatch.lap("encode");
    write_file(output, file, options.durability);
    stopwatch.lap("write");
  }

  void write_picture(const Image& picture, const std::string& output, std::optional<int> cell) {
    const ImageFormat format = output_format(output);
    write_encoded(within(output, [&] { return encode_image(picture, format, encode_options(format, cell)); }),
                  output);
  }

  Photographer::Picture take(const OutputFile& file, int frame, const std::function<void()>& on_shot) {
    Photographer::Picture picture =
        photographer().take(file.cell, frame, samples_for(output_format(file.path), file.cell), on_shot);
    guard_output(file.path, files);
    return picture;
  }

  std::vector<ShotRecord> write_still(const OutputFile& file, const std::function<void()>& on_shot) {
    Photographer::Picture picture = take(file, file.frame.value_or(0), on_shot);
    if (is_video(output_format(file.path)))
      warnings.add(
          R"(the video has only one frame; give --turntable, or the scene an "animation" with a "duration")");
    write_picture(picture.image, file.path, file.cell);
    return std::move(picture.records);
  }

  /// Begins again if a frame needs alpha after the file was begun without.
  std::vector<ShotRecord> write_animation(const OutputFile& file, const std::function<void()>& on_shot,
                                          bool with_alpha = false) {
    const ImageFormat format = output_format(file.path);
    Photographer::Picture first = take(file, 0, on_shot);
    const AnimationPlan plan{shots().frame_count(file.cell), shots().fps(file.cell),
                             with_alpha || !is_opaque(first.image), encode_options(format, file.cell)};
    if (plan.fps > fastest_fps(format))
      warnings.add(
          fmt::format("{}: browsers play no more than {:.0f} frames a second of such a file; give a lower --fps",
                      file.path, std::floor(fastest_fps(format))));
    AtomicFile output(file.path, options.durability);
    Spool spool;
    const auto encoder = start_animation(format, plan, spool);
    for (int frame = 0; frame < plan.frame_count; ++frame) {
      const Image picture = frame == 0 ? first.image : take(file, frame, on_shot).image;
      if (picture.width != first.image.width || picture.height != first.image.height)
        throw input_error(
            "{}: the frames of one file must be of one size; write numbered frames, as in -o f_####.png", input);
      if (!plan.alpha && !is_opaque(picture)) return write_animation(file, on_shot, true);
      within(file.path, [&] { encoder->add(picture); });
      stopwatch.lap("encode");
    }
    within(file.path, [&] { encoder->finish(); });
    stopwatch.lap("encode");
    spool.pour([&](ByteView piece) { output.write(piece); });
    output.commit();
    stopwatch.lap("write");
    return std::move(first.records);
  }

  Session& session;
  Session::State& shared;
  RenderOptions options;
  std::string input;
  std::optional<std::string> text;
  Stopwatch stopwatch;
  FileReader files;
  Warnings warnings;
  Assets assets;
  std::optional<Shots> list;
  std::optional<Photographer> taker;
  std::vector<ShotRecord> outputs;
};

Job::Job(Session& session, std::string input)
    : state_(std::make_unique<State>(session, std::move(input), std::nullopt)) {}

Job::Job(Session& session, std::string name, std::string scene_text)
    : state_(std::make_unique<State>(session, std::move(name), std::move(scene_text))) {}

Job::~Job() = default;

void Job::check() {
  state_->assets.decode_blocks_with(nullptr);
  state_->photographer().check();
  state_->stopwatch.lap("load");
}

int Job::frame_count() {
  return state_->shots().frame_count(std::nullopt);
}

Tolerance Job::tolerance() {
  return state_->shots().tolerance();
}

std::optional<int> Job::bits() {
  return state_->shots().output(std::nullopt).bits;
}

std::shared_ptr<const EnvironmentMap> Job::environment() {
  const Scene scene = state_->shots().scene({});
  state_->shared.gpu.open_soon();
  auto map = scene.environment ? state_->assets.environment(*scene.environment, scene.color_management) : nullptr;
  if (!map) throw input_error("{}: there is no environment to convert", state_->input);
  state_->stopwatch.lap("load");
  return map;
}

void Job::change(const std::string& assignment) {
  state_->options.overrides.push_back(assignment);
  state_->taker.reset();
  state_->list.reset();
}

Image Job::render_frame(int frame, ImageFormat format) {
  Photographer::Picture picture =
      state_->photographer().take(std::nullopt, frame, state_->samples_for(format, std::nullopt));
  if (frame == 0) state_->outputs = std::move(picture.records);
  return std::move(picture.image);
}

void Job::write_picture(const Image& picture, const std::string& output) {
  state_->write_picture(picture, output, std::nullopt);
}

void Job::write_encoded(const Bytes& file, const std::string& output) {
  state_->write_encoded(file, output);
}

void Job::write(const std::string& output, const Progress& progress) {
  State& state = *state_;
  const Shots& shots = state.shots();
  const std::vector<OutputFile> files = files_for(shots, output, state.options.split);
  int total = 0;
  for (const OutputFile& file : files) {
    const ivec2 size = shots.picture_size(file.cell);
    within(output, [&] { check_size_for(output_format(output), size.x, size.y); });
    guard_output(file.path, state.files);
    total += (file.cell ? 1 : shots.cell_count()) * (file.frame ? 1 : shots.frame_count(file.cell));
  }
  const std::function<void()> on_shot = [&, done = 0]() mutable {
    if (progress && total > 1) progress(done = std::min(done + 1, total), total);
  };
  state.outputs.clear();
  for (const OutputFile& file : files) {
    const bool plays = !file.frame && shots.frame_count(file.cell) > 1;
    for (ShotRecord& record : plays ? state.write_animation(file, on_shot) : state.write_still(file, on_shot)) {
      record.path = file.path;
      state.outputs.push_back(std::move(record));
    }
  }
}

void Job::bake(const BakeOptions& options) {
  State& state = *state_;
  require_room_for_folder(options.folder);
  const BakedMaps maps = state.photographer().bake(options);
  const EncodeOptions encoding = state.encode_options(ImageFormat::Png, std::nullopt);
  for (const std::string& path : write_maps(maps, options.folder, encoding, state.files, state.warnings))
    state.outputs.push_back({.path = path, .area = {0, 0, options.size, options.size}});
  state.stopwatch.lap("write");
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

std::vector<ShotRecord> Job::outputs(const std::string& path) const {
  std::vector<ShotRecord> records = state_->outputs;
  for (ShotRecord& record : records) {
    if (record.path.empty()) record.path = path;
  }
  return records;
}

const Stopwatch& Job::stopwatch() const {
  return state_->stopwatch;
}

int Job::reuses() const {
  return state_->taker ? state_->taker->reuses() : 0;
}

}  // namespace texrender
