#pragma once

#include <map>
#include <variant>

#include "environment/environment_map.hpp"
#include "plan/cascades.hpp"
#include "plan/frame_plan.hpp"
#include "plan/probes.hpp"
#include "render/shadow_store.hpp"

// What each kind of pass writes.
namespace texrender {

struct PlacedCamera {
  SequenceFit fit;
  View view;
  Viewer viewer;
  RenderSpace space;
  Stage stage;
  std::vector<Instance> drawn;  ///< The stage's instances again, with vast triangles cut up near the camera.
  ProbeSizes probe_sizes;
};

struct Ground {
  Instance placed;
  Instance drawn;
};

struct FittedShadows {
  std::vector<LampShadows> lamps;
  StoredShadows stored;
};

struct CascadeShadows {
  Viewer viewer;
  std::vector<Cascades> lamps;
  bool is_indoors = false;
  StoredShadows stored;
};

struct DrawnPicture {
  Image image;
  std::map<std::pair<std::array<int, 4>, std::string>, TexelsPtr>
      texels;  ///< Made from it so far, by region and use.
};

using Product =
    std::variant<EnvironmentMapPtr, Stage, PlacedCamera, Ground, FittedShadows, CascadeShadows, DrawnPicture>;
using Products = std::map<Resource, Product>;

}  // namespace texrender
