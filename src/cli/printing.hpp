#pragma once

#include <string>
#include <vector>

#include "base/stopwatch.hpp"

namespace texrender {

/// Spells out control codes, since the text may come from a file.
void print_line(int stream, const std::string& text);

/// "texrender: message", on standard error.
void print_problem(const std::string& message);

void print_stages(const std::vector<Stopwatch::Stage>& stages);

/// Where text goes when a file is written to `path`.
int text_stream_beside(const std::string& path);

}  // namespace texrender
