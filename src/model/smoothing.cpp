#include <meshoptimizer.h>

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <numeric>
#include <utility>

#include "base/parallel.hpp"
#include "model/mesh_import.hpp"

namespace texrender::models {
namespace {

using Indices = std::vector<std::uint32_t>;

/// Values numbered so that equal ones share a number.
struct Classes {
  Classes(const std::vector<meshopt_Stream>& streams, std::size_t count) : of(count) {
    Indices all((count + 2) / 3 * 3);  // meshoptimizer insists on whole triangles.
    std::iota(all.data(), all.data() + count, 0);
    first.resize(
        meshopt_generateVertexRemapMulti(of.data(), all.data(), all.size(), count, streams.data(), streams.size()));
    for (std::size_t i = count; i-- > 0;) first[of[i]] = i;
  }

  Indices of;     ///< The number of each value.
  Indices first;  ///< Where each number first occurs.
};

template <class Value>
meshopt_Stream stream_of(const Value* values) {
  return {values, sizeof(Value), sizeof(Value)};
}

template <class Value>
std::vector<Value> picked(const std::vector<Value>& values, const Indices& places) {
  std::vector<Value> result(places.size());
  for (std::size_t i = 0; i < places.size(); ++i) result[i] = values[places[i]];
  return result;
}

void weld(Mesh& mesh) {
  std::vector<meshopt_Stream> streams;
  for_each_attribute([&](auto attribute) {
    if (!(mesh.*attribute).empty()) streams.push_back(stream_of((mesh.*attribute).data()));
  });
  const Classes vertices(streams, mesh.positions.size());
  select_vertices(mesh, vertices.first);
  for (std::uint32_t& index : mesh.indices) index = vertices.of[index];
}

/// The corners of all the meshes' triangles, grouped by the point that they are at.
struct Fans {
  explicit Fans(const std::vector<Mesh*>& meshes) {
    std::vector<vec3> positions;
    for (const Mesh* mesh : meshes) {
      for (const std::uint32_t index : mesh->indices) points.push_back(positions.size() + index);
      positions.insert(positions.end(), mesh->positions.begin(), mesh->positions.end());
    }
    const Classes places({stream_of(positions.data())}, positions.size());
    locations = picked(positions, places.first);
    starts.resize(locations.size() + 1);
    for (std::uint32_t& point : points) ++starts[point = places.of[point]];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    corners.resize(points.size());
    for (std::size_t corner = points.size(); corner-- > 0;) corners[--starts[points[corner]]] = corner;
  }

  std::vector<vec3> locations;  ///< By point.
  Indices points;               ///< By corner.
  Indices starts;               ///< Where each point's corners begin in `corners`.
  Indices corners;
};

/// A triangle as one of its corners sees it.
struct Wedge {
  dvec3 normal;   ///< Zero if it has no area.
  double weight;  ///< Its area, so that a large flat face stays flat beside a fillet, times the corner's angle.
};

Wedge wedge_at(const Fans& fans, std::uint32_t corner) {
  const auto location = [&](int step) {
    return dvec3(fans.locations[fans.points[corner / 3 * 3 + (corner + step) % 3]]);
  };
  const dvec3 next = location(1) - location(0);
  const dvec3 previous = location(2) - location(0);
  const dvec3 normal = glm::cross(next, previous);
  const double area = glm::length(normal);
  return area > 0 ? Wedge{normal / area, area * std::atan2(area, glm::dot(next, previous))} : Wedge{dvec3(0), 0};
}

vec3 smoothed(const Wedge& own, const std::vector<Wedge>& fan, double least_cosine) {
  // A sample stands for a very large fan, which keeps the time linear.
  const std::size_t step = fan.size() / 128 + 1;
  dvec3 sum(0);
  for (std::size_t i = 0; i < fan.size(); i += step) {
    if (own.weight == 0 || glm::dot(own.normal, fan[i].normal) >= least_cosine)
      sum += fan[i].normal * fan[i].weight;
  }
  if (glm::length(sum) > 0) return vec3(glm::normalize(sum)) + 0.0F;
  return own.weight > 0 ? vec3(own.normal) : vec3(0, 0, 1);
}

std::vector<vec3> corner_normals(const Fans& fans, double crease_degrees) {
  // A little over, so that rounding does not decide for faces that meet at just that angle.
  const double least_cosine = std::cos((crease_degrees + 0.5) * pi / 180);
  std::vector<vec3> normals(fans.points.size());
  parallel_ranges(static_cast<int>(fans.locations.size()), 8192, [&](int begin, int end) {
    std::vector<Wedge> fan;
    for (int point = begin; point < end; ++point) {
      const std::span corners(fans.corners.data() + fans.starts[point],
                              fans.corners.data() + fans.starts[point + 1]);
      fan.clear();
      for (const std::uint32_t corner : corners) fan.push_back(wedge_at(fans, corner));
      for (std::size_t i = 0; i < fan.size(); ++i) normals[corners[i]] = smoothed(fan[i], fan, least_cosine);
    }
  });
  return normals;
}

/// Gives the mesh the normals of its corners. A vertex on a crease becomes one for each side.
void split_at_creases(Mesh& mesh, const vec3* normals) {
  constexpr std::uint32_t none = UINT32_MAX;
  constexpr int longest_search = 16;  // Beyond it a vertex is repeated, which keeps the time linear.
  Indices latest_copy(mesh.positions.size(), none);
  Indices earlier_copy;
  Indices originals;
  std::vector<vec3> copied_normals;
  for (std::uint32_t& index : mesh.indices) {
    const vec3 normal = *normals++;
    std::uint32_t copy = latest_copy[index];
    for (int tries = 1; copy != none && copied_normals[copy] != normal; ++tries)
      copy = tries < longest_search ? earlier_copy[copy] : none;
    if (copy == none) {
      copy = originals.size();
      earlier_copy.push_back(std::exchange(latest_copy[index], copy));
      originals.push_back(index);
      copied_normals.push_back(normal);
    }
    index = copy;
  }
  select_vertices(mesh, originals);
  mesh.normals = std::move(copied_normals);
}

}  // namespace

void select_vertices(Mesh& mesh, const std::vector<std::uint32_t>& old_numbers) {
  for_each_attribute([&](auto attribute) {
    if (!(mesh.*attribute).empty()) mesh.*attribute = picked(mesh.*attribute, old_numbers);
  });
}

void weld_and_smooth(std::vector<ImportedMesh>& meshes, double crease_degrees) {
  std::vector<Mesh*> unfinished;
  for (ImportedMesh& imported : meshes) {
    Mesh& mesh = imported.mesh;
    // Some exporters write zeros for normals that they do not have.
    if (std::find(mesh.normals.begin(), mesh.normals.end(), vec3(0)) != mesh.normals.end()) mesh.normals.clear();
    weld(mesh);
    if (mesh.primitive == Primitive::Triangles && mesh.normals.empty()) unfinished.push_back(&mesh);
  }
  if (unfinished.empty()) return;
  const std::vector<vec3> all_normals = corner_normals(Fans(unfinished), crease_degrees);
  const vec3* normals = all_normals.data();
  for (Mesh* mesh : unfinished) {
    split_at_creases(*mesh, normals);
    normals += mesh->indices.size();
  }
}

}  // namespace texrender::models
