#pragma once

#include <optional>
#include <string>

#include "base/file_reader.hpp"
#include "image/encode.hpp"
#include "job/shots.hpp"

namespace texrender {

/// Keeps letters of any script, digits, and the few signs that no file system or shell minds. Each run of other
/// characters becomes one underscore.
std::string safe_for_a_name(const std::string& label);

/// Standard output, a pipe or a device: what is written there cannot be taken back.
bool is_stream(const std::string& output);

/// By the extension; standard output and devices get PNG.
ImageFormat output_format(const std::string& output);

/// One file of a job, and the part of its shots that goes into it.
struct OutputFile {
  std::string path;
  Page page;
  std::optional<int> frame;  ///< None: all, as an animation.
};

/// The files that `output` stands for: itself, one for each value of its {fields} or, with a run of # in its name
/// or with --split, numbered ones. What its format cannot hold is refused.
std::vector<OutputFile> files_for(const Shots& shots, const std::string& output, const RenderOptions& options);

/// "out.png" as "out_0007.png", and back. The way back gives nothing for a path with no such number.
std::string with_split_number(const std::string& output, int number);
std::string without_split_number(const std::string& path);

/// Refuses to write over a file that was read, under any of its names, or to print a picture on a terminal.
void guard_output(const std::string& output, const FileReader& files);

void require_room_for_folder(const std::string& path);

}  // namespace texrender
