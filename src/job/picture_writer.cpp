#include "job/picture_writer.hpp"

#include <algorithm>
#include <cmath>

#include "base/path.hpp"
#include "base/version.hpp"
#include "image/pixels.hpp"
#include "job/output_files.hpp"
#include "job/shot_renderer.hpp"

namespace texrender {
namespace {

using OnShot = std::function<void()>;

std::vector<ShotRecord> write_still(Job& job, const OutputFile& file, const OnShot& on_shot, FileSet& set) {
  const ImageFormat format = output_format(file.path);
  RenderedShots picture = job.renderer().draw(file.page, file.frame.value_or(0), format, on_shot);
  guard_output(file.path, job.files);
  if (is_video(format))
    job.warnings.add(
        R"(the video has only one frame; give --turntable, or the scene an "animation" with a "duration")");
  write_picture(job, picture.image, file.path, set, file.page.cells[0]);
  return std::move(picture.records);
}

/// Begins again if a frame needs alpha after the file was begun without.
std::vector<ShotRecord> write_animation(Job& job, const OutputFile& file, const OnShot& on_shot, FileSet& set,
                                        bool with_alpha = false) {
  const ImageFormat format = output_format(file.path);
  const auto draw = [&](int frame) {
    RenderedShots picture = job.renderer().draw(file.page, frame, format, on_shot);
    guard_output(file.path, job.files);
    return picture;
  };
  RenderedShots first = draw(0);
  const AnimationPlan plan{job.shots().frame_count(file.page), job.shots().fps(file.page.cells[0]),
                           with_alpha || !is_opaque(first.image), encode_options(job, format, file.page.cells[0])};
  if (plan.fps > fastest_fps(format))
    job.warnings.add(
        fmt::format("{}: browsers play no more than {:.0f} frames a second of such a file; give a lower --fps",
                    file.path, std::floor(fastest_fps(format))));
  Spool spool;
  const auto encoder = start_animation(format, plan, spool);
  for (int frame = 0; frame < plan.frame_count; ++frame) {
    const Image picture = frame == 0 ? first.image : draw(frame).image;
    if (picture.width != first.image.width || picture.height != first.image.height)
      throw input_error(
          "{}: the frames of one file must be of one size; write numbered frames, as in -o f_####.png", job.input);
    if (!plan.alpha && !is_opaque(picture)) return write_animation(job, file, on_shot, set, true);
    within(file.path, [&] { encoder->add(picture); });
    job.stopwatch.lap("encode");
  }
  within(file.path, [&] { encoder->finish(); });
  job.stopwatch.lap("encode");
  AtomicFile& output = set.add(file.path);
  spool.pour([&](ByteView piece) { output.write(piece); });
  job.stopwatch.lap("write");
  return std::move(first.records);
}

std::optional<CameraFileWriter> camera_file_for(Job& job, const std::vector<OutputFile>& files) {
  const std::string& path = job.options.save_cameras;
  if (path.empty()) return std::nullopt;
  if (is_stream(path))
    throw input_error("--save-cameras needs the name of a file, from which the pictures' paths start");
  for (const OutputFile& file : files) {
    if (is_stream(file.path) || !file.page.axes.empty() || (!file.frame && job.shots().frame_count(file.page) > 1))
      throw input_error(
          "--save-cameras needs a file for each picture; give --split, or name them as in -o 'r_{{view}}.png'");
    if (real_path(file.path) == real_path(path))
      throw input_error("--save-cameras {}: that is also a picture's name", path);
  }
  guard_output(path, job.files);
  check_writable(path);
  return CameraFileWriter(path, job.shots().views().empty() || job.shots().views().front().carries_lights);
}

}  // namespace

void write_pictures(Job& job, const std::string& output, const std::function<void(double, int)>& progress) {
  const Shots& shots = job.shots();
  const std::vector<OutputFile> files = files_for(shots, output, job.options);
  int total = 0;
  for (const OutputFile& file : files) {
    const ivec2 size = shots.picture_size(file.page);
    within(output, [&] { check_size_for(output_format(output), size.x, size.y); });
    guard_output(file.path, job.files);
    check_writable(file.path);
    total += static_cast<int>(file.page.cells.size()) * (file.frame ? 1 : shots.frame_count(file.page));
  }
  std::optional<CameraFileWriter> cameras = camera_file_for(job, files);
  const auto done = std::make_shared<int>(0);
  const OnShot on_shot = [&] {
    if (progress && total > 1) progress(*done = std::min(*done + 1, total), total);
  };
  if (progress) job.on_tracing = [=](double part) { progress(*done + part, total); };
  job.outputs.clear();
  // Frames that replace nothing appear as they are drawn, so that hours of them are not lost with the last.
  const bool is_new_film = std::ranges::all_of(files, [](const OutputFile& file) {
    return file.frame && stamp_of(file.path).kind == FileStamp::Kind::Missing;
  });
  FileSet set(job.options.durability);
  for (const OutputFile& file : files) {
    const bool plays = !file.frame && shots.frame_count(file.page) > 1;
    for (ShotRecord& record :
         plays ? write_animation(job, file, on_shot, set) : write_still(job, file, on_shot, set)) {
      record.path = file.path;
      if (cameras) {
        Output shown = shots.output(file.page.cells[0]);
        std::tie(shown.width, shown.height) = std::pair(record.area.width, record.area.height);
        cameras->add(record, shown, shots.shot_at(file.page.cells[0], 0).moment);
      }
      job.outputs.push_back(std::move(record));
    }
    if (is_new_film) set.commit();
  }
  if (cameras) {
    guard_output(job.options.save_cameras, job.files);
    set.add(job.options.save_cameras).write(as_bytes(cameras->text()));
  }
  set.commit();
  job.stopwatch.lap("write");
}

void write_picture(Job& job, const Image& picture, const std::string& output, FileSet& set, int cell) {
  const ImageFormat format = output_format(output);
  const Bytes file =
      within(output, [&] { return encode_image(picture, format, encode_options(job, format, cell)); });
  guard_output(output, job.files);
  job.stopwatch.lap("encode");
  set.add(output).write(file);
  job.stopwatch.lap("write");
}

EncodeOptions encode_options(Job& job, ImageFormat format, int cell) {
  const std::optional<int> bits = job.shots().output(cell).bits;
  const std::string& extension = format_extensions()[static_cast<int>(format)];
  const bool has_choice = format == ImageFormat::Png || format == ImageFormat::Exr;
  if (bits && bits != (is_linear(format) ? 32 : 8) && !(bits == 16 && has_choice))
    job.warnings.add(fmt::format(
        R"("output.bits": a .{} file cannot have {}; a .png has 8 or 16, and an .exr 16 or 32)", extension, *bits));
  if (job.options.quality && !takes_quality(format))
    job.warnings.add(
        fmt::format("--quality has no effect on a .{} file; write a .jpg, .webp, .mp4 or .webm", extension));
  return {job.options.compression,
          {{software_keyword, fmt::format("texrender {}", version())}, {driver_keyword, job.session.driver()}},
          job.options.quality,
          bits == 16};
}

}  // namespace texrender
