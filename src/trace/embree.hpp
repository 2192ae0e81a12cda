#pragma once

#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <memory>

// Embree 3 or 4, opened at run time so that a raster picture does not wait for it to load.
namespace texrender {

// clang-format off
#define TEXRENDER_EMBREE_FUNCTIONS(EACH) \
  EACH(rtcNewDevice) EACH(rtcGetDeviceError) EACH(rtcNewScene) \
  EACH(rtcSetSceneFlags) EACH(rtcCommitScene) EACH(rtcReleaseScene) \
  EACH(rtcNewGeometry) EACH(rtcSetNewGeometryBuffer) EACH(rtcSetGeometryIntersectFilterFunction) \
  EACH(rtcSetGeometryInstancedScene) EACH(rtcSetGeometryTransform) EACH(rtcCommitGeometry) \
  EACH(rtcAttachGeometryByID) EACH(rtcReleaseGeometry) EACH(rtcIntersect1) \
  EACH(rtcOccluded1)
// clang-format on

struct Embree {
#define TEXRENDER_DECLARE(name) decltype(&::name) name;  // NOLINT(bugprone-macro-parentheses)
  TEXRENDER_EMBREE_FUNCTIONS(TEXRENDER_DECLARE)
#undef TEXRENDER_DECLARE
  RTCDevice device;

  using Scene = std::unique_ptr<RTCSceneTy, decltype(&::rtcReleaseScene)>;
#if RTC_VERSION_MAJOR >= 4
  using Context = RTCRayQueryContext;
#else
  using Context = RTCIntersectContext;
#endif

  /// Throws if the library is not installed.
  static const Embree& get();

  Scene new_scene() const;
  /// Commits the geometry, and leaves it to the scene.
  void attach(const Scene& scene, RTCGeometry geometry, unsigned id) const;
  void commit(const Scene& scene) const;
  /// The filter of each geometry gets the `context` back.
  void intersect(const Scene& scene, Context& context, RTCRayHit& ray) const;
  bool is_occluded(const Scene& scene, RTCRay ray) const;
};

}  // namespace texrender
