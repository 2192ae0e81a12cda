#include "cli/printing.hpp"

#include <algorithm>
#include <cstring>

#include "base/error.hpp"
#include "base/file_writer.hpp"
#include "base/text.hpp"

namespace texrender {

void print_text(std::string_view text) {
  write_file("-", as_bytes(text));
}

void print_line(int stream, const std::string& text) {
  const int error = write_stream(stream, as_bytes(printable(text) + "\n"));
  if (error != 0 && stream == STDOUT_FILENO) {
    throw machine_error("cannot write to standard output: {}", std::strerror(error));
  }
}

void print_stages(const std::vector<Stopwatch::Stage>& stages) {
  for (const auto& stage : stages)
    print_line(STDERR_FILENO, fmt::format("{:<12}{:9.3f} s", stage.name, stage.seconds));
}

int text_stream_beside(std::initializer_list<std::string> paths) {
  return std::ranges::contains(paths, "-") ? STDERR_FILENO : STDOUT_FILENO;
}

void print_problem(const std::string& message) {
  print_line(STDERR_FILENO, "texrender: " + message);
}

}  // namespace texrender
