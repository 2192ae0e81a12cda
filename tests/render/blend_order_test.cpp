// Which pixels are left to depth peeling. The pictures that come of it are tested in visibility_test.cpp.
#include "render/raster/blend_order.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "geometry/shapes.hpp"

namespace texrender::testing {
namespace {

/// The doubtful pixels of a 64x64 picture of unit squares, seen from (0, 0, 2); -1 if all are to be peeled.
int doubtful_pixels(const std::vector<dmat4>& placements) {
  const auto square =
      std::make_shared<const Geometry>(make_geometry(std::make_shared<const Mesh>(square_mesh()), false));
  const auto shader = std::make_shared<const Shader>(Shader{.coverage = Coverage::Translucent});
  std::vector<Instance> instances;
  instances.reserve(placements.size());
  DrawList list;
  for (const dmat4& placement : placements) {
    instances.push_back({.geometry = square,
                         .world_from_object = placement,
                         .world_bounds = square->bounds.transformed(placement)});
    list.draws.push_back({&instances.back(), true, shader});
  }
  const ProjectiveCamera view{.position = {0, 0, 2}, .half_extent = dvec2(0.4), .size = ivec2(64)};
  const CulledView culled(list, view);
  const SampleGrid grid{{{0, 0}, view.size},
                        culled.picture_from_render,
                        dvec2(-31.5),
                        {culled.coplanar_depth, 1.0 / 1024},
                        std::vector<float>(std::size_t{64} * 64)};
  const std::optional<Doubts> doubts =
      find_doubts(list, grid, sort_triangles(list, view, culled.ranges.translucent), culled.ranges.layered);
  return doubts ? static_cast<int>(std::ranges::count(doubts->pixels, true)) : -1;
}

dmat4 square_at(double z, const dvec3& degrees = dvec3(0), double size = 1) {
  return transform_matrix({0, 0, z}, degrees, dvec3(size));
}

TEST(BlendOrder, IsCertainForAStackWhoseDiagonalsRunThroughTheSamples) {
  std::vector<dmat4> stack(64);
  for (int i = 0; i < 64; ++i) stack[i] = square_at(i * 37 % 64 / 100.0);
  EXPECT_EQ(doubtful_pixels(stack), 0);
}

TEST(BlendOrder, IsCertainAboveAFloorThatReachesBehindTheCamera) {
  EXPECT_EQ(doubtful_pixels({transform_matrix({0, -0.6, -3}, {-90, 0, 0}, {4, 12, 1}), square_at(0.5)}), 0);
}

TEST(BlendOrder, IsCertainForCoplanarSquaresOnlyIfTheySortInTheOrderOfTheFile) {
  const auto with_a_second_at = [](double z) {
    return doubtful_pixels({square_at(-1, {}, 9), square_at(0, {0, 0, 10}, 0.2), square_at(z, {0, 0, 10}, 0.2)});
  };
  EXPECT_EQ(with_a_second_at(0), 0);
  EXPECT_NEAR(with_a_second_at(-1e-7), 8 * 8, 8);
  EXPECT_EQ(with_a_second_at(-1e-3), 0);
}

TEST(BlendOrder, IsInDoubtWhereOneSquareCutsThroughAnother) {
  // The small one is 16 pixels high and 11 wide, and half of it lies on the wrong side for the order.
  EXPECT_NEAR(doubtful_pixels({square_at(0), square_at(0.001, {0, 45, 0}, 0.4)}), 16 * 11 / 2.0, 20);
}

}  // namespace
}  // namespace texrender::testing
