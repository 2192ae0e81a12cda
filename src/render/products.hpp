#pragma once

#include <map>
#include <variant>

#include "environment/environment_map.hpp"
#include "plan/cascades.hpp"
#include "plan/frame_plan.hpp"
#include "plan/probes.hpp"
#include "render/shadow_store.hpp"
#include "shading/view_texture.hpp"

// What each kind of pass writes.
namespace texrender {

struct PlacedCamera {
  SequenceFit fit;
  View view;
  Viewpoint viewpoint;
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

/// For each of PlacedCamera::drawn that is glass, and in view.
using GlassPictures = std::map<const Instance*, std::shared_ptr<const BehindGlass>>;

struct DrawnPicture {
  Image image;
  std::map<std::pair<std::array<int, 4>, std::string>, TexelsPtr>
      texels;  ///< Made from it so far, by region and use.
};

using Product = std::variant<EnvironmentMapPtr, Stage, PlacedCamera, Ground, FittedShadows, CascadeShadows,
                             GlassPictures, std::optional<MirrorImage>, DrawnPicture>;
using Products = std::map<Resource, Product>;

}  // namespace texrender
