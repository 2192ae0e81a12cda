#include <gtest/gtest.h>
#include <webp/encode.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "base/text.hpp"
#include "image/pixels.hpp"
#include "samples.hpp"

namespace texrender::testing {
namespace {

/// `extra` holds masks or a palette, of which `in_header` bytes count as header.
std::string bmp_file(int width, int height, int bits, int compression, const std::string& extra,
                     const std::string& pixels, int in_header = 0) {
  return "BM" + little_endian({0, 0, 54 + std::ssize(extra), 40 + in_header, width, height}) +
         little_endian({1, bits}, 2) + little_endian({compression, 0, 0, 0, 0, 0}) + extra + pixels;
}

std::string tga_file(int type, int width, int height, int bits, int descriptor, const std::string& pixels) {
  return raw({0, 0, type}) + std::string(9, '\0') + little_endian({width, height}, 2) + raw({bits, descriptor}) +
         pixels;
}

/// Four colours, of which the last is transparent. The pixels are 0, 1, 2, 3, as 4-bit codes after a clear code.
std::string gif_file(int width, int height, int flags = 0) {
  const std::string size = little_endian({width, height}, 2);
  return "GIF89a" + size + raw({0x81, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}) +
         raw({'!', 0xF9, 4, 1, 0, 0, 3, 0}) + raw({',', 0, 0, 0, 0}) + size +
         raw({flags, 3, 3, 0x08, 0x21, 0x93, 0, ';'});
}

std::string webp_file(const Image& rgba) {
  std::uint8_t* bytes = nullptr;
  const std::size_t size =
      WebPEncodeLosslessRGBA(rgba.bytes.data(), rgba.width, rgba.height, 4 * rgba.width, &bytes);
  std::string file(as_text({bytes, size}));
  WebPFree(bytes);
  return file;
}

std::string jpeg_claiming(int width, int height, char frame_marker = '\xC0') {
  std::string file = encoded(test_picture(16, 16, 3), ImageFormat::Jpeg);
  const std::size_t frame = file.find("\xFF\xC0");
  file[frame + 1] = frame_marker;
  return file.replace(frame + 5, 4, big_endian({height, width}, 2));
}

/// In 8-bit steps, between images of one size. Colour under zero alpha counts too.
double mean_difference(const Image& first, const Image& second) {
  const Bytes a = with_alpha(first).bytes;
  const Bytes b = with_alpha(second).bytes;
  if (a.size() != b.size() || first.width != second.width) return 255;
  double sum = 0;
  for (std::size_t i = 0; i < a.size(); ++i) sum += std::abs(a[i] - b[i]);
  return sum / static_cast<double>(a.size());
}

Image public_image(const std::string& name) {
  return decode_image(read_bytes(data_path("images/" + name)));
}

TEST(Formats, FollowTheExtensionInAnyCase) {
  EXPECT_EQ(format_for_path("a/b.PNG"), ImageFormat::Png);
  EXPECT_EQ(format_for_path("b.jpeg"), ImageFormat::Jpeg);
  EXPECT_EQ(format_for_path("b.Hdr"), ImageFormat::Hdr);
  EXPECT_EQ(format_for_path("b.exr"), ImageFormat::Exr);
  EXPECT_EQ(format_for_path("a.png/b"), std::nullopt);
}

TEST(Formats, WhatCannotBeReadIsNamed) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"", "empty"},
      {raw({'I', 'I', '*', 0}), "TIFF"},
      {big_endian({28}) + "ftypavif", "AVIF"},
      {big_endian({24}) + "ftypheic", "HEIC"},
      {"\xFF\x0A", "JPEG XL"},
      {"\xABKTX 20\xBB", "KTX2"},
      {"DDS |", "DDS"},
      {"8BPS", "PSD"},
      {"%PDF-1.7", "PDF"},
      {"P7\nWIDTH 1\n", "PAM"},
      {"<?xml version='1.0'?>\n<svg/>", "SVG"},
      {"\n<!DOCTYPE html><svg/>", "HTML page"},
      {"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"},
      {"404: Not Found", "text, not an image"},
      {std::string(40, '\0'), "no known image format"},
      {jpeg_claiming(16, 16, '\xC3'), "lossless"},
  };
  for (const auto& [file, name] : cases) EXPECT_CONTAINS(refusal(file), name);
}

