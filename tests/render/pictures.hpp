#pragma once

#include <gtest/gtest.h>

#include <cmath>
#include <functional>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <optional>
#include <string>
#include <vector>

#include "job/job.hpp"
#include "scene/vectors.hpp"
#include "support/files.hpp"

// Renders small scenes, and compares them with answers that are worked out from the formulas in the manual.
namespace texrender::testing {

/// One step of an 8-bit picture.
constexpr double level = 1 / 255.0;

/// A piece of a scene's text.
struct Text {
  Text(std::string value) : text(std::move(value)) {}
  Text(const char* value) : text(value) {}
  Text(double number);
  Text(int number) : text(std::to_string(number)) {}
  Text(dvec2 vector);
  Text(dvec3 vector);
  Text(const std::vector<int>& numbers);

  std::string text;
};

/// `pattern`, with each $ replaced by the next value.
std::string with(const std::string& pattern, const std::vector<Text>& values);

/// Bytes are divided by 255.
struct Picture {
  explicit Picture(const Image& image);

  /// From the bottom left.
  dvec4 at(int x, int y) const { return pixels[y * width + x]; }
  dvec4 at(dvec2 uv) const { return at(static_cast<int>(uv.x * width), static_cast<int>(uv.y * height)); }
  dvec4 mean() const;

  int width;
  int height;
  std::vector<dvec4> pixels;
};

struct Options {
  int width = 32;
  int height = 32;
  int samples = 1;
  bool bytes = false;  ///< As a PNG would hold it, in place of linear floats.
  bool managed = true;
  const char* pass = "color";
  const char* tonemap = "none";
  double exposure = 0;
  bool exact_translucency = true;
};

Session& session();
/// `keys` are the scene's, without the braces around them.
std::string scene_text(const std::string& keys, const Options& options = {});
Picture draw(const std::string& keys, const Options& options = {});

/// With no clamp and no denoiser. `settings` are further keys of `trace`.
Picture trace(const std::string& keys, int samples, const Options& options = {16, 16},
              const std::string& settings = R"("seed": 0)");

/// What `check` says of a scene: its warnings, or why it is refused.
std::string warnings_of(const std::string& keys);
std::string refusal_of_scene(const std::string& keys);

/// The keys of a scene that is only this texture.
std::string baked(const std::string& texture);
/// The keys of a scene in which the unit plane fills a square picture.
std::string on_plane(const std::string& material);
/// The same for the unit sphere, seen from +Z with parallel rays.
std::string on_ball(const std::string& material);
/// The point of that sphere at a place in the picture, unless it is near the rim.
std::optional<dvec3> ball_point(dvec2 uv);
std::string unlit(const std::string& texture);

/// Writes a picture of `color` at the pixels' centres, as the extension asks, and returns the path.
std::string write_image(const TemporaryFolder& folder, const std::string& name, ivec2 size,
                        const std::function<dvec4(dvec2 uv)>& color);

/// What a pixel should be. The empty answer leaves it unchecked.
struct Answer {
  Answer() = default;
  Answer(double grey) : rgba(dvec4(grey, grey, grey, 1)) {}
  Answer(dvec2 uv) : rgba(dvec4(uv, 0, 1)) {}
  Answer(dvec3 rgb) : rgba(dvec4(rgb, 1)) {}
  Answer(dvec4 value) : rgba(value) {}

  std::optional<dvec4> rgba;
};

struct Margin {
  double absolute = 0;
  double relative = 0;
};

/// Whether every pixel is near the answer for its centre. At least 8 must have an answer.
::testing::AssertionResult shows(const Picture& picture, Margin margin, const std::function<Answer(dvec2)>& answer);
::testing::AssertionResult shows(const Picture& picture, Margin margin, const Answer& everywhere);
::testing::AssertionResult shows(const Picture& picture, Margin margin, const Picture& other);
::testing::AssertionResult is_near(const Answer& found, const Answer& expected, Margin margin);

/// A perspective camera with a square picture.
struct Eye {
  dvec3 position;
  dvec3 target{0};
  double fov = 45;

  std::string key() const;
  dvec3 to_world(dvec3 in_eye_space) const;
  dvec3 to_eye(dvec3 direction) const;
  dvec3 ray(dvec2 uv) const;
  /// Where the ray meets the unit sphere, unless it only grazes it.
  std::optional<dvec3> on_sphere(dvec2 uv) const;
  /// Where the ray meets the plane z = 0.
  dvec3 on_wall(dvec2 uv) const;
};

double decoded(double srgb);
dvec3 decoded(dvec3 srgb);
/// A unit vector as pictures store it.
dvec3 stored(dvec3 vector);
/// About the fixed X, then Y, then Z axis.
dvec3 turned(dvec3 vector, dvec3 degrees);
dvec3 turned_back(dvec3 vector, dvec3 degrees);
dvec3 toward(double azimuth, double elevation);
/// The sphere's texture coordinates.
dvec2 world_map(dvec3 point);

}  // namespace texrender::testing

#define EXPECT_SHOWS(...) EXPECT_TRUE(::texrender::testing::shows(__VA_ARGS__))
#define EXPECT_COLOR(...) EXPECT_TRUE(::texrender::testing::is_near(__VA_ARGS__))
