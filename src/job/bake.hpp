#pragma once

#include "bake/request.hpp"
#include "job/job.hpp"

namespace texrender {

struct BakeOptions {
  std::string output;  ///< A folder, or a .glb.
  std::string material;
  std::string object;
  std::string from;
  std::string format;  ///< By default png, or ktx2 with blocks.
  std::string blocks;
  bool packs_orm = false;
  bool has_green_down = false;
  BakeRequest request;  ///< With all that does not depend on the scene.
};

/// Bakes the job's first shot.
void bake(Job& job, const BakeOptions& options);

}  // namespace texrender
