// Colour, images and how they are sampled.
#include <algorithm>

#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

std::string pixels(ivec2 size, const std::vector<int>& data, const std::string& keys,
                   const char* format = "luminance") {
  return with(R"({"type": "pixels", "width": $, "height": $, "format": "$", "data": $, $})",
              {size.x, size.y, format, data, keys});
}

/// Bytes with no order to them.
double scrambled(dvec2 uv, int channel) {
  return std::floor(256 * glm::fract(std::sin(uv.x * 912.3 + uv.y * 377.1 + channel) * 4375.85)) * level;
}

int wrapped(int index, int size, const std::string& mode) {
  if (mode == "clamp") return glm::clamp(index, 0, size - 1);
  const int place = (index + 64 * size) % (2 * size);
  return mode == "mirror" && place >= size ? 2 * size - 1 - place : place % size;
}

/// A square grey image that is sampled as section 3.8 of the OpenGL 3.3 specification says.
struct Grid {
  int size;
  std::vector<int> data;
  std::string wrap_u = "repeat";
  std::string wrap_v = "repeat";

  double texel(int x, int y, int mip) const {
    const int block = 1 << mip;
    const ivec2 corner = ivec2(wrapped(x, size / block, wrap_u), wrapped(y, size / block, wrap_v)) * block;
    double sum = 0;
    for (int i = 0; i < block * block; ++i) sum += data[(corner.y + i / block) * size + corner.x + i % block];
    return sum * level / (block * block);
  }

  double sample(dvec2 uv, bool linear, int mip = 0) const {
    const dvec2 place = uv * static_cast<double>(size >> mip) - (linear ? 0.5 : 0.0);
    const ivec2 i(glm::floor(place));
    const dvec2 f = linear ? glm::fract(place) : dvec2(0);
    return glm::mix(glm::mix(texel(i.x, i.y, mip), texel(i.x + 1, i.y, mip), f.x),
                    glm::mix(texel(i.x, i.y + 1, mip), texel(i.x + 1, i.y + 1, mip), f.x), f.y);
  }
};

Grid scrambled_grid(int size) {
  Grid grid{size, {}};
  for (int i = 0; i < size * size; ++i) grid.data.push_back(static_cast<int>(scrambled(dvec2(i), 0) * 255));
  return grid;
}

