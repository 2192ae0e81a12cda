#pragma once

#include <map>
#include <variant>

#include "environment/environment_map.hpp"
#include "plan/cascades.hpp"
#include "plan/frame_plan.hpp"
#include "plan/probes.hpp"
#include "render/shadow_store.hpp"
#include "scene/shot_record.hpp"
#include "shading/view_texture.hpp"

// What each kind of pass writes.
namespace texrender {

/// Where floats are exact enough: a space around the eye, and the instances with vast triangles cut up near it.
struct Standpoint {
  View view;
  RenderSpace space;
  std::vector<Instance> instances;
};

struct PlacedCamera {
  SequenceFit fit;
  View view;
  Viewpoint viewpoint;
  Viewer viewer;
  Stage stage;
  std::shared_ptr<const Standpoint> own;
  /// For what does not turn with a turntable, so that it is the same in every frame, and drawn once.
  std::shared_ptr<const Standpoint> steady;
  ProbeSizes probe_sizes;
};

struct Ground {
  Instance placed;
  std::map<const Standpoint*, Instance> drawn;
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

/// For each of Standpoint::instances that is glass, and in view.
using GlassPictures = std::map<const Instance*, std::shared_ptr<const BehindGlass>>;

struct DrawnPicture {
  Image image;
  CameraRecord camera;
  std::map<std::pair<std::array<int, 4>, std::string>, TexelsPtr>
      texels;  ///< Made from it so far, by region and use.
};

using Product = std::variant<EnvironmentMapPtr, Stage, PlacedCamera, Ground, FittedShadows, CascadeShadows,
                             GlassPictures, std::optional<MirrorImage>, DrawnPicture>;
using Products = std::map<Resource, Product>;

}  // namespace texrender
