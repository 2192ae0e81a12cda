#pragma once

#include <cstdint>

/// Input past these is refused before anything is allocated for it.
namespace texrender::limits {

constexpr std::uint64_t scene_bytes = 64ULL << 20;
constexpr std::uint64_t request_bytes = scene_bytes;
constexpr int json_nesting = 100;
constexpr int objects = 100'000;
constexpr int output_side = 32'768;
constexpr int map_side = 16'384;
constexpr int image_side = 32'768;
constexpr std::int64_t image_pixels = 600'000'000;
constexpr std::int64_t triangles = 50'000'000;
constexpr int frames = 100'000;
constexpr int cells = 10'000;
constexpr std::int64_t sheet_pixels = 250'000'000;
constexpr int jobs = 1'024;
/// Mesa 22's llvmpipe ends all of a shader's loops once they have made this many rounds together.
constexpr int shader_loop_rounds = 65'535;
/// A lamp takes one loop round, and a lamp with shadows takes `lamps_per_shadow`. Cascades may take up to three
/// times that, which only the shader itself can tell.
constexpr int lamps = 65'000;
constexpr int lamps_per_shadow = 38;
constexpr int bounces = 8;
constexpr int traced_samples = 65'536;
constexpr int traced_bounces = 256;
/// Each planar mirror counts as one view, and as one more for each other mirror or probe that can show it.
constexpr std::size_t mirror_views = 1'000;
constexpr int buffers = 8;
constexpr int buffer_side = 8'192;
/// The pixels that one shader's buffers may draw, over all the frames up to a picture's.
constexpr std::int64_t buffer_pixels = 20'000'000'000;
constexpr int scene_nesting = 8;
/// Textures in one tree, counting a named texture each time that it is used.
constexpr int texture_nodes = 1'000;

}  // namespace texrender::limits
