#pragma once

#include <optional>
#include <string>

#include "base/file_reader.hpp"

// What Khronos' reference compiler does for us.
namespace texrender {

/// The user's code with its macros expanded, as WebGL would for a whole shader. Its only directives are of the form
/// `#line 1 "file"`. `#include` reads from `folder`, and an error names `name` or the included file.
/// `common` is put before the code.
std::string preprocessed(const std::string& code, const std::string& name, const std::string& folder,
                         FileReader& files, const std::string& common = {});

/// The value of a constant expression that names no variable, if it can be an array's length.
std::optional<int> array_length(const std::string& expression);

/// Empty if the text is a valid shader.
std::string glslang_errors(const std::string& shader, bool is_fragment);

}  // namespace texrender
