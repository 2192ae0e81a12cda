#pragma once

#include <string>
#include <vector>

#include "base/stopwatch.hpp"

namespace texrender {

struct PrintOptions {
  bool json = false;
  bool quiet = false;
  bool stats = false;
};

/// On standard output, as it is.
void print_text(std::string_view text);

/// Spells out control codes, since the text may come from a file.
void print_line(int stream, const std::string& text);

/// "texrender: message", on standard error.
void print_problem(const std::string& message);

void print_stages(const std::vector<Stopwatch::Stage>& stages);

/// Where text goes when files are written to `paths`.
int text_stream_beside(std::initializer_list<std::string> paths);

}  // namespace texrender
