// TIFF, PSD, Netpbm, KTX2 and DDS, and what files say about their colours.
#include <gtest/gtest.h>
#include <lcms2.h>
#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <bit>
#include <map>

#include "image/color.hpp"
#include "image/gpu/container_encoder.hpp"
#include "image/photo_sphere.hpp"
#include "image/png/chunks.hpp"
#include "samples.hpp"

namespace texrender::testing {
namespace {

using Floats = std::vector<float>;

/// One strip or tile of 2x1 pixels, with every tag as one LONG.
std::string tiff_file(std::map<int, std::int64_t> tags, const std::string& pixels) {
  const bool is_tiled = tags.contains(322);
  tags.insert({{256, 2}, {257, 1}, {258, 8}, {262, 2}, {277, 3}});
  tags.insert({{is_tiled ? 324 : 273, 8}, {is_tiled ? 325 : 279, std::ssize(pixels)}});
  std::string file = "II*" + raw({0}) + little_endian({8 + std::ssize(pixels)}) + pixels;
  file += little_endian({std::ssize(tags)}, 2);
  for (const auto& [tag, value] : tags) file += little_endian({tag, 4}, 2) + little_endian({1, value});
  return file + little_endian({0});
}

TEST(Tiff, KeepsTheDepthOfItsSamples) {
  EXPECT_EQ(decoded(tiff_file({}, raw({1, 2, 3, 4, 5, 6}))).bytes, (Bytes{1, 2, 3, 4, 5, 6}));
  EXPECT_EQ(samples_of<std::uint16_t>(
                decoded(tiff_file({{258, 16}, {262, 1}, {277, 1}}, little_endian({258, 65000}, 2)))),
            (std::vector<std::uint16_t>{258, 65000}));
  const std::string floats = little_endian({std::bit_cast<int>(2.5F), std::bit_cast<int>(-1.0F)});
  EXPECT_EQ(samples_of<float>(decoded(tiff_file({{258, 32}, {262, 1}, {277, 1}, {339, 3}}, floats))),
            (Floats{2.5, 0}));
  const std::string halves = little_endian({0x3800, 0x4400}, 2);
  EXPECT_EQ(samples_of<float>(decoded(tiff_file({{258, 16}, {262, 1}, {277, 1}, {339, 3}}, halves))),
            (Floats{0.5, 4}));
}

TEST(Tiff, HonoursTilesOrientationAndAlpha) {
  const std::string tile = raw({7, 9}) + std::string(254, '\1');
  EXPECT_EQ(decoded(tiff_file({{262, 1}, {277, 1}, {322, 16}, {323, 16}}, tile)).bytes, (Bytes{7, 9}));
  EXPECT_EQ(decoded(tiff_file({{262, 1}, {277, 1}, {274, 2}}, raw({7, 9}))).bytes, (Bytes{9, 7}));
  EXPECT_EQ(decoded(tiff_file({{262, 1}, {277, 2}, {338, 1}}, raw({10, 51, 9, 255}))).bytes,
            (Bytes{50, 51, 9, 255}));
  EXPECT_EQ(decoded(tiff_file({{262, 0}, {277, 1}, {258, 1}}, raw({0x80}))).bytes, (Bytes{0, 0, 0, 255, 255, 255}));
}

TEST(Tiff, RefusesWhatItLacks) {
  EXPECT_CONTAINS(refusal(tiff_file({{279, 600}, {257, 100}}, raw({1, 2, 3, 4, 5, 6}))), "truncated");
  EXPECT_CONTAINS(refusal(tiff_file({{256, 20000}, {257, 20000}, {259, 5}}, raw({1, 2}))), "truncated");
  EXPECT_CONTAINS(refusal(tiff_file({{256, 40000}}, raw({1, 2}))), "limit");
  EXPECT_CONTAINS(refusal(tiff_file({{339, 2}}, raw({1, 2, 3, 4, 5, 6}))), "signed integers");
}

TEST(Netpbm, ReadsEveryVariant) {
  EXPECT_EQ(decoded("P6\n# two\n2 1\n255\n" + raw({10, 2, 3, 4, 5, 6})).bytes, (Bytes{10, 2, 3, 4, 5, 6}));
  EXPECT_EQ(decoded("P5 2 1 15\n" + raw({15, 5})).bytes, (Bytes{255, 85}));
  EXPECT_EQ(samples_of<std::uint16_t>(decoded("P5 1 1 65535\n" + raw({1, 2}))), std::vector<std::uint16_t>{258});
  EXPECT_EQ(decoded("P4 2 2\n" + raw({0x80, 0x40})).bytes, (Bytes{0, 255, 255, 0}));
  EXPECT_EQ(decoded("P3 1 1 255 1 22 33").bytes, (Bytes{1, 22, 33}));
  EXPECT_EQ(decoded("P1 3 1 101").bytes, (Bytes{0, 255, 0}));
  EXPECT_CONTAINS(refusal("P6 2 1 255\n" + raw({1, 2, 3})), "truncated");
}

TEST(Psd, ReadsTheMergedPicture) {
  const auto psd = [](int channels, int depth, const std::string& layers, const std::string& pixels) {
    return "8BPS" + big_endian({1, 0, 0, 0, channels}, 2) + big_endian({1, 2}) + big_endian({depth, 3}, 2) +
           big_endian({0, 0, std::ssize(layers)}) + layers + pixels;
  };
  const std::string planes = raw({0, 0, 1, 255, 3, 255, 5, 255, 255, 0});
  EXPECT_EQ(decoded(psd(4, 8, "", planes)).bytes, (Bytes{1, 3, 5, 255, 255, 255})) << "a selection is no alpha";
  const std::string layers = big_endian({2}) + raw({255, 255});
  EXPECT_EQ(decoded(psd(4, 8, layers, raw({0, 0, 214, 1, 204, 1, 255, 1, 51, 255}))).bytes,
            (Bytes{50, 0, 255, 51, 1, 1, 1, 255}))
      << "over white";
  EXPECT_EQ(decoded(psd(4, 8, layers, raw({0, 0, 9, 1, 8, 1, 7, 1, 51, 255}))).bytes,
            (Bytes{9, 8, 7, 51, 1, 1, 1, 255}))
      << "straight";
  const std::string runs = big_endian({1, 2, 2, 2}, 2) + raw({253, 1, 253, 2, 253, 3});
  EXPECT_EQ(samples_of<std::uint16_t>(decoded(psd(3, 16, "", runs))),
            (std::vector<std::uint16_t>{257, 514, 771, 257, 514, 771}));
  EXPECT_CONTAINS(refusal(psd(3, 8, "", planes.substr(0, 7))), "truncated");
}

std::string deflated(const std::string& data) {
  Bytes out(compressBound(data.size()));
  uLongf size = out.size();
  compress(out.data(), &size, as_bytes(data).data(), data.size());
  return std::string(as_text(out).substr(0, size));
}

std::string png_of(const std::vector<std::pair<std::string, std::string>>& chunks) {
  Bytes file(png::signature.begin(), png::signature.end());
  for (const auto& [type, data] : chunks) png::append_chunk(file, type, as_bytes(data));
  return std::string(as_text(file));
}

TEST(ApplePng, IsPremultipliedBgraInABareStream) {
  const std::string stream = deflated(raw({0, 10, 20, 30, 51}));
  EXPECT_EQ(decoded(png_of({{"CgBI", raw({0x50, 0, 0x20, 2})},
                            {"IHDR", big_endian({1, 1}) + raw({8, 6, 0, 0, 0})},
                            {"IDAT", stream.substr(2)},
                            {"IEND", ""}}))
                .bytes,
            (Bytes{150, 100, 50, 51}));
}

TEST(TgaAndBmp, AreWrittenAsTheyAreRead) {
  for (const ImageFormat format : {ImageFormat::Tga, ImageFormat::Bmp}) {
    for (const int channels : {3, 4}) {
      const Image image = test_picture(13, 5, channels);
      EXPECT_EQ(decoded(encoded(image, format)).bytes, image.bytes);
    }
  }
}

std::string profile_with(const cmsCIExyYTRIPLE& primaries, cmsToneCurve* curve) {
  const cmsCIExyY d65{0.3127, 0.329, 1};
  const std::array curves{curve, curve, curve};
  cmsHPROFILE profile = cmsCreateRGBProfile(&d65, &primaries, curves.data());
  std::string bytes(4096, '\0');
  cmsUInt32Number size = bytes.size();
  cmsSaveProfileToMem(profile, bytes.data(), &size);
  cmsCloseProfile(profile);
  cmsFreeToneCurve(curve);
  return bytes.substr(0, size);
}

Image png_with_profile(const std::string& profile) {
  return decoded(png_of({{"IHDR", big_endian({1, 1}) + raw({8, 2, 0, 0, 0})},
                         {"iCCP", "name" + raw({0, 0}) + deflated(profile)},
                         {"IDAT", deflated(raw({0, 173, 62, 45}))}}));
}

TEST(ColorProfiles, AreConvertedUnlessTheyAreSrgb) {
  const Image adobe = png_with_profile(
      profile_with({{0.64, 0.33, 1}, {0.21, 0.71, 1}, {0.15, 0.06, 1}}, cmsBuildGamma(nullptr, 2.2)));
  EXPECT_EQ(adobe.bytes, (Bytes{173, 62, 45}));
  EXPECT_EQ(converted_to_srgb(adobe).value_or(adobe).bytes, (Bytes{200, 60, 40}));

  const std::array curve{2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045};
  EXPECT_FALSE(
      converted_to_srgb(png_with_profile(profile_with({{0.6401, 0.33, 1}, {0.3, 0.5999, 1}, {0.15, 0.06, 1}},
                                                      cmsBuildParametricToneCurve(nullptr, 4, curve.data())))));
  EXPECT_CONTAINS(refusal_of([] { converted_to_srgb(png_with_profile("no profile")); }), "ICC profile is damaged");
}

TEST(ColorProfiles, ChromaticitiesKeepHighValues) {
  // Ten times sRGB's red, in ACEScg.
  Image image(1, 1, 3, SampleType::F32);
  std::ranges::copy(Floats{6.131F, 0.702F, 0.206F}, image.row<float>(0));
  image.tags.chromaticities = {0.713F, 0.293F, 0.165F, 0.83F, 0.128F, 0.044F, 0.32168F, 0.33767F};
  const Floats rgb = samples_of<float>(converted_to_srgb(image).value_or(image));
  for (int c = 0; c < 3; ++c) EXPECT_NEAR(rgb[c], c == 0 ? 10 : 0, 0.01);
}

TEST(PhotoSpheres, ArePlacedByTheirCropEvenWhenResized) {
  Image image(2, 1, 1);
  image.bytes = {5, 6};
  image.tags.xmp =
      R"(GPano:FullPanoWidthPixels="40" GPano:FullPanoHeightPixels='20' GPano:CroppedAreaLeftPixels="30"
      GPano:CroppedAreaImageWidthPixels="20" GPano:CroppedAreaImageHeightPixels="10"
      <GPano:CroppedAreaTopPixels>10</GPano:CroppedAreaTopPixels>)";
  EXPECT_EQ(as_whole_photo_sphere(image).value_or(image).bytes, (Bytes{0, 0, 0, 0, 6, 0, 0, 5}));
}

std::string ktx2_file(int format, int scheme, const std::string& level, int layers = 0) {
  return "\xABKTX 20\xBB\r\n\x1A\n" + little_endian({format, 1, 2, 1, 0, layers, 1, 1, scheme, 0, 0, 0, 0}) +
         little_endian({0, 0, 104, std::ssize(level), 0}, 8) + level;
}

TEST(Ktx2, ReadsPlainAndSupercompressedTexels) {
  const std::string texels = raw({1, 2, 3, 4, 5, 6});
  std::string squeezed(64, '\0');
  squeezed.resize(ZSTD_compress(squeezed.data(), squeezed.size(), texels.data(), texels.size(), 1));
  for (const std::string& file :
       {ktx2_file(29, 0, texels), ktx2_file(29, 2, squeezed), ktx2_file(29, 3, deflated(texels))}) {
    EXPECT_EQ(decoded(file).bytes, (Bytes{1, 2, 3, 4, 5, 6}));
    EXPECT_CONTAINS(refusal(file.substr(0, file.size() - 1)), "truncated");
  }
  EXPECT_EQ(samples_of<float>(decoded(ktx2_file(123, 0, little_endian({16 << 27 | 256 | 128 << 9, 0})))),
            (Floats{1, 0.5, 0, 0, 0, 0}));
  EXPECT_EQ(samples_of<float>(decoded(ktx2_file(122, 0, little_endian({15 << 6 | 16 << 17 | 14 << 27, 0})))),
            (Floats{1, 2, 0.5, 0, 0, 0}));
}

TEST(Ktx2, NamesWhatItRefuses) {
  EXPECT_CONTAINS(refusal(ktx2_file(0, 1, "")), "Basis Universal");
  EXPECT_CONTAINS(refusal(ktx2_file(157, 0, "")), "ASTC");
  EXPECT_CONTAINS(refusal(ktx2_file(147, 0, "")), "ETC2");
  EXPECT_CONTAINS(refusal(ktx2_file(29, 0, "", 4)), "array");
}

TEST(CubemapFiles, HoldEveryLevelInTheOrderOfTheirFormat) {
  const auto encoded = [](Container format) {
    Spool file;
    ContainerEncoder encoder(format, {2, 2, 6, TextureShape::Bytes8, true}, file);
    for (int i = 11; i >= 0; --i) {
      Image face(2 - i / 6, 2 - i / 6, 3);
      for (std::size_t at = 0; at < face.bytes.size(); at += 3) face.bytes[at] = 10 + i;
      encoder.add(i / 6, i % 6, face);
    }
    return file.read(0, file.size());
  };
  const Bytes ktx2 = encoded(Container::Ktx2);
  const Bytes dds = encoded(Container::Dds);
  ASSERT_EQ(dds.size(), 128 + 6 * 20);
  for (int face = 0; face < 6; ++face) {
    EXPECT_EQ(ktx2[ktx2.size() - 120 + 4 * face], 16 + face) << "the smallest level comes first";
    EXPECT_EQ(dds[128 + 20 * face + 16 + 2], 16 + face) << "each face has its levels, as BGRA";
    for (const Bytes& file : {ktx2, dds}) EXPECT_EQ(decode_image(file).row(2 * face)[0], 10 + face);
  }
}

}  // namespace
}  // namespace texrender::testing
