#pragma once

#include <optional>
#include <string>

#include "base/file_reader.hpp"
#include "image/encode.hpp"

namespace texrender {

/// Standard output, a pipe or a device: what is written there cannot be taken back.
bool is_stream(const std::string& output);

/// By the extension; standard output and devices get PNG.
ImageFormat output_format(const std::string& output);

/// `output` with the last run of # in its file name replaced by the frame's number; none if there is no such run.
std::optional<std::string> numbered_path(const std::string& output, int frame);

/// Refuses to write over a file that was read, under any of its names, or to print a picture on a terminal.
void guard_output(const std::string& output, const FileReader& files);

}  // namespace texrender
