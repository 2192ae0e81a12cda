#include "bake/remesh.hpp"

#include <meshoptimizer.h>

#include <glm/geometric.hpp>
#include <glm/matrix.hpp>

#include "bake/charts.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "geometry/geometry.hpp"
#include "geometry/islands.hpp"

namespace texrender {
namespace {

/// The mesh welded by position, with no other attribute.
Mesh bare(const Mesh& mesh) {
  const std::vector<std::uint32_t> numbers = welded(mesh.positions);
  Mesh joined{.indices = renumbered(mesh.indices, numbers),
              .positions = std::vector<vec3>(std::ranges::max(numbers) + 1)};
  for (std::size_t i = 0; i < numbers.size(); ++i) joined.positions[numbers[i]] = mesh.positions[i];
  return joined;
}

}  // namespace

Mesh unwrapped(const Mesh& mesh, const dmat3& stretched, ivec2 map_size, Warnings& warnings) {
  Mesh surface = bare(mesh);
  const dmat3 shape = stretched / (largest_scale(stretched) * (glm::determinant(stretched) < 0 ? -1 : 1));
  for (vec3& position : surface.positions) position = shape * dvec3(position);
  std::vector<Chart> charts = find_charts(surface.positions, surface.indices);
  if (!pack(charts, map_size))
    warnings.add(
        fmt::format("the {} uv islands are too many for the map, and some share texels; give a larger --size",
                    with_commas(std::ssize(charts))));
  std::vector<std::uint32_t> owners(mesh.indices.size());
  for (std::uint32_t chart = 0; chart < charts.size(); ++chart) {
    for (const std::uint32_t triangle : charts[chart].triangles) std::fill_n(&owners[3 * triangle], 3, chart);
  }
  Mesh cut = with_vertices_split(mesh, owners);
  cut.tangents.clear();
  cut.uvs.resize(cut.positions.size());
  for (const Chart& chart : charts) {
    for (std::size_t i = 0; i < chart.corners.size(); ++i)
      cut.uvs[cut.indices[3 * chart.triangles[i / 3] + i % 3]] = chart.points[chart.corners[i]];
  }
  return cut;
}

Mesh simplified(const Mesh& mesh, std::size_t triangles) {
  Mesh fewer = bare(mesh);
  const std::vector<std::uint32_t> all = fewer.indices;
  const float* positions = &fewer.positions[0].x;
  const std::size_t wanted = std::min(3 * triangles, all.size());
  std::size_t count = meshopt_simplify(fewer.indices.data(), all.data(), all.size(), positions,
                                       fewer.positions.size(), sizeof(vec3), wanted, 1, 0, nullptr);
  // meshopt_simplify keeps the topology, which may need more triangles than are allowed.
  if (count > wanted || count == 0)
    count = meshopt_simplifySloppy(fewer.indices.data(), all.data(), all.size(), positions, fewer.positions.size(),
                                   sizeof(vec3), wanted, 1, nullptr);
  if (count == 0 || count > wanted)
    throw input_error("--simplify leaves nothing of the mesh; allow more triangles");
  fewer.indices.resize(count);
  return with_vertices_split(fewer, fewer.indices);
}

Mesh with_normals_by_island(Mesh mesh) {
  const std::vector<std::uint32_t> places = welded(mesh.positions);
  std::vector<dvec3> own(places.size(), dvec3(0));
  std::vector<dvec3> shared = own;
  for (std::size_t i = 0; i < mesh.indices.size(); ++i) {
    const dvec3 area = area_vector(mesh.positions, &mesh.indices[i - i % 3]);
    own[mesh.indices[i]] += area;
    shared[places[mesh.indices[i]]] += area;
  }
  std::vector<bool> is_sharp(places.size());
  for (std::size_t i = 0; i < places.size(); ++i) {
    if (glm::dot(unit_or(own[i], vec3(0)), unit_or(shared[places[i]], vec3(0))) < 0.8F) is_sharp[places[i]] = true;
  }
  mesh.normals.resize(places.size());
  for (std::size_t i = 0; i < places.size(); ++i)
    mesh.normals[i] = unit_or(is_sharp[places[i]] ? own[i] : shared[places[i]], {0, 0, 1});
  return mesh;
}

}  // namespace texrender
