#include "trace/accelerator.hpp"

#include <algorithm>
#include <array>
#include <glm/common.hpp>
#include <span>

#include "trace/embree.hpp"

namespace texrender {

class MeshBvh {
public:
  Embree::Scene scene = Embree::get().new_scene();
};

struct Accelerator::Scenes {
  const Embree& embree = Embree::get();
  Embree::Scene all{nullptr, nullptr};
  Embree::Scene full{nullptr, nullptr};  ///< Null if every instance has a full shadow; `all` then serves.
  Embree::Scene partial{nullptr, nullptr};
};

namespace {

/// The distance up to which surfaces count as coinciding with one at `distance`.
float coinciding_until(const Ray& ray, float distance) {
  if (distance <= ray.passed_until) return ray.passed_until;
  const vec3 size = glm::abs(ray.origin);
  return distance + 1.5e-5F * (distance + std::max({size.x, size.y, size.z}));
}

/// Gathers the nearest hit with all that coincide with it, whatever the order in which Embree finds them.
struct Query {
  Embree::Context context;  ///< Must come first: the filter casts Embree's context back to the Query.
  const Ray* ray;
  const BvhInstance* instances;
  float nearest = HUGE_VALF;
  float until = HUGE_VALF;
  int count = 0;
  struct Found {
    std::uint64_t rank;
    float distance, u, v;
    bool is_front;
  };
  std::array<Found, 8> found;

  void add(const Found& hit) {
    if (hit.distance < nearest) {
      nearest = hit.distance;
      until = std::min(coinciding_until(*ray, nearest), ray->to);
      count = static_cast<int>(std::remove_if(found.begin(), found.begin() + count,
                                              [&](const Found& each) { return each.distance > until; }) -
                               found.begin());
    }
    Found& place =
        count < std::ssize(found) ? found[count++] = {} : *std::ranges::min_element(found, {}, &Found::rank);
    if (hit.rank >= place.rank) place = hit;
  }
};

constexpr std::uint64_t faces_ray = std::uint64_t{1} << 63;

std::uint32_t object_of(std::uint64_t rank) {
  return (rank & ~faces_ray) >> 32;
}

void gather_hit(const RTCFilterFunctionNArguments* arguments) {
  Query& query = *reinterpret_cast<Query*>(const_cast<Embree::Context*>(arguments->context));
  RTCRay& ray = *reinterpret_cast<RTCRay*>(arguments->ray);
  const RTCHit& hit = *reinterpret_cast<const RTCHit*>(arguments->hit);
  const BvhInstance& instance = query.instances[hit.instID[0]];
  const bool is_front = hit.Ng_x * ray.dir_x + hit.Ng_y * ray.dir_y + hit.Ng_z * ray.dir_z < 0;
  const std::uint64_t rank =
      (is_front || !instance.is_wall ? faces_ray : 0) | std::uint64_t{hit.instID[0]} << 32 | hit.primID;
  const bool is_hidden =
      ((is_front ? instance.front_hidden_from : instance.back_hidden_from) & query.ray->kind) != 0;
  if (is_hidden || ray.tfar > query.until ||
      (ray.tfar <= query.ray->passed_until && rank >= query.ray->passed_rank)) {
    arguments->valid[0] = 0;
    return;
  }
  query.add({rank, ray.tfar, hit.u, hit.v, is_front});
  ray.tfar = query.until;
}

RTCRay embree_ray(const Ray& ray) {
  const auto [o, d] = std::pair(ray.origin, ray.direction);
  return {o.x, o.y, o.z, ray.from, d.x, d.y, d.z, 0, ray.to, ~0U, 0, 0};
}

std::optional<Hit> first_hit_in(const Embree& embree, const Embree::Scene& scene,
                                const std::vector<BvhInstance>& instances, const Ray& ray) {
  Query query;
  query.ray = &ray;
  query.instances = instances.data();
  RTCRayHit traced;
  traced.ray = embree_ray(ray);
  traced.hit.geomID = RTC_INVALID_GEOMETRY_ID;
  embree.intersect(scene, query.context, traced);
  if (query.count == 0) return std::nullopt;

  const std::span found(query.found.data(), query.count);
  const Query::Found& first = *std::ranges::max_element(found, {}, &Query::Found::rank);
  Hit hit{object_of(first.rank), static_cast<std::uint32_t>(first.rank),
          {first.u, first.v},    first.distance,
          first.is_front,        first.rank,
          vec2(query.nearest)};
  for (const Query::Found& other : found) {
    hit.coincident.y = std::max(hit.coincident.y, other.distance);
    if (other.rank < faces_ray && object_of(other.rank) != hit.object)
      hit.coincident_back = std::max(hit.coincident_back, static_cast<int>(object_of(other.rank)));
  }
  return hit;
}

}  // namespace

void pass(Ray& ray, const Hit& hit) {
  ray.passed_until = coinciding_until(ray, hit.coincident.x);
  ray.passed_rank = hit.rank;
  ray.from = hit.coincident.x * (1 - 1e-6F);
}

MeshBvhPtr build_bvh(const MeshPtr& mesh, const vec3& origin) {
  const Embree& embree = Embree::get();
  auto bvh = std::make_shared<MeshBvh>();
  RTCGeometry geometry = embree.rtcNewGeometry(embree.device, RTC_GEOMETRY_TYPE_TRIANGLE);
  void* positions = embree.rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_VERTEX, 0, RTC_FORMAT_FLOAT3,
                                                   sizeof(vec3), mesh->positions.size());
  void* indices = embree.rtcSetNewGeometryBuffer(geometry, RTC_BUFFER_TYPE_INDEX, 0, RTC_FORMAT_UINT3,
                                                 3 * sizeof(std::uint32_t), mesh->indices.size() / 3);
  if (positions != nullptr && indices != nullptr) {
    std::ranges::transform(mesh->positions, static_cast<vec3*>(positions),
                           [&](const vec3& position) { return position - origin; });
    std::ranges::copy(mesh->indices, static_cast<std::uint32_t*>(indices));
  }
  embree.rtcSetGeometryIntersectFilterFunction(geometry, gather_hit);
  embree.attach(bvh->scene, geometry, 0);
  embree.commit(bvh->scene);
  return bvh;
}