TEST(Formats, AFileCutAnywhereIsRefused) {
  const Image light(9, 2, 3, SampleType::F32);
  for (const std::string& file :
       {encoded(test_picture(9, 9, 4), ImageFormat::Png), encoded(test_picture(20, 20, 3), ImageFormat::Jpeg),
        encoded(light, ImageFormat::Hdr), encoded(light, ImageFormat::Exr), webp_file(test_picture(9, 9, 4)),
        gif_file(2, 2), bmp_file(1, 2, 32, 0, "", "abcdefgh"), bmp_file(2, 1, 8, 1, "abcd", raw({2, 0, 0, 1})),
        tga_file(2, 1, 2, 24, 0, "abcdef"), tga_file(11, 3, 1, 8, 0, raw({129, 5, 0, 6}))}) {
    EXPECT_GT(decoded(file).width, 0);
    // What only marks the end may be missing: PNG's IEND, JPEG's EOI and GIF's trailer.
    const std::size_t end_mark = file[0] == '\x89' ? 12 : file[0] == '\xFF' ? 2 : file[0] == 'G' ? 1 : 0;
    for (std::size_t size = 0; size < file.size() - end_mark; ++size) {
      const std::string message = refusal(file.substr(0, size));
      if (size < 18) continue;  // too little to tell the format by
      EXPECT_CONTAINS(message, "truncated") << printable(file.substr(0, 4)) << " cut to " << size;
    }
  }
}

TEST(Formats, SmallFilesThatClaimHugeImagesAreRefused) {
  const auto files = [](int side) {
    return std::array{jpeg_claiming(side, side),
                      gif_file(side, side),
                      bmp_file(side, side, 24, 0, "", "abc"),
                      bmp_file(side, side, 8, 1, "abcd", raw({0, 1})),
                      tga_file(10, side, side, 32, 8, "abcde"),
                      "#?RADIANCE\n\n-Y " + std::to_string(side) + " +X " + std::to_string(side) + "\nabcd"};
  };
  for (const std::string& file : files(65535)) EXPECT_CONTAINS(refusal(file), "limit of 32,768");
  for (const std::string& file : files(30000)) EXPECT_CONTAINS(refusal(file), "limit of 600 million");
  for (const std::string& file : files(24000)) EXPECT_CONTAINS(refusal(file), "export it again");
}

TEST(Formats, PublicFilesMatchTheirReferences) {
  SKIP_WITHOUT_TEST_DATA();
  for (const auto& [name, reference] : std::vector<std::pair<std::string, std::string>>{
           {"tga/200x32_rgb_bl_raw.tga", "tga/200x32_rgb.png"},
           {"tga/200x32_rgb_tl_rle.tga", "tga/200x32_rgb.png"},
           {"tga/200x32_rgba_bl_rle.tga", "tga/200x32_rgba.png"},
           {"tga/200x32_p_tl_raw.tga", "tga/200x32_p.png"},
           {"tga/200x32_l_bl_rle.tga", "tga/200x32_l.png"},
           {"bmp-webp/video-001.bmp", "bmp-webp/video-001.png"},
           {"bmp-webp/bmp_8bpp.bmp", "bmp-webp/bmp_8bpp.png"},
           {"bmp-webp/yellow_rose-small-v5.bmp", "bmp-webp/yellow_rose-small-v5.png"},
           {"bmp-webp/yellow_rose.lossless.webp", "bmp-webp/yellow_rose.png"}}) {
    EXPECT_EQ(mean_difference(public_image(name), public_image(reference)), 0) << name;
  }
  // JPEG decoders may round differently.
  EXPECT_LT(mean_difference(public_image("jpeg-progressive/cat.jpg"), public_image("jpeg-progressive/cat.jpg.png")),
            1);
}

