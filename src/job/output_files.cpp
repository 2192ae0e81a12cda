#include "job/output_files.hpp"

#include <unistd.h>

#include <filesystem>

#include "base/error.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "image/gpu/cubemap_encoder.hpp"
#include "job/shots.hpp"

namespace texrender {
namespace {

/// `output` with the last run of # in its file name replaced by the number; none if there is no such run.
std::optional<std::string> numbered_path(const std::string& output, int number) {
  const std::size_t last = output.rfind('#');
  if (last == std::string::npos || output.find('/', last) != std::string::npos) return std::nullopt;
  const std::size_t first = output.find_last_not_of('#', last) + 1;
  return fmt::format("{}{:0{}}{}", output.substr(0, first), number, last + 1 - first, output.substr(last + 1));
}

std::string with_number(const std::string& output, int number, bool has_place_for_it) {
  return has_place_for_it ? numbered_path(output, number).value_or(output) : with_split_number(output, number);
}

}  // namespace

bool is_stream(const std::string& output) {
  return output == "-" || stamp_of(output).kind == FileStamp::Kind::Other;
}

ImageFormat output_format(const std::string& output) {
  const auto format = format_for_path(output);
  if (is_stream(output)) return format.value_or(ImageFormat::Png);
  const bool is_folder = output.ends_with('/') || stamp_of(output).kind == FileStamp::Kind::Folder;
  if (format && !is_folder) return *format;
  if (is_folder)
    throw input_error("{}: is a folder; name a file, such as {}", output, resolve_path(output, "out.png"));
  if (cube_format_for_path(output))
    throw input_error("{}: that is a cubemap, which `texrender convert` writes", output);
  throw input_error("{}: the extension picks the format; use one of .{}", output, join(format_extensions(), ", ."));
}

std::vector<OutputFile> files_for(const Shots& shots, const std::string& output, bool split) {
  const ImageFormat format = output_format(output);
  if (split && is_stream(output))
    throw input_error("--split writes several files, so -o must name one, and not a stream");
  // A still picture's name may hold a # of its own, and so may a name that is taken from the scene's.
  const bool is_numbered = numbered_path(output, 0) && stem_of(output) != stem_of(shots.name()) &&
                           (shots.is_animated(0) || output.find("##") != std::string::npos);
  const bool has_cells = !shots.axes().empty();
  const bool numbers_cells = has_cells && is_numbered && !shots.is_animated(0);
  const bool parts_cells = has_cells && (split || numbers_cells);
  const bool parts_frames = has_cells ? is_numbered && !numbers_cells : is_numbered || split;

  std::vector<OutputFile> files;
  for (int i = 0; i < (parts_cells ? shots.cell_count() : 1); ++i) {
    const std::optional<int> cell = parts_cells ? std::optional(i) : std::nullopt;
    const std::string path = parts_cells ? with_number(output, i, numbers_cells) : output;
    const int frames = shots.frame_count(cell);
    if (frames > 1 && !parts_frames && !holds_animations(format)) {
      throw input_error(
          "{}: only .png, .webp, .gif, .mp4 and .webm hold an animation; number the frames, as in f_####.exr, or "
          "pick a moment with --time",
          output);
    }
    if (!parts_frames) files.push_back({path, cell});
    for (int frame = 0; parts_frames && frame < frames; ++frame)
      files.push_back({with_number(path, frame, is_numbered), cell, frame});
  }
  return files;
}

std::string with_split_number(const std::string& output, int number) {
  const std::size_t dot = output.rfind('.');
  return fmt::format("{}_{:04}{}", output.substr(0, dot), number, output.substr(dot));
}

std::string without_split_number(const std::string& path) {
  const std::size_t dot = path.rfind('.');
  const std::size_t bar = path.rfind('_', dot);
  const bool is_numbered = dot != std::string::npos && bar != std::string::npos && dot - bar > 4 &&
                           path.find_first_not_of("0123456789", bar + 1) == dot;
  return is_numbered ? path.substr(0, bar) + path.substr(dot) : "";
}

void require_room_for_folder(const std::string& path) {
  const FileStamp::Kind kind = stamp_of(path).kind;
  if (path == "-" || (kind != FileStamp::Kind::Folder && kind != FileStamp::Kind::Missing))
    throw input_error("{}: is not a folder, but a folder is needed", path);
}

void guard_output(const std::string& output, const FileReader& files) {
  if (output == "-") {
    if (isatty(STDOUT_FILENO) != 0)
      throw input_error("standard output is a terminal; redirect it, or name a file after -o");
    return;
  }
  const FileStamp existing = stamp_of(real_path(output));
  if (existing.kind != FileStamp::Kind::File) return;
  for (const FileStamp& read : files.touched()) {
    std::error_code error;
    if (read.inode == existing.inode && std::filesystem::equivalent(read.path, existing.path, error)) {
      throw input_error("{}: the output is also an input, and would be lost; choose another name", output);
    }
  }
}

}  // namespace texrender
