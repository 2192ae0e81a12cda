#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

// DejaVu Sans, which is part of the program, so that text has the same pixels on every machine. The machine's fonts
// give only the letters that it lacks. Sizes are of the em, in pixels.
namespace texrender {

int text_width(std::string_view text, int size);

/// The text, with an ellipsis for as much of its middle as does not fit.
std::string fitted_text(const std::string& text, int size, int width);

/// Each text as `fitted_text` gives it, except that those which would then look alike keep what tells them apart.
std::map<std::string, std::string> fitted_apart(const std::vector<std::string>& texts, int size, int width);

/// Empty if the text can be drawn as it should be.
std::string warning_about_text(std::string_view text);

/// Calls `ink` with the coverage of each pixel that the text touches, from the left end of its baseline, with y
/// down.
void trace_text(std::string_view text, int size, const std::function<void(int x, int y, float coverage)>& ink);

}  // namespace texrender