TEST(Jpeg, ProgressiveFilesNeedTheirScans) {
  SKIP_WITHOUT_TEST_DATA();
  const std::string file(as_text(read_bytes(data_path("images/jpeg-progressive/cat.jpg"))));
  const std::size_t last_scan = file.rfind("\xFF\xDA");
  EXPECT_CONTAINS(refusal(file.substr(0, last_scan)), "truncated");
  EXPECT_CONTAINS(refusal(file.substr(0, last_scan + 100) + "\xFF\xD9"), "truncated");
}

TEST(Jpeg, CmykBecomesRgb) {
  SKIP_WITHOUT_TEST_DATA();
  const Image image = public_image("jpeg-cmyk/pil_sample_cmyk.jpg");
  ASSERT_EQ(image.channels, 3);
  // The first and last pixels, as ImageMagick converts them.
  EXPECT_EQ(Bytes(image.bytes.begin(), image.bytes.begin() + 3), (Bytes{255, 13, 25}));
  EXPECT_EQ(Bytes(image.bytes.end() - 3, image.bytes.end()), (Bytes{1, 4, 5}));
}

TEST(Jpeg, IsCloseAndShowsAlphaOverBlackInLinearLight) {
  const Image picture = test_picture(60, 50, 3);
  EXPECT_LT(mean_difference(decoded(encoded(picture, ImageFormat::Jpeg)), picture), 1.5);
  Image veil(1, 1, 4);
  veil.bytes = {255, 255, 255, 128};
  EXPECT_EQ(decoded(encoded(veil, ImageFormat::Jpeg)).bytes, (Bytes{188, 188, 188}));
}

TEST(Jpeg, MissingDataIsAnErrorEvenWithAnEndMarker) {
  EXPECT_CONTAINS(refusal(jpeg_claiming(16, 64)), "truncated");
  EXPECT_CONTAINS(decoded(jpeg_claiming(8, 8)).tags.warning, "stray bytes");
}

TEST(Jpeg, ExifOrientationIsAppliedOnRequest) {
  // Blocks of 8x8, stored as 1 2 3 above 4 5 6.
  Image stored(24, 16, 3);
  for (int y = 0; y < 16; ++y) {
    for (int i = 0; i < 72; ++i) stored.row(y)[i] = 40 * (1 + i / 24 + y / 8 * 3);
  }
  const auto blocks = [](const Image& image) {
    std::string text;
    for (int y = 0; y < image.height; y += 8) {
      for (int x = 0; x < image.width; x += 8) text += std::to_string((image.row(y)[3 * x] + 20) / 40);
      text += '/';
    }
    return text;
  };
  const std::array upright = {"123/456/",  "321/654/",  "654/321/",  "456/123/",
                              "14/25/36/", "41/52/63/", "63/52/41/", "36/25/14/"};
  for (int tag = 1; tag <= 8; ++tag) {
    const auto numbers = tag % 2 == 0 ? big_endian : little_endian;
    const std::string exif = raw({'E', 'x', 'i', 'f', 0, 0}) + (tag % 2 == 0 ? "MM" : "II") + numbers({42}, 2) +
                             numbers({8}, 4) + numbers({1, 274, 3}, 2) + numbers({1}, 4) + numbers({tag, 0}, 2);
    const std::string file =
        encoded(stored, ImageFormat::Jpeg).insert(2, big_endian({0xFFE1, std::ssize(exif) + 2}, 2) + exif);
    EXPECT_EQ(blocks(decoded(file)), upright[tag - 1]);
    EXPECT_EQ(blocks(decode_image(as_bytes(file), Orientation::AsStored)), upright[0]);
  }
}

TEST(WebP, LosslessIsExact) {
  Image image(2, 1, 4);
  image.bytes = {1, 2, 3, 4, 250, 6, 7, 255};
  EXPECT_EQ(decoded(webp_file(image)).bytes, image.bytes);
}

