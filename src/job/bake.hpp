#pragma once

#include "job/job.hpp"

namespace texrender {

struct BakeOptions {
  std::string folder;
  int size = 1024;
  std::string material;
  std::string object;
};

/// Writes the maps of a material of the job's first shot.
void bake(Job& job, const BakeOptions& options);

}  // namespace texrender