Accelerator::Accelerator(std::vector<BvhInstance> instances)
    : instances_(std::move(instances)), scenes_(std::make_unique<Scenes>()) {
  using Shadow = BvhInstance::Shadow;
  const Embree& embree = scenes_->embree;
  const auto scene_of = [&](std::optional<Shadow> shadow) {
    Embree::Scene scene = embree.new_scene();
    for (std::size_t i = 0; i < instances_.size(); ++i) {
      if (shadow && instances_[i].shadow != shadow) continue;
      RTCGeometry geometry = embree.rtcNewGeometry(embree.device, RTC_GEOMETRY_TYPE_INSTANCE);
      embree.rtcSetGeometryInstancedScene(geometry, instances_[i].bvh->scene.get());
      embree.rtcSetGeometryTransform(geometry, 0, RTC_FORMAT_FLOAT3X4_COLUMN_MAJOR, &instances_[i].transform);
      embree.attach(scene, geometry, i);
    }
    embree.commit(scene);
    return scene;
  };
  const auto count_of = [&](Shadow shadow) { return std::ranges::count(instances_, shadow, &BvhInstance::shadow); };
  scenes_->all = scene_of(std::nullopt);
  if (count_of(Shadow::Full) < std::ssize(instances_)) scenes_->full = scene_of(Shadow::Full);
  if (count_of(Shadow::Partial) > 0) scenes_->partial = scene_of(Shadow::Partial);
}

Accelerator::~Accelerator() = default;

std::optional<Hit> Accelerator::first_hit(const Ray& ray) const {
  return first_hit_in(scenes_->embree, scenes_->all, instances_, ray);
}

bool Accelerator::is_blocked(const Ray& ray) const {
  return scenes_->embree.is_occluded(scenes_->full ? scenes_->full : scenes_->all, embree_ray(ray));
}

bool Accelerator::has_partial_shadows() const {
  return scenes_->partial != nullptr;
}

std::optional<Hit> Accelerator::first_partial_hit(const Ray& ray) const {
  return scenes_->partial ? first_hit_in(scenes_->embree, scenes_->partial, instances_, ray) : std::nullopt;
}

}  // namespace texrender
