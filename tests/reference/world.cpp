#include "reference/world.hpp"

#if __has_include(<embree4/rtcore.h>)
#include <embree4/rtcore.h>
#else
#include <embree3/rtcore.h>
#endif

#include <algorithm>
#include <glm/gtc/matrix_transform.hpp>
#include <stdexcept>

#include "reference/shapes.hpp"

namespace texrender::reference {
namespace {

#if RTC_VERSION_MAJOR >= 4
using EmbreeContext = RTCRayQueryContext;

void traverse(RTCScene scene, EmbreeContext& context, RTCRayHit& ray) {
  rtcInitRayQueryContext(&context);
  RTCIntersectArguments arguments;
  rtcInitIntersectArguments(&arguments);
  arguments.context = &context;
  rtcIntersect1(scene, &ray, &arguments);
}
#else
using EmbreeContext = RTCIntersectContext;

void traverse(RTCScene scene, EmbreeContext& context, RTCRayHit& ray) {
  rtcInitIntersectContext(&context);
  rtcIntersect1(scene, &context, &ray);
}
#endif

RTCDevice embree_device() {
  static const RTCDevice device = rtcNewDevice("threads=1");
  if (!device) throw std::runtime_error("Embree did not start");
  return device;
}

/// A body as a transform of its unit shape.
struct PlacedBody {
  Body body;
  dmat3 to_unit;  ///< From offsets to `center`.
  dvec3 center;
  dvec3 reach;  ///< Half of its bounding box.
};

/// Embree hands the context back to the callback, and so the rest with it.
struct Query {
  EmbreeContext context;
  const Ray* ray;
  std::vector<Crossing>* crossings;
};

dmat4 to_parent(const Object& object) {
  dmat4 matrix = glm::translate(dmat4(1), object.position);
  for (const int axis : {2, 1, 0})
    matrix = glm::rotate(matrix, glm::radians(object.rotation[axis]), dmat3(1)[axis]);
  return glm::scale(matrix, object.scale);
}

PlacedBody placed(const Body& body, const dmat4& object_to_world) {
  const dmat4 to_world =
      glm::scale(glm::translate(object_to_world, body.mesh_center.value_or(dvec3(0))), body.size);
  dvec3 reach(0);
  for (int axis = 0; axis < (body.shape == Shape::Pane ? 2 : 3); ++axis)
    reach += glm::abs(dvec3(to_world[axis])) / 2.0;
  return {body, glm::inverse(dmat3(to_world)), dvec3(to_world[3]), reach};
}

void place_all(const std::vector<Object>& objects, const dmat4& parent_to_world, std::vector<PlacedBody>& bodies) {
  for (const Object& object : objects) {
    const dmat4 to_world = parent_to_world * to_parent(object);
    if (object.body) bodies.push_back(placed(*object.body, to_world));
    place_all(object.children, to_world, bodies);
  }
}

/// Embree's rays are floats, which must not miss the box of a body that the exact ray hits.
void pad_bounds(std::vector<PlacedBody>& bodies, dvec3 eye) {
  double extent = glm::length(eye);
  for (const PlacedBody& body : bodies) extent = std::max(extent, glm::length(glm::abs(body.center) + body.reach));
  for (PlacedBody& body : bodies) body.reach += 2e-6 * extent;
}

void report_bounds(const RTCBoundsFunctionArguments* arguments) {
  const PlacedBody& body = static_cast<const PlacedBody*>(arguments->geometryUserPtr)[arguments->primID];
  const glm::vec3 low(body.center - body.reach);
  const glm::vec3 high(body.center + body.reach);
  *arguments->bounds_o = {low.x, low.y, low.z, 0, high.x, high.y, high.z, 0};
}

/// Reports no hit to Embree, which therefore goes on to every body along the ray.
void collect_crossings(const RTCIntersectFunctionNArguments* arguments) {
  constexpr int faces_per_body = 8;
  const int index = static_cast<int>(arguments->primID);
  const PlacedBody& body = static_cast<const PlacedBody*>(arguments->geometryUserPtr)[index];
  const Query& query = *reinterpret_cast<const Query*>(arguments->context);
  const dmat3& to_unit = body.to_unit;
  const Ray local{to_unit * (query.ray->origin - body.center), to_unit * query.ray->direction};
  for (const ShapeHit& hit : intersect(body.body.shape, local)) {
    if (hit.distance <= 0 || hit.distance >= query.ray->length) continue;
    query.crossings->push_back({hit.distance, index * faces_per_body + hit.face,
                                glm::normalize(glm::transpose(to_unit) * hit.normal), &body.body.material,
                                is_hole(body.body, hit.face, local.at(hit.distance))});
  }
}

}  // namespace

struct World::State {
  std::vector<PlacedBody> bodies;
  RTCScene scene = rtcNewScene(embree_device());
};

World::World(const Scene& scene) : state_(std::make_unique<State>()) {
  place_all(scene.objects, dmat4(1), state_->bodies);
  pad_bounds(state_->bodies, scene.camera.position);

  RTCGeometry geometry = rtcNewGeometry(embree_device(), RTC_GEOMETRY_TYPE_USER);
  rtcSetGeometryUserPrimitiveCount(geometry, state_->bodies.size());
  rtcSetGeometryUserData(geometry, state_->bodies.data());
  rtcSetGeometryBoundsFunction(geometry, report_bounds, nullptr);
  rtcSetGeometryIntersectFunction(geometry, collect_crossings);
  rtcCommitGeometry(geometry);
  rtcAttachGeometry(state_->scene, geometry);
  rtcReleaseGeometry(geometry);
  rtcSetSceneFlags(state_->scene, RTC_SCENE_FLAG_ROBUST);
  rtcCommitScene(state_->scene);
  if (rtcGetDeviceError(embree_device()) != RTC_ERROR_NONE) throw std::runtime_error("Embree refused the scene");
}

World::~World() {
  rtcReleaseScene(state_->scene);
}

void World::cross(const Ray& ray, std::vector<Crossing>& crossings) const {
  const glm::vec3 origin(ray.origin);
  const glm::vec3 direction(ray.direction);
  RTCRayHit rounded{};
  rounded.ray = {.org_x = origin.x,
                 .org_y = origin.y,
                 .org_z = origin.z,
                 .dir_x = direction.x,
                 .dir_y = direction.y,
                 .dir_z = direction.z,
                 .tfar = static_cast<float>(ray.length),
                 .mask = ~0U};
  rounded.hit.geomID = RTC_INVALID_GEOMETRY_ID;
  crossings.clear();
  Query query{{}, &ray, &crossings};
  traverse(state_->scene, query.context, rounded);
}

}  // namespace texrender::reference
