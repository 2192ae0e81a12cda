#include "trace/embree.hpp"

#include "base/error.hpp"
#include "base/library.hpp"
#include "base/parallel.hpp"

namespace texrender {
namespace {

Embree open_embree() {
  const Library library(fmt::format("libembree{0}.so.{0}", RTC_VERSION_MAJOR), "tracing needs Embree",
                        "Install it: apt install libembree-dev");
  Embree embree{};
#define TEXRENDER_FIND(name) embree.name = library.find<decltype(embree.name)>(#name);
  TEXRENDER_EMBREE_FUNCTIONS(TEXRENDER_FIND)
#undef TEXRENDER_FIND
  embree.device = embree.rtcNewDevice(fmt::format("threads={}", thread_limit()).c_str());
  if (embree.device == nullptr) throw machine_error("Embree cannot run on this processor");
  return embree;
}

}  // namespace

const Embree& Embree::get() {
  static const Embree embree = open_embree();
  return embree;
}

Embree::Scene Embree::new_scene() const {
  Scene scene(rtcNewScene(device), rtcReleaseScene);
  rtcSetSceneFlags(scene.get(), RTC_SCENE_FLAG_ROBUST);  // No ray slips between two triangles.
  return scene;
}

void Embree::attach(const Scene& scene, RTCGeometry geometry, unsigned id) const {
  rtcCommitGeometry(geometry);
  rtcAttachGeometryByID(scene.get(), geometry, id);
  rtcReleaseGeometry(geometry);
}

void Embree::commit(const Scene& scene) const {
  rtcCommitScene(scene.get());
  const RTCError error = rtcGetDeviceError(device);
  if (error == RTC_ERROR_OUT_OF_MEMORY) throw std::bad_alloc();
  if (error != RTC_ERROR_NONE)
    throw machine_error("Embree refused the objects with error {}", static_cast<int>(error));
}

#if RTC_VERSION_MAJOR >= 4
void Embree::intersect(const Scene& scene, Context& context, RTCRayHit& ray) const {
  rtcInitRayQueryContext(&context);
  RTCIntersectArguments arguments;
  rtcInitIntersectArguments(&arguments);
  arguments.context = &context;
  rtcIntersect1(scene.get(), &ray, &arguments);
}

bool Embree::is_occluded(const Scene& scene, RTCRay ray) const {
  rtcOccluded1(scene.get(), &ray, nullptr);
  return ray.tfar < 0;
}
#else
void Embree::intersect(const Scene& scene, Context& context, RTCRayHit& ray) const {
  rtcInitIntersectContext(&context);
  rtcIntersect1(scene.get(), &context, &ray);
}

bool Embree::is_occluded(const Scene& scene, RTCRay ray) const {
  Context context;
  rtcInitIntersectContext(&context);
  rtcOccluded1(scene.get(), &context, &ray);
  return ray.tfar < 0;
}
#endif

}  // namespace texrender
