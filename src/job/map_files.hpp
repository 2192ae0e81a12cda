#pragma once

#include "base/file_reader.hpp"
#include "base/warnings.hpp"
#include "image/encode.hpp"
#include "render/baker.hpp"

namespace texrender {

/// Writes the maps, and removes any others that an earlier bake left in the folder, since they would pass for
/// these. Returns the paths.
std::vector<std::string> write_maps(const BakedMaps& maps, const std::string& folder, EncodeOptions options,
                                    const FileReader& inputs, Warnings& warnings);

}  // namespace texrender
