#include "job/output_files.hpp"

#include <unistd.h>

#include <filesystem>

#include "base/error.hpp"
#include "base/path.hpp"

namespace texrender {

ImageFormat output_format(const std::string& output) {
  if (const auto format = format_for_path(output)) return *format;
  const FileStamp::Kind kind = stamp_of(output).kind;
  if (output == "-" || output == "/dev/stdout" || kind == FileStamp::Kind::Other) return ImageFormat::Png;
  if (kind == FileStamp::Kind::Folder)
    throw input_error("{0}: is a folder; name a file, such as {0}/out.png", output);
  throw input_error("{}: the extension picks the format; use .png, .jpg, .hdr or .exr", output);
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
