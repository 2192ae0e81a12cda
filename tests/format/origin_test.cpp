#include <glm/geometric.hpp>

#include "reading.hpp"

namespace texrender::testing {
namespace {

class ShapeOrigin : public SceneReading {
protected:
  template <class Kind>
  Kind shape(const std::string& members) const {
    return std::get<Kind>(
        read(R"({"objects": [{"shape": {)" + members + "}}]}").objects.at(0).shape.value_or(Cube()));
  }

  Sprites points(const std::string& positions) const {
    return shape<Sprites>(R"("type": "points", "positions": )" + positions);
  }
};

TEST_F(ShapeOrigin, IsTheCentreOnlyBeyondSixteenHalfDiagonals) {
  const Sprites near = points("[77, -4, 0, 83, 4, 0]");
  EXPECT_EQ(near.origin, dvec3(0));
  EXPECT_EQ(near.points->positions, (std::vector<vec3>{{77, -4, 0}, {83, 4, 0}}));
  const Sprites far = points("[78, -4, 0, 84, 4, 0]");
  EXPECT_EQ(far.origin, dvec3(81, 0, 0));
  EXPECT_EQ(far.points->positions, (std::vector<vec3>{{-3, -4, 0}, {3, 4, 0}}));
}

TEST_F(ShapeOrigin, ALonePointIsItsOwn) {
  const Sprites lone = points("[512345.678, 5412346.679, 310]");
  EXPECT_EQ(lone.origin, dvec3(512345.678, 5412346.679, 310));
  EXPECT_EQ(lone.points->positions, std::vector{vec3(0)});
  EXPECT_EQ(points("[0, 0, 0]").origin, dvec3(0));
}

TEST_F(ShapeOrigin, AFarMeshKeepsMillimetresDespiteAStrayVertex) {
  const auto far = shape<InlineMesh>(R"("type": "mesh", "indices": [1, 2, 3], "positions":
    [[0, 0, 0], [5e6, -5e6, 7], [5000000.002, -5e6, 7], [5e6, -4999999.998, 7]])");
  EXPECT_LT(glm::distance(far.origin, dvec3(5000000.001, -4999999.999, 7)), 1e-8);
  EXPECT_LT(glm::distance(far.mesh->positions.at(2), vec3(0.001, -0.001, 0)), 1e-8);
  EXPECT_LT(glm::distance(far.mesh->positions.at(3), vec3(-0.001, 0.001, 0)), 1e-8);
}

}  // namespace
}  // namespace texrender::testing
