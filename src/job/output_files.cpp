#include "job/output_files.hpp"

#include <unistd.h>

#include <filesystem>

#include "base/error.hpp"
#include "base/path.hpp"

namespace texrender {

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
  throw input_error("{}: the extension picks the format; use .png, .jpg, .tga, .bmp, .hdr or .exr", output);
}

std::optional<std::string> numbered_path(const std::string& output, int frame) {
  const std::size_t last = output.rfind('#');
  if (last == std::string::npos || output.find('/', last) != std::string::npos) return std::nullopt;
  const std::size_t first = output.find_last_not_of('#', last) + 1;
  return fmt::format("{}{:0{}}{}", output.substr(0, first), frame, last + 1 - first, output.substr(last + 1));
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
