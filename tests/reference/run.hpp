#pragma once

#include <cstdint>
#include <string>

#include "reference/grid.hpp"
#include "reference/scene.hpp"

// What the tests share: which scenes to try, the renderer, and the evidence of a failure.
//
//   TEXRENDER_SEED    the first seed
//   TEXRENDER_SCENES  how many scenes to hold against the tracer; each relation takes a fifth as many
//   TEXRENDER_KEEP    a folder for the scenes and pictures of failures
namespace texrender::reference {

std::uint32_t first_seed();
int scene_count();

/// The renderer's picture.
Picture draw(const Scene& scene);

/// These write `name`, with an extension, in the folder of TEXRENDER_KEEP if there is one.
void keep(const std::string& name, const Scene& scene);
void keep(const std::string& name, const Picture& picture);

}  // namespace texrender::reference
