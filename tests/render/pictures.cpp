#include "render/pictures.hpp"

#include <algorithm>
#include <cstdio>
#include <stdexcept>

#include "base/text.hpp"
#include "image/encode.hpp"

namespace texrender::testing {
namespace {

/// How many times its margin the worst channel is off.
double excess(dvec4 found, dvec4 expected, Margin margin) {
  double worst = 0;
  for (int c = 0; c < 4; ++c) {
    const double allowed = margin.absolute + margin.relative * std::abs(expected[c]) + 1e-12;
    worst = std::isfinite(found[c] - expected[c]) ? std::max(worst, std::abs(found[c] - expected[c]) / allowed)
                                                  : HUGE_VAL;
  }
  return worst;
}

std::string mismatch_of(dvec4 found, dvec4 expected) {
  char text[200];
  std::snprintf(text, sizeof text, "(%.5g %.5g %.5g %.5g), not (%.5g %.5g %.5g %.5g)", found.r, found.g, found.b,
                found.a, expected.r, expected.g, expected.b, expected.a);
  return text;
}

dvec3 turned_about(int axis, dvec3 vector, double degrees) {
  const int a = (axis + 1) % 3;
  const int b = (axis + 2) % 3;
  const double angle = degrees * pi / 180;
  dvec3 result = vector;
  result[a] = vector[a] * std::cos(angle) - vector[b] * std::sin(angle);
  result[b] = vector[a] * std::sin(angle) + vector[b] * std::cos(angle);
  return result;
}

}  // namespace

Text::Text(double number) {
  char digits[32];
  std::snprintf(digits, sizeof digits, "%.15g", number);
  text = digits;
}

Text::Text(dvec2 vector) : text(with("[$, $]", {vector.x, vector.y})) {}

Text::Text(dvec3 vector) : text(with("[$, $, $]", {vector.x, vector.y, vector.z})) {}

Text::Text(const std::vector<int>& numbers) : text("[") {
  for (const int number : numbers) text += std::to_string(number) + ",";
  text.back() = ']';
}

std::string with(const std::string& pattern, const std::vector<Text>& values) {
  std::string result;
  std::size_t used = 0;
  for (const char letter : pattern) {
    if (letter == '$') {
      result += values.at(used++).text;
    } else {
      result += letter;
    }
  }
  if (used != values.size()) throw std::logic_error("too many values for " + pattern);
  return result;
}

Picture::Picture(const Image& image) : width(image.width), height(image.height) {
  pixels.reserve(image.pixel_count());
  for (int y = height - 1; y >= 0; --y) {
    for (int x = 0; x < width; ++x) {
      double value[4] = {0, 0, 0, 1};
      for (int c = 0, i = x * image.channels; c < image.channels; ++c, ++i)
        value[c] = image.type == SampleType::F32 ? image.row<float>(y)[i] : image.row(y)[i] * level;
      pixels.emplace_back(value[0], value[1], value[2], value[3]);
    }
  }
}

dvec4 Picture::mean() const {
  dvec4 sum(0);
  for (const dvec4& pixel : pixels) sum += pixel;
  return sum / static_cast<double>(pixels.size());
}

Session& session() {
  // Never destroyed: the driver may be gone by the time that statics are.
  static auto* const shared = new Session({});
  // Nor may the context still be opening then.
  static const std::string driver = shared->driver();
  return *shared;
}

std::string scene_text(const std::string& keys, const Options& options) {
  return with(R"({"output": {"width": $, "height": $, "samples": $, "pass": "$", "tonemap": "$", "exposure": $,
                             "exact_translucency": $},
                  "color_management": $, $})",
              {options.width, options.height, options.samples, options.pass, options.tonemap, options.exposure,
               options.exact_translucency ? "true" : "false", options.managed ? "true" : "false", keys});
}

Picture draw(const std::string& keys, const Options& options) {
  return Picture(Job(session(), "scene", scene_text(keys, options))
                     .render_frame(0, options.bytes ? ImageFormat::Png : ImageFormat::Exr));
}

Picture trace(const std::string& keys, int samples, const Options& options, const std::string& settings) {
  return draw(with(R"("trace": {"samples": $, "clamp": 0, "denoise": "none", $}, $)", {samples, settings, keys}),
              options);
}

std::string warnings_of(const std::string& keys) {
  Job job(session(), "scene", scene_text(keys));
  job.check();
  return join(job.warnings.all(), "\n");
}

std::string refusal_of_scene(const std::string& keys) {
  return refusal_of([&] { warnings_of(keys); });
}

std::string baked(const std::string& texture) {
  return R"("background": )" + texture;
}

std::string on_plane(const std::string& material) {
  return with(R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 1},
                 "objects": [{"shape": "plane", "material": $}])",
              {material});
}

std::string on_ball(const std::string& material) {
  return with(R"("camera": {"projection": "orthographic", "position": [0, 0, 5], "height": 2},
                 "objects": [{"shape": "sphere", "material": $}])",
              {material});
}

std::optional<dvec3> ball_point(dvec2 uv) {
  const dvec2 p = 2.0 * uv - 1.0;
  if (glm::length(p) > 0.9) return {};
  return dvec3(p, std::sqrt(1 - glm::dot(p, p)));
}

