#pragma once

#include "job/convert.hpp"
#include "texels/engine_texture.hpp"

// 2D textures for engines, as `convert` and `bake` write them.
namespace texrender {

/// What `--blocks` names, if anything. "auto" goes by what the image holds.
std::optional<BlockFormat> blocks_named(const std::string& name, const Image& image, Content content);

/// Returns the file written.
std::string convert_to_texture(Job& job, const Conversion& conversion);

}  // namespace texrender