TEST(Gif, ReadsTransparencyAndInterlace) {
  EXPECT_EQ(decoded(gif_file(2, 2)).bytes, (Bytes{1, 2, 3, 255, 4, 5, 6, 255, 7, 8, 9, 255, 10, 11, 12, 0}));
  EXPECT_EQ(decoded(gif_file(1, 4, 0x40)).bytes, (Bytes{1, 2, 3, 255, 7, 8, 9, 255, 4, 5, 6, 255, 10, 11, 12, 0}));
  EXPECT_CONTAINS(refusal(gif_file(2, 3)), "truncated");
}

TEST(Bmp, ReadsRowsInEitherOrder) {
  const std::string pixels = raw({1, 2, 3, 0, 4, 5, 6, 0});
  EXPECT_EQ(decoded(bmp_file(1, 2, 24, 0, "", pixels)).bytes, (Bytes{6, 5, 4, 3, 2, 1}));
  EXPECT_EQ(decoded(bmp_file(1, -2, 32, 0, "", pixels)).bytes, (Bytes{3, 2, 1, 255, 6, 5, 4, 255}));
}

TEST(Bmp, ReadsMasks) {
  const std::string rgb565 = little_endian({0xF800, 0x7E0, 0x1F});
  EXPECT_EQ(decoded(bmp_file(1, 1, 16, 3, rgb565, little_endian({0xFC03}))).bytes, (Bytes{255, 130, 25}));
  const std::string argb4444 = little_endian({0xF00, 0xF0, 0xF, 0xF000});
  EXPECT_EQ(decoded(bmp_file(1, 1, 16, 3, argb4444, little_endian({0x1234}), 16)).bytes, (Bytes{34, 51, 68, 17}));
}

TEST(Bmp, ReadsRuns) {
  const std::string palette = little_endian({0x000000, 0x010101, 0x020202});
  const auto levels = [&](int bits, const std::string& runs) {
    const Image image = decoded(bmp_file(3, 2, bits, bits == 8 ? 1 : 2, palette, runs));
    std::string text;
    for (std::size_t i = 0; i < image.bytes.size(); i += 3) text += std::to_string(image.bytes[i]);
    return text;
  };
  EXPECT_EQ(levels(8, raw({0, 3, 1, 2, 1, 0, 0, 0, 0, 2, 1, 0, 2, 2, 0, 1})), "022121");
  EXPECT_EQ(levels(4, raw({3, 0x12, 0, 0, 0, 3, 0x20, 0x10, 0, 1})), "201121");
  EXPECT_CONTAINS(refusal(bmp_file(1, 1, 8, 1, palette, raw({1, 3, 0, 1}))), "palette");
}

TEST(Tga, ReadsEveryOriginAndUnusedAlpha) {
  const std::string pixels = raw({1, 2, 3, 4});
  EXPECT_EQ(decoded(tga_file(3, 2, 2, 8, 0x00, pixels)).bytes, (Bytes{3, 4, 1, 2}));
  EXPECT_EQ(decoded(tga_file(3, 2, 2, 8, 0x10, pixels)).bytes, (Bytes{4, 3, 2, 1}));
  EXPECT_EQ(decoded(tga_file(3, 2, 2, 8, 0x20, pixels)).bytes, (Bytes{1, 2, 3, 4}));
  EXPECT_EQ(decoded(tga_file(2, 1, 1, 32, 0, raw({1, 2, 3, 0}))).bytes, (Bytes{3, 2, 1, 255}));
  EXPECT_EQ(decoded(tga_file(2, 1, 1, 32, 8, raw({1, 2, 3, 9}))).bytes, (Bytes{3, 2, 1, 9}));
  EXPECT_EQ(decoded(tga_file(2, 1, 1, 32, 8, raw({0, 0, 0, 0}))).bytes, Bytes(4, 0));
}

}  // namespace
}  // namespace texrender::testing
