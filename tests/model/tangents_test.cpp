#include <gtest/gtest.h>

#include <glm/geometric.hpp>

#include "geometry/mikktspace.hpp"

namespace texrender {
namespace {

TEST(Tangents, ADoubledFaceDoesNotPartItsNeighbours) {
  // Around the origin: a right angle with u along x; half of one with u along x + y; and the second face's back.
  const Mesh mesh = with_mikktspace({.indices = {0, 1, 2, 0, 2, 3, 0, 3, 2},
                                     .positions = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {-1, 1, 0}},
                                     .normals = std::vector(4, vec3(0, 0, 1)),
                                     .uvs = {{0, 0}, {1, 0}, {0, 1}, {-1, 2}}});
  const vec4 shared(glm::normalize(vec3(2, 0, 0) + glm::normalize(vec3(1, 1, 0))), 1);
  for (const int corner : {0, 3}) EXPECT_LT(glm::distance(mesh.tangents[mesh.indices[corner]], shared), 1e-6);
  EXPECT_EQ(mesh.tangents[mesh.indices[6]].w, -1);
}

}  // namespace
}  // namespace texrender
