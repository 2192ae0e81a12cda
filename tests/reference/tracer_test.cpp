// The ray tracer and the comparison themselves, on scenes whose answers are plain.
#include "reference/tracer.hpp"

#include <gtest/gtest.h>

#include "reference/comparison.hpp"

namespace texrender::reference {
namespace {

/// A white wall at z = 0 that fills a view 4 units high, under a sun that throws shadows 2 units to the left for
/// each unit of z, and lights it to 1.
Scene sunlit_wall(std::vector<Object> objects) {
  objects.push_back({.body = Body{.shape = Shape::Pane, .size = dvec3(1e5)}});
  return {.camera = {.projection = Projection::Orthographic, .position = {0, 0, 10}, .height = 4},
          .lamps = {{.intensity = std::sqrt(5.0), .from = {2, 0, 1}}},
          .objects = objects};
}

/// Of size 1, with its shadow around (-2, 0).
Object caster(Shape shape, const Material& material, dvec3 rotation = dvec3(0)) {
  return {.body = Body{.shape = shape, .material = material}, .position = {0, 0, 1}, .rotation = rotation};
}

Sight sight_at(const Scene& scene, double x, double y = 0) {
  return Tracer(scene).look({{x, y, 10}, {0, 0, -1}}, Search::Thorough);
}

TEST(Tracer, BlendsCrossingPanesFromBackToFront) {
  const Scene scene = sunlit_wall({caster(Shape::Pane, {{1, 0, 0}, true, false, 0.5}, {0, 30, 0}),
                                   caster(Shape::Pane, {{0, 0, 1}, true, false, 0.5}, {0, -30, 0})});
  EXPECT_LT(glm::distance(sight_at(scene, -0.2).color, dvec3(0.75, 0.25, 0.5)), 1e-9);
  EXPECT_LT(glm::distance(sight_at(scene, 0.2).color, dvec3(0.5, 0.25, 0.75)), 1e-9);
}

TEST(Tracer, BackFacesAreUnseenButCastShadows) {
  const Scene scene = sunlit_wall({caster(Shape::Pane, {.color = dvec3(0)}, {0, 180, 0})});
  EXPECT_NEAR(sight_at(scene, 0).color.r, 1, 1e-9);
  EXPECT_NEAR(sight_at(scene, -2).color.r, 0, 1e-9);
}

TEST(Tracer, EachTranslucentSurfaceDimsTheLight) {
  EXPECT_NEAR(sight_at(sunlit_wall({caster(Shape::Pane, {.opacity = 0.4})}), -2).color.r, 0.6, 1e-9);
  EXPECT_NEAR(sight_at(sunlit_wall({caster(Shape::Sphere, {.opacity = 0.4})}), -2).color.r, 0.36, 1e-9);
}

TEST(Tracer, LightPassesThroughTheHolesOfACutOut) {
  const Scene scene = sunlit_wall({caster(Shape::Pane, {.cutout_cells = 3})});
  EXPECT_NEAR(sight_at(scene, -2).color.r, 0, 1e-9);
  EXPECT_NEAR(sight_at(scene, -2, 0.33).color.r, 1, 1e-9);
}

TEST(Tracer, OnlyTheSoftEdgeOfAShadowIsUncertain) {
  // The diagonal is 6.67, so the edge reaches 0.08 at right angles to the light, and 0.179 along the wall's x.
  const Scene scene = sunlit_wall({caster(Shape::Pane, {})});
  for (const double side : {-1, 1}) {
    EXPECT_FALSE(sight_at(scene, -2, 0.5 + side * 0.075).is_certain);
    EXPECT_TRUE(sight_at(scene, -2, 0.5 + side * 0.085).is_certain);
    EXPECT_FALSE(sight_at(scene, -1.5 + side * 0.17).is_certain);
    EXPECT_TRUE(sight_at(scene, -1.5 + side * 0.19).is_certain);
  }
}

TEST(Tracer, TheComparisonNoticesALostShadow) {
  const Scene scene = sunlit_wall({caster(Shape::Pane, {})});
  Scene shadowless = scene;
  shadowless.lamps[0].shadows = false;
  const auto traced = [](const Scene& shown) { return compare_with_tracer(shown, Picture(shown.size)).traced; };
  EXPECT_EQ(compare_with_tracer(scene, traced(scene)).differences.count(), 0);
  EXPECT_GT(compare_with_tracer(scene, traced(shadowless)).differences.count(), 250);
}

}  // namespace
}  // namespace texrender::reference
