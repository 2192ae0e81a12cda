#pragma once

#include <span>

#include "render/raster/culling.hpp"

// A software driver spends long on each triangle, though in a dense mesh most fall between the samples.
namespace texrender {

/// Whether the range has so many triangles for its samples that it pays to look at each.
bool is_dense(const IndexRange& range, std::size_t samples_per_pixel);

/// The range's indices, less the triangles that surely cover no sample. `samples` are offsets from a pixel's
/// centre.
std::vector<std::uint32_t> triangles_on_samples(const Geometry& geometry, const IndexRange& range,
                                                const dmat4& clip_from_mesh, ivec2 viewport,
                                                std::span<const vec2> samples);

}  // namespace texrender
