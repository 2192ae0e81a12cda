#pragma once

#include <string>

#include "base/file_reader.hpp"

// Model formats that we do not read ourselves.
namespace texrender {

/// FBX, COLLADA and 3DS, which the assimp program converts on the way in.
bool is_converted_model(const std::string& path);
Bytes converted_to_glb(const std::string& path, FileReader& files);

/// Any other format that is known by its extension.
bool is_foreign_model(const std::string& path);
/// Refuses a model in a foreign format, and says how to convert them.
void refuse_foreign_model(const std::string& path);

}  // namespace texrender
