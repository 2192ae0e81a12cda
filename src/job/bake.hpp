#pragma once

#include <string>

namespace texrender {

struct BakeRequest;
struct Scene;

struct BakeOptions {
  std::string folder;
  int size = 1024;
  std::string material;
  std::string object;
};

/// Which objects the options mean. For a material, the scene's objects give way to a square of it.
BakeRequest choose_what_to_bake(Scene& scene, const BakeOptions& options);

}  // namespace texrender
