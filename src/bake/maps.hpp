#pragma once

#include "bake/texel_surface.hpp"

// The maps that come from the surface behind each texel. All are RGB floats, padded, and named as their files are.
namespace texrender {

using MapImages = std::map<std::string, Image>;

/// A slot of a material that a map can hold.
struct BakedSlot {
  enum Kind { Number, Color, Normal, Direction };

  const char* name;
  std::size_t first_float;  ///< In MaterialValues.
  Kind kind;

  vec3 value_in(const MaterialValues& values) const;
};

/// The first eight are those of MapKind.
std::span<const BakedSlot> baked_slots();
/// Whether the slot's value changes within any of these objects, or between them.
bool varies(const BakedSlot& slot, const std::vector<const TracedObject*>& objects);

/// `offsets` are those of a texel's samples. Beside the slots, "world_normal" may be asked for.
MapImages material_maps(const TexelSurface& surface, const std::set<std::string>& names,
                        const std::vector<vec2>& offsets);

Image curvature_map(const TexelSurface& surface);
Image position_map(const TexelSurface& surface);
Image id_map(const TexelSurface& surface);

/// The maps of occlusion, light, thickness and bent normals, as far as the request asks for them.
MapImages traced_maps(const TexelSurface& surface, const TracedScene& scene, MaterialEvaluator& materials,
                      const std::function<void(double)>& progress);

}  // namespace texrender