std::string unlit(const std::string& texture) {
  return with(R"({"type": "unlit", "color": $})", {texture});
}

std::string write_image(const TemporaryFolder& folder, const std::string& name, ivec2 size,
                        const std::function<dvec4(dvec2)>& color) {
  const bool is_png = name.ends_with(".png");
  Image image(size.x, size.y, 4, is_png ? SampleType::U8 : SampleType::F32);
  for (int y = 0; y < size.y; ++y) {
    for (int x = 0; x < size.x; ++x) {
      const dvec4 value = color({(x + 0.5) / size.x, 1 - (y + 0.5) / size.y});
      for (int c = 0; c < 4; ++c) {
        if (is_png) {
          image.row(y)[4 * x + c] = std::lround(value[c] * 255);
        } else {
          image.row<float>(y)[4 * x + c] = static_cast<float>(value[c]);
        }
      }
    }
  }
  return folder.write(name, encode_image(image, is_png ? ImageFormat::Png : ImageFormat::Exr));
}

::testing::AssertionResult shows(const Picture& picture, Margin margin,
                                 const std::function<Answer(dvec2)>& answer) {
  int checked = 0;
  int wrong = 0;
  double worst = 1;
  std::string example;
  for (int y = 0; y < picture.height; ++y) {
    for (int x = 0; x < picture.width; ++x) {
      const auto expected = answer({(x + 0.5) / picture.width, (y + 0.5) / picture.height}).rgba;
      if (!expected) continue;
      const double error = excess(picture.at(x, y), *expected, margin);
      ++checked;
      wrong += error > 1 ? 1 : 0;
      if (error <= worst) continue;
      worst = error;
      example = with("pixel ($, $) is $", {x, y, mismatch_of(picture.at(x, y), *expected)});
    }
  }
  if (checked >= 8 && wrong == 0) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << wrong << " of " << checked << " pixels are wrong; " << example;
}

::testing::AssertionResult shows(const Picture& picture, Margin margin, const Answer& everywhere) {
  return shows(picture, margin, [&](dvec2) { return everywhere; });
}

::testing::AssertionResult shows(const Picture& picture, Margin margin, const Picture& other) {
  return shows(picture, margin, [&](dvec2 uv) { return other.at(uv); });
}

::testing::AssertionResult is_near(const Answer& found, const Answer& expected, Margin margin) {
  if (!found.rgba || !expected.rgba) return ::testing::AssertionFailure() << "nothing to compare";
  if (excess(*found.rgba, *expected.rgba, margin) <= 1) return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << mismatch_of(*found.rgba, *expected.rgba);
}

std::string Eye::key() const {
  return with(R"("camera": {"position": $, "target": $, "fov": $})", {position, target, fov});
}

dvec3 Eye::to_world(dvec3 in_eye_space) const {
  const dvec3 back = glm::normalize(position - target);
  const dvec3 right = glm::normalize(dvec3(back.z, 0, -back.x));
  return right * in_eye_space.x + glm::cross(back, right) * in_eye_space.y + back * in_eye_space.z;
}

dvec3 Eye::to_eye(dvec3 direction) const {
  return {glm::dot(direction, to_world({1, 0, 0})), glm::dot(direction, to_world({0, 1, 0})),
          glm::dot(direction, to_world({0, 0, 1}))};
}

dvec3 Eye::ray(dvec2 uv) const {
  return glm::normalize(to_world({(2.0 * uv - 1.0) * std::tan(fov * pi / 360), -1}));
}

std::optional<dvec3> Eye::on_sphere(dvec2 uv) const {
  const dvec3 direction = ray(uv);
  const dvec3 nearest = position - direction * glm::dot(position, direction);
  if (glm::length(nearest) > 0.9) return {};
  return nearest - direction * std::sqrt(1 - glm::dot(nearest, nearest));
}

dvec3 Eye::on_wall(dvec2 uv) const {
  const dvec3 direction = ray(uv);
  return position - direction * position.z / direction.z;
}

double decoded(double srgb) {
  return srgb <= 0.04045 ? srgb / 12.92 : std::pow((srgb + 0.055) / 1.055, 2.4);
}

dvec3 decoded(dvec3 srgb) {
  return {decoded(srgb.r), decoded(srgb.g), decoded(srgb.b)};
}

dvec3 stored(dvec3 vector) {
  return glm::normalize(vector) / 2.0 + 0.5;
}

dvec3 turned(dvec3 vector, dvec3 degrees) {
  for (int axis = 0; axis < 3; ++axis) vector = turned_about(axis, vector, degrees[axis]);
  return vector;
}

dvec3 turned_back(dvec3 vector, dvec3 degrees) {
  for (int axis = 2; axis >= 0; --axis) vector = turned_about(axis, vector, -degrees[axis]);
  return vector;
}

dvec3 toward(double azimuth, double elevation) {
  return turned({0, 0, 1}, {-elevation, azimuth, 0});
}

dvec2 world_map(dvec3 point) {
  return {0.5 + std::atan2(point.x, point.z) / (2 * pi), 0.5 + std::asin(glm::normalize(point).y) / pi};
}

}  // namespace texrender::testing
