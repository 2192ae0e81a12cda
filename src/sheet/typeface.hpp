#pragma once

#include <functional>
#include <string>
#include <string_view>

// DejaVu Sans, which is part of the program, so that text has the same pixels on every machine. Sizes are of the
// em, in pixels.
namespace texrender {

int text_width(std::string_view text, int size);

/// The text, with an ellipsis for as much of its middle as does not fit.
std::string fitted_text(const std::string& text, int size, int width);

/// Calls `ink` with the coverage of each pixel that the text touches, from the left end of its baseline, with y
/// down.
void trace_text(std::string_view text, int size, const std::function<void(int x, int y, float coverage)>& ink);

}  // namespace texrender
