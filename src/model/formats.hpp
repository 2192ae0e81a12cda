#pragma once

#include "model/rig.hpp"
#include "model/source.hpp"

// Each takes the file's bytes, so that it can free them as soon as it is done with them.
namespace texrender::models {

void load_gltf(Bytes bytes, Source& source, Rig& rig);
void load_obj(Bytes bytes, Source& source, Rig& rig);
void load_stl(Bytes bytes, Source& source, Rig& rig);
void load_ply(Bytes bytes, Source& source, Rig& rig);

}  // namespace texrender::models
