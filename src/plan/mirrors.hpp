#pragma once

#include "loading/stage.hpp"
#include "plan/camera/camera_rig.hpp"

namespace texrender {

/// All the instances with a planar environment that lie in one plane. They share one picture.
struct Mirror {
  HalfSpace plane;        ///< Its normal has unit length.
  double unevenness = 0;  ///< How far from the plane a vertex lies, at most.
  std::vector<std::size_t> instances;
  int bounces = 1;
  bool is_sharp = true;  ///< No roughness or relief moves a reflection.
};

/// Sets each Instance::mirror. Refuses a planar mirror that is not flat, and warns of a probe on a flat object.
/// In a traced picture, only a texture's look-up needs either.
std::vector<Mirror> find_mirrors(Stage& stage, bool is_traced, Warnings& warnings);

/// What the rig sees in the mirror. Lengths much below `unit` are taken for rounding.
CameraRig seen_in(const Mirror& mirror, const CameraRig& rig, const Stage& stage, double unit);

}  // namespace texrender
