#include "compare/compare.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "base/srgb.hpp"
#include "image/decode.hpp"
#include "image/encode.hpp"
#include "support/files.hpp"

namespace texrender::testing {
namespace {

using Painter = std::function<double(int x, int y, int channel)>;

/// Wider and higher than one tile.
Image paint(const Painter& level, int channels = 3, int width = 150, int height = 140) {
  Image image(width, height, channels);
  for (int y = 0; y < height; ++y) {
    for (int i = 0; i < width * channels; ++i) {
      image.row(y)[i] = std::lround(std::clamp(level(i / channels, y, i % channels), 0.0, 255.0));
    }
  }
  return image;
}

Image flat(const std::vector<double>& levels) {
  return paint([&](int, int, int c) { return levels[c]; }, static_cast<int>(levels.size()), 20, 20);
}

Image repaint(const Image& image, const Painter& level) {
  return paint(level, image.channels, image.width, image.height);
}

double at(const Image& image, int x, int y, int channel) {
  return image.row(
      std::clamp(y, 0, image.height - 1))[std::clamp(x, 0, image.width - 1) * image.channels + channel];
}

/// Detail at every scale, like a photograph.
Image busy_picture() {
  return paint([](int x, int y, int c) {
    return 120 + 50 * std::sin(x * 0.05 + c) + 30 * std::sin(x * 0.4 + y * y * 0.004) + 25 * std::sin(x * y * 0.7);
  });
}

/// A disc as a rasteriser draws it, with the standard four samples in a pixel or with one.
Image disc(double center_x, int samples, double inside = 255, double outside = 0, double radius = 30.3) {
  constexpr double places[4][2] = {{0.375, 0.125}, {0.875, 0.375}, {0.125, 0.625}, {0.625, 0.875}};
  return paint([&](int x, int y, int) {
    double light = 0;
    for (int i = 0; i < samples; ++i) {
      const bool covered = std::hypot(x + places[i][0] - center_x, y + places[i][1] - 100.2) < radius;
      light += decode_srgb((covered ? inside : outside) / 255) / static_cast<double>(samples);
    }
    return 255 * encode_srgb(light);
  });
}

/// The weights are those of a Gaussian of 0.5 pixels.
Image blurred(const Image& image) {
  return repaint(image, [&](int x, int y, int c) {
    const auto row = [&](int j) {
      return 0.786 * at(image, x, j, c) + 0.107 * (at(image, x - 1, j, c) + at(image, x + 1, j, c));
    };
    return 0.786 * row(y) + 0.107 * (row(y - 1) + row(y + 1));
  });
}

Image with_blot(const Image& image, int left, int top, double change) {
  return repaint(image, [&](int x, int y, int c) {
    return at(image, x, y, c) + (x >= left && x < left + 6 && y >= top && y < top + 6 ? change : 0);
  });
}

Difference difference_of(const Image& a, const Image& b, const Tolerance& tolerance = {}) {
  return compare(a, b, tolerance).verdict.difference.value();
}

std::string failure_of(const Image& a, const Image& b, const Tolerance& tolerance = {}) {
  return compare(a, b, tolerance).verdict.failure;
}

void expect_noise(const Image& a, const Image& b) {
  const Verdict verdict = compare(a, b).verdict;
  EXPECT_EQ(verdict.failure, "");
  EXPECT_GT(verdict.difference.value().differing_pixels, 0);
}

TEST(Flip, AgreesWithTheAuthorsTool) {
  SKIP_WITHOUT_TEST_DATA();
  const auto load = [](const std::string& name) {
    return decode_image(read_bytes(data_path("flip-pairs/" + name)));
  };
  const std::string answers(as_text(read_bytes(data_path("flip-pairs/expected.json"))));
  for (const std::string name : {"blur.png", "shift.png", "tint.png", "blot.png"}) {
    const auto answer = [&](const std::string& key) {
      return std::stod(answers.substr(answers.find(':', answers.find(key, answers.find(name))) + 1));
    };
    const Verdict verdict = compare(load("reference.png"), load(name)).verdict;
    EXPECT_NEAR(verdict.difference.value().flip_mean, answer("flip_mean"), 1e-4) << name;
    EXPECT_NEAR(verdict.difference.value().flip_max, answer("flip_max"), 1e-4) << name;
    EXPECT_FALSE(verdict.match()) << name;
  }
}

// Flat colours have no features, so the error is the colour distance d^0.7, mapped with green to blue, 41.276,
// as 1.
TEST(Flip, RatesFlatColorsAsThePapersFormulaDoes) {
  EXPECT_NEAR(difference_of(flat({0, 255, 0}), flat({0, 0, 255})).flip_mean, 1, 1e-4);
  const double black_to_white = std::pow(100, 0.7) / 41.276;
  EXPECT_NEAR(difference_of(flat({0}), flat({255})).flip_mean, 0.95 + 0.05 * (black_to_white - 0.4) / 0.6, 1e-4);
  const double lightness_step = 53.585 - 42.375;  // of the greys 128 and 100
  EXPECT_NEAR(difference_of(flat({100}), flat({128})).flip_max,
              0.95 * std::pow(lightness_step, 0.7) / (0.4 * 41.276), 1e-4);
}

TEST(Flip, DoesNotDependOnWhereTilesMeet) {
  const Image grey = paint([](int, int, int) { return 90; }, 3, 200, 200);
  const Difference inside = difference_of(grey, with_blot(grey, 41, 41, 60));
  for (const int place : {121, 125, 129}) {
    const Difference across = difference_of(grey, with_blot(grey, place, place, 60));
    EXPECT_NEAR(across.flip_mean, inside.flip_mean, 1e-7);
    EXPECT_NEAR(across.flip_local, inside.flip_local, 1e-6);
    EXPECT_EQ(across.differing_pixels, 36);
    EXPECT_EQ(across.max_channel_error, 60);
    EXPECT_EQ(across.worst_region.x, place - 1);
    EXPECT_EQ(across.worst_region.y, place - 1);
  }
}

TEST(Verdict, PassesOneLevelOfNoise) {
  std::mt19937 random(1);
  for (const Image& image : {busy_picture(), disc(100, 4, 200, 40)}) {
    expect_noise(image,
                 repaint(image, [&](int x, int y, int c) { return at(image, x, y, c) + random() % 3 - 1.0; }));
  }
  for (const double grey : {1, 60, 128, 254}) expect_noise(flat({grey}), flat({grey + 1, grey - 1, grey + 1}));
}

TEST(Verdict, PassesEdgesThatCoverOtherSamples) {
  expect_noise(disc(100, 4), disc(100.1, 4));
  expect_noise(disc(100, 4, 60, 200), disc(100, 4, 60, 200, 30.45));
  expect_noise(disc(100, 1), disc(100.1, 1));
  const auto horizon = [](double level) {
    return paint([=](int, int y, int) { return y < 70 ? 0 : y == 70 ? level : 255; });
  };
  expect_noise(horizon(0), horizon(137));    // a quarter of the light
  expect_noise(horizon(255), horizon(191));  // a quarter of the levels
}

TEST(Verdict, FailsASmallBlot) {
  const Image large = paint([](int, int, int) { return 128; }, 1, 1000, 700);
  EXPECT_CONTAINS(failure_of(large, with_blot(large, 503, 255, 4)), "a change of color at (50");
  EXPECT_CONTAINS(failure_of(large, with_blot(large, 994, 694, -100)), "at (992, 692)");
  EXPECT_NE(failure_of(busy_picture(), with_blot(busy_picture(), 63, 99, 8)), "");
}

TEST(Verdict, FailsAShiftOfOnePixel) {
  const Image busy = busy_picture();
  EXPECT_NE(failure_of(busy, repaint(busy, [&](int x, int y, int c) { return at(busy, x, y + 1, c); })), "");
  for (const int samples : {1, 4}) {
    EXPECT_CONTAINS(failure_of(disc(100, samples), disc(101, samples)), "a change of shape");
    EXPECT_NE(failure_of(disc(100.4, samples, 110, 128, 8), disc(101.4, samples, 110, 128, 8)), "");
  }
}

TEST(Verdict, FailsASlightBlurOrSharpening) {
  for (const Image& image : {busy_picture(), disc(100, 4), disc(100, 1), disc(100, 4, 90, 150)}) {
    EXPECT_NE(failure_of(image, blurred(image)), "");
    EXPECT_NE(failure_of(blurred(image), image), "");
  }
}

TEST(Verdict, FailsASlightTint) {
  const Image busy = busy_picture();
  for (int tinted = 0; tinted < 3; ++tinted) {
    const Image other =
        repaint(busy, [&](int x, int y, int c) { return at(busy, x, y, c) + (c == tinted ? 2 : 0); });
    EXPECT_CONTAINS(failure_of(busy, other), "a change of color");
  }
  EXPECT_NE(failure_of(disc(100, 4, 200), disc(100, 4, 203)), "");
}

TEST(Verdict, FailsScatteredSpecks) {
  const Image specks = paint([](int x, int y, int) { return x % 9 == 0 && y % 9 == 0 ? 140 : 100; });
  EXPECT_CONTAINS(failure_of(paint([](int, int, int) { return 100; }), specks), "a change of speckle");
}

TEST(Verdict, FailsAStrokeButPassesAnEdgeThatTakesAsManyPixels) {
  const auto with_bar = [](int solid_from) {
    return paint(
        [=](int x, int y, int) { return y >= solid_from || (y == 127 && x >= 126 && x < 129) ? 20 : 240; });
  };
  EXPECT_CONTAINS(failure_of(paint([](int, int, int) { return 240; }), with_bar(999)), "a change of shape");
  expect_noise(paint([](int, int y, int) { return y >= 128 ? 20 : 240; }), with_bar(128));
  expect_noise(paint([](int, int, int) { return 240; }),
               paint([](int x, int y, int) { return x == 9 && y == 9 ? 20 : 240; }));
}

TEST(Verdict, NamesTheKindOfAChangeOfAnySize) {
  const Image ball = disc(70, 4, 200, 60);
  for (const double shift : {1, 4, 15, 70})
    EXPECT_EQ(difference_of(ball, disc(70 + shift, 4, 200, 60)).change, "shape") << shift;
  for (const double level : {203, 255, 0})
    EXPECT_EQ(difference_of(ball, disc(70, 4, level, 60)).change, "color") << level;
  const Image busy = busy_picture();
  EXPECT_EQ(difference_of(busy, repaint(busy, [&](int x, int y, int c) { return at(busy, x + 9, y, c); })).change,
            "shape");
  EXPECT_EQ(
      difference_of(busy, repaint(busy, [&](int x, int y, int c) { return at(busy, x, y, c) * 0.6 + 48; })).change,
      "color");
  for (const Image& sharp : {ball, busy}) {
    Image soft = sharp;
    for (int passes = 1; passes <= 16; ++passes) {
      soft = blurred(soft);
      if (passes == 1 || passes == 16) {
        EXPECT_EQ(difference_of(sharp, soft).change, "sharpness") << passes;
      }
    }
    EXPECT_EQ(difference_of(soft, sharp).change, "sharpness");
  }
}

TEST(Verdict, JudgesPicturesSmallerThanABlock) {
  const auto pixel = [](double level) { return paint([=](int, int, int) { return level; }, 3, 1, 1); };
  expect_noise(pixel(100), pixel(101));
  EXPECT_CONTAINS(failure_of(pixel(100), pixel(103)), "a change of color");
}

TEST(Tolerance, TightensLoosensAndIgnores) {
  const Image busy = busy_picture();
  const Image blot = with_blot(busy, 125, 0, 30);
  EXPECT_EQ(failure_of(busy, blot, {.flip_local = 0.9}), "");
  EXPECT_CONTAINS(failure_of(flat({100}), flat({101}), {.flip_mean = 0.01}), "over the limit of 0.01");
  EXPECT_CONTAINS(failure_of(flat({100}), flat({101}), {.exact = true}), "400 pixels differ");
  EXPECT_EQ(difference_of(busy, blot, {.ignore = {{125, 0, 6, 6}}}).flip_max, 0);
  EXPECT_EQ(difference_of(busy, blot, {.ignore = {{125, 0, 3, 6}, {0, 1, 2'147'483'647, 2'147'483'647}}})
                .differing_pixels,
            3);

  const Tolerance both = combined({.flip_mean = 0.5, .ignore = {{}}}, {0.1, 0.2, true, {{}}});
  EXPECT_EQ(both.flip_mean, 0.5);
  EXPECT_EQ(both.flip_local, 0.2);
  EXPECT_EQ(both.exact, true);
  EXPECT_EQ(both.ignore.size(), 2);
}

TEST(Alpha, CountsButColorUnderZeroAlphaDoesNot) {
  for (const double level : {0, 128, 255}) {
    EXPECT_GT(difference_of(flat({level, 0}), flat({level})).flip_mean, 0.9);
    EXPECT_NE(failure_of(flat({level, 245}), flat({level})), "");
  }
  EXPECT_EQ(failure_of(flat({255, 0, 0, 0}), flat({0, 90, 255, 0}), {.exact = true}), "");
  expect_noise(flat({255, 255, 255, 1}), flat({0, 0, 0, 0}));
}

TEST(Formats, CompareByValueWhateverTheStorage) {
  Image deep(20, 20, 1, SampleType::U16);
  std::fill_n(deep.row<std::uint16_t>(0), 400, 77 * 257);
  EXPECT_EQ(failure_of(deep, flat({77, 77, 77, 255}), {.exact = true}), "");
  ++deep.row<std::uint16_t>(3)[3];
  EXPECT_EQ(difference_of(deep, flat({77})).differing_pixels, 1);

  const auto light = [](float value) {
    Image image(20, 20, 3, SampleType::F32);
    std::fill_n(image.row<float>(0), 1200, value);
    return image;
  };
  EXPECT_NEAR(difference_of(light(0.5F), flat({188})).max_channel_error, 188 - 187.516, 0.002);
  EXPECT_NE(failure_of(light(40), light(50)), "");
  expect_noise(light(40), light(40.1F));
}

TEST(Sizes, AreBothNamed) {
  EXPECT_EQ(failure_of(flat({0}), busy_picture()), "the sizes differ: expected 20x20, got 150x140");
}

Frames animation(const std::vector<double>& greys) {
  return {static_cast<int>(greys.size()), [greys, frame = 0]() mutable { return flat({greys.at(frame++)}); }};
}

TEST(Animations, MatchOnlyIfEveryFrameDoes) {
  EXPECT_TRUE(compare(animation({10, 20, 30}), animation({10, 21, 30})).verdict.match());
  const Comparison late = compare(animation({10, 20, 30, 40}), animation({10, 25, 90, 40}));
  EXPECT_CONTAINS(late.verdict.failure, "2 of 4 frames failed; in frame 2");
  EXPECT_EQ(late.actual.bytes[0], 90);
  EXPECT_CONTAINS(compare(animation({10, 20}), animation({10, 20, 30})).verdict.failure,
                  "expected 20x20 in 2 frames, got 20x20 in 3 frames");
}

TEST(HeatMap, IsBlackWhereNothingDiffersAndPaleAtTheWorst) {
  const auto halves = [](int channel) {
    return paint([=](int x, int, int c) { return x > 100 && c == channel ? 255 : 0; });
  };
  const Image map = compare(halves(1), halves(2)).heat_map();
  EXPECT_EQ(at(map, 0, 0, 0) + at(map, 0, 0, 1) + at(map, 0, 0, 2), 0);
  EXPECT_EQ(at(map, 149, 139, 1), 253);
  EXPECT_EQ(compare(halves(1), halves(1)).heat_map().bytes, Bytes(150 * 140 * 3));
}

}  // namespace
}  // namespace texrender::testing
