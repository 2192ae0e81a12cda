#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfOutputFile.h>
#include <ImfRgbaFile.h>
#include <ImfStdIO.h>
#include <ImfTiledRgbaFile.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "samples.hpp"

namespace texrender::testing {
namespace {

using Floats = std::vector<float>;
constexpr float infinity = std::numeric_limits<float>::infinity();

Floats floats_of(const std::string& file) {
  return samples_of<float>(decoded(file));
}

Image image_of(int width, int channels, const Floats& samples) {
  Image image(width, static_cast<int>(samples.size()) / width / channels, channels, SampleType::F32);
  std::ranges::copy(samples, image.row<float>(0));
  return image;
}

std::string radiance_file(const std::string& size, const std::string& pixels) {
  return "#?RADIANCE\n# made by hand\nFORMAT=32-bit_rle_rgbe\n\n" + size + "\n" + pixels;
}

/// A file whose data window is one pixel, written by the library itself.
std::string exr_pixel(const std::vector<std::pair<std::string, float>>& values, Imf::Header header = {1, 1}) {
  Imf::FrameBuffer buffer;
  for (const auto& [name, value] : values) {
    header.channels().insert(name, Imf::Channel(Imf::FLOAT));
    buffer.insert(name, Imf::Slice::Make(Imf::FLOAT, &value, header.dataWindow()));
  }
  Imf::StdOSStream stream;
  {
    Imf::OutputFile file(stream, header);
    file.setFrameBuffer(buffer);
    file.writePixels(1);
  }
  return stream.str();
}

void expect_orange(const std::string& file, float tolerance) {
  const Floats samples = floats_of(file);
  ASSERT_EQ(samples.size(), 16U * 80 * 3);
  for (std::size_t i = 0; i < samples.size(); ++i) ASSERT_NEAR(samples[i], 2.0F / (1 << i % 3), tolerance) << i;
}

TEST(Radiance, ValuesHaveNoBiasAndPassHalfRange) {
  EXPECT_EQ(floats_of(radiance_file("-Y 1 +X 3", raw({128, 64, 0, 129, 200, 1, 0, 146, 9, 9, 9, 0}))),
            (Floats{1, 0.5, 0, 204800, 1024, 0, 0, 0, 0}));
}

TEST(Radiance, ReadsOldAndNewRuns) {
  const Floats old_runs = floats_of(radiance_file("-Y 1 +X 259", raw({3, 3, 3, 136, 1, 1, 1, 2, 1, 1, 1, 1})));
  EXPECT_EQ(old_runs, Floats(777, 3));
  const std::string planes = raw({2, 2, 0, 8, 134, 1, 2, 2, 3, 136, 4, 136, 5, 136, 137});
  const Floats new_runs = floats_of(radiance_file("-Y 1 +X 8", planes));
  EXPECT_EQ(Floats(new_runs.end() - 9, new_runs.end()), (Floats{2, 8, 10, 4, 8, 10, 6, 8, 10}));
}

TEST(Radiance, FollowsTheAxesOfItsSizeLine) {
  const auto order = [](const std::string& size) {
    const Floats rgb =
        floats_of(radiance_file(size, raw({1, 0, 0, 136, 2, 0, 0, 136, 3, 0, 0, 136, 4, 0, 0, 136})));
    return Floats{rgb[0], rgb[3], rgb[6], rgb[9]};
  };
  EXPECT_EQ(order("+Y 2 +X 2"), (Floats{3, 4, 1, 2}));
  EXPECT_EQ(order("-Y 2 -X 2"), (Floats{2, 1, 4, 3}));
  EXPECT_EQ(order("+X 2 +Y 2"), (Floats{2, 4, 1, 3}));
}

TEST(Radiance, RefusesBadRunsAndHeaders) {
  EXPECT_CONTAINS(refusal(radiance_file("-Y 1 +X 8", raw({2, 2, 0, 8, 137, 1}))), "run");
  EXPECT_CONTAINS(refusal(radiance_file("-Y 1 +X 2", raw({1, 1, 1, 2}))), "run");
  EXPECT_CONTAINS(refusal(radiance_file("-Y 1 +X 8", raw({2, 2, 0, 9}))), "wrong length");
  EXPECT_CONTAINS(refusal(radiance_file("-Y 1 +Y 1", "abcd")), "no size");
  EXPECT_CONTAINS(refusal("#?RADIANCE\nFORMAT=ascii\n\n"), "ascii");
}

TEST(Radiance, WritesTheNearestValue) {
  const Floats samples = {1, 0.5, 0, 255.6, 3.2, -1, 100.3, NAN, 0};
  EXPECT_EQ(floats_of(encoded(image_of(3, 3, samples), ImageFormat::Hdr)),
            (Floats{1, 0.5, 0, 256, 4, 0, 100.5, 0, 0}));
  EXPECT_EQ(floats_of(encoded(image_of(1, 4, {2, 4, 8, 0.5}), ImageFormat::Hdr)), (Floats{1, 2, 4}));
  for (const int width : {8, 700, 32768}) {
    Floats row(3 * width);
    for (int i = 0; i < 3 * width; ++i) row[i] = 1024.0F * (i % 2000 < 1000 ? 200 : i * 7 % 256);
    EXPECT_TRUE(floats_of(encoded(image_of(width, 3, row), ImageFormat::Hdr)) == row) << width;
  }
}

TEST(Exr, WritesEveryBitAndPremultiplies) {
  Floats samples(210 * 3);
  for (std::size_t i = 0; i < samples.size(); ++i) samples[i] = std::pow(1.05F, i) / 3e6F;
  EXPECT_EQ(floats_of(encoded(image_of(3, 3, samples), ImageFormat::Exr)), samples);
  EXPECT_EQ(floats_of(encoded(image_of(1, 4, {1, 2, 3, 1}), ImageFormat::Exr)), (Floats{1, 2, 3}));

  Imf::StdISStream stream;
  stream.str(encoded(image_of(1, 4, {1, 2, 3, 0.25}), ImageFormat::Exr));
  Imf::RgbaInputFile file(stream);
  Imf::Rgba pixel;
  file.setFrameBuffer(&pixel, 1, 1);
  file.readPixels(0);
  EXPECT_EQ((Floats{pixel.r, pixel.g, pixel.b, pixel.a}), (Floats{0.25, 0.5, 0.75, 0.25}));
}

TEST(Exr, ReadsStraightFiniteColourFromTheRightChannels) {
  EXPECT_EQ(floats_of(exr_pixel({{"R", 1}, {"G", 2}, {"B", 3}, {"A", 0.5}, {"Z", 9}})), (Floats{2, 4, 6, 0.5}));
  EXPECT_EQ(floats_of(exr_pixel({{"R", NAN}, {"G", -1}, {"B", infinity}})), (Floats{0, 0, 65504}));
  EXPECT_EQ(floats_of(exr_pixel({{"Y", 3e5}})), Floats{3e5});
  EXPECT_EQ(floats_of(exr_pixel({{"Z", 7}})), Floats{7});
  EXPECT_EQ(floats_of(exr_pixel({{"V.AO.R", 1}, {"V.Combined.R", 2}, {"V.Combined.G", 3}})), (Floats{2, 3, 0}));
  EXPECT_CONTAINS(refusal(exr_pixel({{"U", 1}, {"V", 1}})), "only U, V");
}

TEST(Exr, ThePictureIsTheDisplayWindow) {
  const Imath::Box2i data({-4, 11}, {-4, 11});
  EXPECT_EQ(floats_of(exr_pixel({{"Y", 5}}, {Imath::Box2i({-5, 10}, {-4, 11}), data})), (Floats{0, 0, 0, 5}));
  EXPECT_EQ(floats_of(exr_pixel({{"Y", 5}}, {Imath::Box2i({0, 0}, {0, 0}), data})), Floats{0});
  EXPECT_CONTAINS(refusal(exr_pixel({{"Y", 5}}, {Imath::Box2i({0, 0}, {23999, 23999}), data})), "holds few");
}

TEST(Exr, RefusesHugeClaims) {
  const auto claiming = [](int side) {
    std::string file = exr_pixel({{"R", 1}, {"G", 1}, {"B", 1}});
    return file.replace(file.find("dataWindow") + 29, 8, little_endian({side - 1, side - 1}));
  };
  EXPECT_CONTAINS(refusal(claiming(40000)), "32,768");
  EXPECT_CONTAINS(refusal(claiming(24000)), "truncated");
}

TEST(Exr, ReadsEveryCompressionTilesAndChroma) {
  const std::vector<Imf::Rgba> orange(16 * 80, Imf::Rgba(2, 1, 0.5));
  const auto scanlines = [&](Imf::Compression compression, Imf::RgbaChannels channels) {
    Imf::Header header(16, 80);
    header.compression() = compression;
    Imf::StdOSStream stream;
    {
      Imf::RgbaOutputFile file(stream, header, channels);
      file.setFrameBuffer(orange.data(), 1, 16);
      file.writePixels(80);
    }
    return stream.str();
  };
  expect_orange(scanlines(Imf::PIZ_COMPRESSION, Imf::WRITE_RGB), 0);
  expect_orange(scanlines(Imf::DWAB_COMPRESSION, Imf::WRITE_RGB), 0.02);  // both lose about 1%
  expect_orange(scanlines(Imf::ZIP_COMPRESSION, Imf::WRITE_YC), 0.02);

  Imf::StdOSStream stream;
  {
    Imf::TiledRgbaOutputFile file(stream, Imf::Header(16, 80), Imf::WRITE_RGB, 12, 12, Imf::MIPMAP_LEVELS);
    file.setFrameBuffer(orange.data(), 1, 16);
    for (int level = 0; level < file.numLevels(); ++level) {
      file.writeTiles(0, file.numXTiles(level) - 1, 0, file.numYTiles(level) - 1, level);
    }
  }
  expect_orange(stream.str(), 0);
  EXPECT_CONTAINS(refusal(stream.str().substr(0, stream.str().size() - 1)), "truncated");
}

TEST(Panoramas, TheSunKeepsItsBrightness) {
  SKIP_WITHOUT_TEST_DATA();
  const Image sunrise = decode_image(read_bytes(data_path("panoramas/polyhaven/sunrise.hdr")));
  EXPECT_GT(std::ranges::max(samples_of<float>(sunrise)), 200'000);
  for (const char* name : {"panoramas/blender-exr/courtyard.exr", "panoramas/openexr/OrientationLatLong.exr"}) {
    const Image image = decode_image(read_bytes(data_path(name)));
    EXPECT_EQ(std::pair(image.width, image.height), std::pair(1024, 512)) << name;
  }
}

}  // namespace
}  // namespace texrender::testing
