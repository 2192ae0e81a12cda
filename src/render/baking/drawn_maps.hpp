#pragma once

#include "bake/maps.hpp"
#include "render/passes/pass_inputs.hpp"

namespace texrender {

/// The maps of the group's materials, by drawing its meshes into their own uvs.
MapImages draw_maps(const PassInputs& inputs, const BakeGroup& group);

}  // namespace texrender
