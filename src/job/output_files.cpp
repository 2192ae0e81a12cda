#include "job/output_files.hpp"

#include <unistd.h>

#include <filesystem>
#include <map>
#include <set>

#include "base/error.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "image/gpu/container_encoder.hpp"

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

bool has_field(const std::string& output, const std::string& field) {
  return output.contains(fmt::format("{{{}}}", field));
}

std::string with_fields(std::string output, const Shots& shots, int cell, const RenderOptions& options) {
  std::map<std::string, std::string> fields;
  const std::vector<std::size_t> indices = indices_of_cell(shots.axes(), cell);
  for (std::size_t i = 0; i < indices.size(); ++i) {
    const SheetAxis& axis = shots.axes()[i];
    const bool is_view = !shots.views().empty() && i + 1 == indices.size();
    std::string& value = fields[axis.field];
    value += (value.empty() ? "" : "_") +
             (is_view ? fmt::format("{:0{}}", indices[i], std::to_string(axis.values.size() - 1).size())
                      : safe_for_a_name(axis.values[indices[i]]));
  }
  fields.insert({{"name", shots.name() == "<stdin>" ? "stdin" : name_of_input(shots.name())}, {"view", "0"}});
  if (options.variants) fields.emplace("variant", "default");
  for (const auto& [field, value] : fields) output = replace_all(output, fmt::format("{{{}}}", field), value);
  return output;
}

}  // namespace

std::string safe_for_a_name(const std::string& label) {
  std::string name;
  bool has_gap = false;
  for (const unsigned char c : label) {
    const bool is_safe = std::isalnum(c) != 0 || c >= 128 || c == '-' || c == '_' || (c == '.' && !name.empty());
    if (is_safe && has_gap && !name.empty()) name += '_';
    if (is_safe) name += static_cast<char>(c);
    has_gap = !is_safe;
  }
  return name.empty() ? "_" : name;
}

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
  if (container_for_path(output))
    throw input_error("{}: that is a cubemap or a texture, which `texrender convert` writes", output);
  throw input_error("{}: the extension picks the format; use one of .{}", output, join(format_extensions(), ", ."));
}

std::vector<OutputFile> files_for(const Shots& shots, const std::string& output, const RenderOptions& options) {
  const ImageFormat format = output_format(output);
  if (options.split && is_stream(output))
    throw input_error("--split writes several files, so -o must name one, and not a stream");
  // A still picture's name may hold a # of its own, and so may a name that is taken from the scene's.
  const bool is_own_name = stem_of(output) == stem_of(shots.name());
  const bool is_numbered =
      numbered_path(output, 0) && !is_own_name && (shots.is_animated(0) || output.contains("##"));
  std::vector<bool> splits;
  for (const SheetAxis& axis : shots.axes()) splits.push_back(!is_own_name && has_field(output, axis.field));
  const bool has_cells = std::ranges::contains(splits, false);
  const bool numbers_cells = has_cells && is_numbered && !shots.is_animated(0);
  const bool parts_cells = has_cells && (options.split || numbers_cells);
  const bool names_frames = !is_own_name && has_field(output, "frame");
  const bool parts_frames = names_frames || (has_cells ? is_numbered && !numbers_cells
                                                       : is_numbered || (options.split && splits.empty()));
  if (parts_cells) splits.assign(splits.size(), true);

  std::vector<OutputFile> files;
  std::set<std::string> paths;
  for (const Page& page : shots.pages(splits)) {
    std::string path = is_own_name ? output : with_fields(output, shots, page.cells[0], options);
    if (parts_cells) path = with_number(path, page.cells[0], numbers_cells);
    if (!paths.insert(path).second)
      throw input_error(R"({}: two values give that one name; label them, as in {{"label": "red", "value": ...}})",
                        path);
    const int frames = shots.frame_count(page);
    if (frames > 1 && !parts_frames && !holds_animations(format)) {
      throw input_error(
          "{}: only .png, .webp, .gif, .mp4 and .webm hold an animation; number the frames, as in f_####.exr, or "
          "pick a moment with --time",
          output);
    }
    if (!parts_frames) files.push_back({path, page});
    for (int frame = 0; parts_frames && frame < frames; ++frame)
      files.push_back({names_frames ? replace_all(path, "{frame}", fmt::format("{:04}", frame))
                                    : with_number(path, frame, is_numbered),
                       page, frame});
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