TEST(Colors, ComeOutAsTheBytesThatWentIn) {
  for (const bool managed : {true, false}) {
    for (const auto& [text, bytes] : {std::pair(R"("#010afe")", dvec3(1, 10, 254)),
                                      {R"("#c83")", {204, 136, 51}},
                                      {R"("rebeccapurple")", {102, 51, 153}},
                                      {"[0.2, 0.4, 1]", {51, 102, 255}},
                                      {"0.5", dvec3(128)}}) {
      const Options options{.samples = 4, .bytes = true, .managed = managed};
      EXPECT_SHOWS(draw(on_plane(unlit(text)), options), {}, bytes * level) << text;
      EXPECT_SHOWS(draw(baked(text), options), {}, bytes * level) << text;
    }
  }
  EXPECT_SHOWS(draw(on_plane(unlit("0.5"))), {2e-4}, decoded(0.5));
}

TEST(Images, AtOneToOneComeOutByteForByte) {
  const TemporaryFolder folder;
  struct Case {
    ivec2 size;
    int samples;
    bool managed;
    bool alpha;
  };
  for (const Case& c :
       {Case{{37, 23}, 1, true, false}, Case{{37, 23}, 4, true, false}, Case{{37, 23}, 16, true, false},
        Case{{37, 23}, 4, false, false}, Case{{31, 45}, 1, true, true}, Case{{31, 45}, 4, true, true},
        Case{{31, 45}, 16, false, true}, Case{{4099, 3}, 4, true, false}}) {
    const auto color = [&](dvec2 uv) {
      uv = glm::floor(uv * dvec2(c.size));
      return dvec4(scrambled(uv, 0), scrambled(uv, 1), scrambled(uv, 2),
                   c.alpha ? std::max(scrambled(uv, 3), level) : 1);
    };
    const std::string image = '"' + write_image(folder, with("$.png", {c.size.x}), c.size, color) + '"';
    const std::string plane = with(R"("background": "transparent",
      "camera": {"projection": "orthographic", "position": [0, 0, 1], "height": $},
      "objects": [{"shape": {"type": "plane", "size": $}, "material": $}])",
                                   {c.size.y, dvec2(c.size), unlit(image)});
    for (const std::string& scene : {plane, baked(image)}) {
      EXPECT_SHOWS(draw(scene, {c.size.x, c.size.y, c.samples, true, c.managed}), {}, color)
          << scene << " at " << c.samples << " samples";
    }
  }
}

TEST(Images, WrapEachAxisWithEitherMagnifyingFilter) {
  Grid grid = scrambled_grid(4);
  for (const auto& [u, v] : {std::pair("repeat", "clamp"), {"clamp", "mirror"}, {"mirror", "repeat"}}) {
    grid.wrap_u = u;
    grid.wrap_v = v;
    for (const bool linear : {false, true}) {
      const std::string keys = with(R"("wrap": ["$", "$"], "mag_filter": "$", "scale": 3, "offset": -1)",
                                    {u, v, linear ? "linear" : "nearest"});
      EXPECT_SHOWS(draw(on_plane(unlit(pixels({4, 4}, grid.data, keys))), {.managed = false}), {2 * level},
                   [&](dvec2 uv) { return grid.sample(uv * 3.0 - 1.0, linear); })
          << keys;
    }
  }
}

TEST(Images, AllSixMinifyingFiltersAndTheirBias) {
  const Grid grid = scrambled_grid(16);
  for (const std::string filter : {"nearest", "linear", "nearest_mipmap_nearest", "linear_mipmap_nearest",
                                   "nearest_mipmap_linear", "linear_mipmap_linear"}) {
    for (const int bias : {0, 1}) {
      // 2.5 texels to a pixel.
      const std::string keys = with(R"("min_filter": "$", "lod_bias": $, "scale": 5)", {filter, bias});
      const bool linear = filter.starts_with("linear");
      const int mip = filter.size() > 7 ? 1 + bias : 0;
      const double blend = filter.ends_with("_linear") ? std::log2(2.5) - 1 : 0;
      EXPECT_SHOWS(draw(on_plane(unlit(pixels({16, 16}, grid.data, keys))), {.managed = false}), {0.03},
                   [&](dvec2 uv) {
                     return glm::mix(grid.sample(uv * 5.0, linear, mip), grid.sample(uv * 5.0, linear, mip + 1),
                                     blend);
                   })
          << keys;
    }
  }
}

TEST(Images, AreFilteredInLinearLight) {
  EXPECT_SHOWS(draw(baked(pixels({2, 1}, {0, 255}, R"("wrap": "clamp")"))), {level},
               [](dvec2 uv) { return glm::clamp(2 * uv.x - 0.5, 0.0, 1.0); });
  EXPECT_SHOWS(draw(baked(pixels({2, 2}, {0, 255, 255, 0}, R"("scale": 100)"))), {0.005}, 0.5);
  EXPECT_SHOWS(draw(baked(pixels({3, 1}, {0, 0, 255}, R"("scale": 100)"))), {0.005}, 1 / 3.0);
}

TEST(Images, HiddenColoursDoNotBleed) {
  const std::vector<int> red_and_clear_green{255, 0, 0, 255, 0, 255, 0, 0};
  EXPECT_SHOWS(draw(baked(pixels({2, 1}, red_and_clear_green, R"("scale": 100)", "rgba"))), {level},
               dvec4(1, 0, 0, 0.5));
  EXPECT_SHOWS(
      draw(baked(pixels({2, 1}, red_and_clear_green, R"("wrap": "clamp")", "rgba"))), {level},
      [](dvec2 uv) { return uv.x < 0.7 ? Answer(dvec4(1, 0, 0, std::min(1.5 - 2 * uv.x, 1.0))) : Answer(); });
}

TEST(Images, AnisotropyKeepsDetailAcrossASlantedFootprint) {
  std::vector<int> stripes(std::size_t{32} * 32);
  for (int i = 0; i < 32 * 32; ++i) stripes[i] = i % 2 * 255;
  const auto squeezed = [&](int anisotropy) {
    return draw(
        on_plane(unlit(pixels({32, 32}, stripes, with(R"("scale": [1, 8], "anisotropy": $)", {anisotropy})))));
  };
  EXPECT_SHOWS(squeezed(1), {0.01}, 0.5);
  EXPECT_SHOWS(squeezed(16), {0.01}, [](dvec2 uv) { return std::fmod(std::floor(uv.x * 32), 2); });
}

TEST(Images, FormatsFlipAndColourSpace) {
  const TemporaryFolder folder;
  const std::string path = write_image(folder, "a.png", {2, 2}, [](dvec2 uv) {
    return uv.y < 0.5 ? dvec4(0.2, 0.2, 0.2, 0.6) : dvec4(0.8, 0.8, 0.8, 0.4);
  });
  const auto bottom = [&](const char* keys) {
    return draw(baked(with(R"({"type": "image", "path": "$", "filter": "nearest", $})", {path, keys}))).at(3, 3);
  };
  const dvec3 dark(decoded(0.2));
  EXPECT_COLOR(bottom(R"("format": "rgb")"), dark, {1e-3});
  EXPECT_COLOR(bottom(R"("format": "luminance")"), dark, {1e-3});
  EXPECT_COLOR(bottom(R"("format": "luminance_alpha")"), dvec4(dark, 0.6), {1e-3});
  EXPECT_COLOR(bottom(R"("flip_y": true)"), dvec4(dvec3(decoded(0.8)), 0.4), {2e-3});
  EXPECT_COLOR(bottom(R"("color_space": "linear")"), dvec4(0.2, 0.2, 0.2, 0.6), {1e-3});
  EXPECT_SHOWS(draw(baked(pixels({1, 1}, {51, 153}, R"("scale": 1)", "luminance_alpha"))), {1e-3},
               dvec4(dark, 0.6));
}

TEST(Images, FloatsAreLinearAndUnbounded) {
  const TemporaryFolder folder;
  const auto color = [](dvec2 uv) { return dvec4(uv.x * 500, uv.y, 0.25, 1); };
  EXPECT_SHOWS(draw(baked('"' + write_image(folder, "a.exr", {32, 32}, color) + '"')), {0, 2e-3}, color);
}

TEST(Images, ASceneIsATextureWholeOrInPart) {
  const std::string inner =
      scene_text(on_ball(R"({"color": "orange", "specular": 1})") + R"(, "background": "navy")", {.samples = 4});
  const Picture whole(Job(session(), "scene", inner).render_frame(0));
  EXPECT_SHOWS(draw(on_plane(unlit(with(R"({"type": "scene", "scene": $})", {inner}))), {.bytes = true}), {},
               whole);
  EXPECT_SHOWS(draw(baked(with(R"({"type": "scene", "scene": $, "region": [3, 10, 16, 8]})", {inner})),
                    {.width = 16, .height = 8, .bytes = true}),
               {}, [&](dvec2 uv) { return whole.at((dvec2(3, 10) + uv * dvec2(16, 8)) / 32.0); });
}

TEST(Images, AsManyAsTheDriverHasUnitsForAreAllRead) {
  for (const int count : {31, 32}) {
    std::string inputs = "0";
    for (int i = 0; i < count; ++i) inputs += "," + pixels({1, 1}, {i}, R"("color_space": "linear")");
    const Picture picture = draw(baked(with(R"({"type": "add", "inputs": [$]})", {inputs})));
    EXPECT_NEAR(picture.at(dvec2(0.5)).r, count * (count - 1) / 2.0 / 255, 1e-4) << count;
  }
}

TEST(Images, MoreThanTheDriverHasUnitsForAreRefused) {
  std::string inputs = "0";
  for (int i = 0; i < 200; ++i) inputs += "," + pixels({1, 1}, {i}, R"("scale": 1)");
  const std::string message =
      refusal_of([&] { draw(on_plane(unlit(with(R"({"type": "add", "inputs": [$]})", {inputs})))); });
  EXPECT_CONTAINS(message, "200");
  EXPECT_CONTAINS(message, "images");
}

dvec3 pbr_neutral(dvec3 color) {
  const double least = std::min({color.r, color.g, color.b});
  color -= least < 0.08 ? least - 6.25 * least * least : 0.04;
  const double peak = std::max({color.r, color.g, color.b});
  if (peak < 0.76) return color;
  const double new_peak = 1 - 0.24 * 0.24 / (peak + 0.24 - 0.76);
  return glm::mix(color * new_peak / peak, dvec3(new_peak), 1 - 1 / (0.15 * (peak - new_peak) + 1));
}

dvec3 hill_aces(dvec3 color) {
  color /= 0.6;
  dvec3 v(glm::dot(color, {0.59719, 0.35458, 0.04823}), glm::dot(color, {0.07600, 0.90834, 0.01566}),
          glm::dot(color, {0.02840, 0.13383, 0.83777}));
  v = (v * (v + 0.0245786) - 0.000090537) / (v * (0.983729 * v + 0.4329510) + 0.238081);
  return glm::clamp(dvec3(glm::dot(v, {1.60475, -0.53108, -0.07367}), glm::dot(v, {-0.10208, 1.10813, -0.00605}),
                          glm::dot(v, {-0.00327, -0.07276, 1.07602})),
                    0.0, 1.0);
}

TEST(ToneMaps, FollowTheirFormulasAfterExposure) {
  const std::string ramp = R"({"type": "gradient", "colors": ["#102", "#fc6"]})";
  for (const std::string tonemap : {"none", "neutral", "aces"}) {
    const Options options{.bytes = true, .tonemap = tonemap.c_str(), .exposure = 1.5};
    Picture picture = draw(on_plane(unlit(ramp)), options);
    for (dvec4& pixel : picture.pixels) pixel = dvec4(decoded(dvec3(pixel)), 1);
    EXPECT_SHOWS(picture, {1e-3, 0.01}, [&](dvec2 uv) {
      const dvec3 color = decoded(glm::mix(dvec3(1, 0, 2), dvec3(15, 12, 6), uv.x) / 15.0) * std::exp2(1.5);
      return tonemap == "aces"      ? hill_aces(color)
             : tonemap == "neutral" ? pbr_neutral(color)
                                    : glm::min(color, 1.0);
    }) << tonemap;
  }
}

TEST(ToneMaps, ApplyToTheEnvironmentButNotToOtherBackgrounds) {
  EXPECT_SHOWS(draw(baked("0.6"), {.bytes = true, .tonemap = "aces"}), {}, 0.6);
  const Picture sky = draw(R"("environment": 0.6)", {.bytes = true, .tonemap = "aces", .exposure = -1});
  EXPECT_COLOR(decoded(dvec3(sky.at(0, 0))), hill_aces(dvec3(decoded(0.6) / 2)), {0, 0.015});
}

}  // namespace
}  // namespace texrender::testing
