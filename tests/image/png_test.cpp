#include <gtest/gtest.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstdlib>

#include "base/file_reader.hpp"
#include "base/machine.hpp"
#include "base/parallel.hpp"
#include "image/pixels.hpp"
#include "image/png/chunks.hpp"
#include "image/png/filter.hpp"
#include "samples.hpp"

namespace texrender::testing {
namespace {

std::string chunk(const std::string& type, const std::string& data = {}) {
  const std::string body = type + data;
  const auto checksum = static_cast<std::int64_t>(crc32(0, as_bytes(body).data(), body.size()));
  return big_endian({std::ssize(data)}) + body + big_endian({checksum});
}

std::string zipped(const std::string& data) {
  uLongf size = compressBound(data.size());
  Bytes out(size);
  EXPECT_EQ(compress(out.data(), &size, as_bytes(data).data(), data.size()), Z_OK);
  return std::string(as_text(out).substr(0, size));
}

std::string png_file(int width, int height, int depth, int color_type, const std::string& chunks,
                     int interlace = 0) {
  return "\x89PNG\r\n\x1a\n" +
         chunk("IHDR", big_endian({width, height}) + raw({depth, color_type, 0, 0, interlace})) + chunks +
         chunk("IEND");
}

std::string rows(std::initializer_list<int> bytes) {
  return chunk("IDAT", zipped(raw(bytes)));
}

/// Paeth's predictor as the specification words it.
int nearest_neighbour(int left, int above, int corner) {
  const auto distance = [&](int value) { return std::abs(left + above - corner - value); };
  if (distance(left) <= distance(above) && distance(left) <= distance(corner)) return left;
  return distance(above) <= distance(corner) ? above : corner;
}

TEST(Png, FiltersFollowTheSpecification) {
  constexpr int size = 2400;
  Bytes row(size + png::row_slack);
  Bytes above = row;
  Bytes filtered = row;
  Bytes restored = row;
  std::uint32_t state = 7;
  for (int i = 0; i < size; ++i) {
    state = state * 1664525 + 1013904223;
    const int shift = i < size / 2 ? 0 : 5;  // small values make ties
    row[i] = (state >> 24) >> shift;
    above[i] = (state >> 16 & 255) >> shift;
  }
  for (const int step : {1, 2, 3, 4, 6, 8}) {
    for (int type = 0; type < 5; ++type) {
      png::filter_row(static_cast<png::Filter>(type), {row.data(), above.data(), size, step}, filtered.data());
      png::unfilter_row(static_cast<png::Filter>(type), {filtered.data(), above.data(), size, step},
                        restored.data());
      for (int i = 0; i < size; ++i) {
        const int a = i < step ? 0 : row[i - step];
        const int b = above[i];
        const std::array predictions = {0, a, b, (a + b) / 2,
                                        nearest_neighbour(a, b, i < step ? 0 : above[i - step])};
        ASSERT_EQ(filtered[i], (row[i] - predictions[type]) & 255) << type << " " << step << " " << i;
        ASSERT_EQ(restored[i], row[i]) << type << " " << step << " " << i;
      }
    }
  }
}

TEST(Png, KeepsGreyAndDepthAndTurnsKeysIntoAlpha) {
  EXPECT_EQ(decoded(png_file(4, 1, 2, 0, rows({0, 0b00011011}))).bytes, (Bytes{0, 85, 170, 255}));
  EXPECT_EQ(decoded(png_file(2, 1, 4, 0, chunk("tRNS", raw({0, 3})) + rows({0, 0x13}))).bytes,
            (Bytes{17, 255, 51, 0}));
  const Image deep = decoded(png_file(2, 1, 16, 0, chunk("tRNS", raw({1, 2})) + rows({0, 1, 2, 2, 2})));
  EXPECT_EQ(samples_of<std::uint16_t>(deep), (std::vector<std::uint16_t>{258, 0, 514, 65535}));
  const std::string key = chunk("tRNS", big_endian({1, 2, 3}, 2));
  EXPECT_EQ(decoded(png_file(2, 1, 8, 2, key + rows({0, 1, 2, 3, 1, 2, 4}))).bytes,
            (Bytes{1, 2, 3, 0, 1, 2, 4, 255}));
  const std::string palette = chunk("PLTE", raw({1, 2, 3, 4, 5, 6})) + chunk("tRNS", raw({9}));
  EXPECT_EQ(decoded(png_file(2, 1, 1, 3, palette + rows({0, 0x80}))).bytes, (Bytes{4, 5, 6, 255, 1, 2, 3, 9}));
}

TEST(Png, Deinterlaces) {
  const std::string passes = rows({0, 1, 0, 3, 0, 7, 9, 0, 2, 0, 8, 0, 4, 5, 6});
  EXPECT_EQ(decoded(png_file(3, 3, 8, 0, passes, 1)).bytes, (Bytes{1, 2, 3, 4, 5, 6, 7, 8, 9}));
}

TEST(Png, JoinsDataSplitAtEveryByte) {
  std::string pieces = chunk("IDAT");
  for (const char byte : zipped(raw({1, 5, 1, 2, 1, 1}))) pieces += chunk("IDAT", {byte});
  EXPECT_EQ(decoded(png_file(2, 2, 8, 0, pieces)).bytes, (Bytes{5, 6, 6, 7}));
}

TEST(Png, RefusesDamage) {
  EXPECT_CONTAINS(refusal(png_file(1, 2, 8, 0, rows({0, 1}))), "truncated");
  EXPECT_CONTAINS(refusal(png_file(1, 1, 8, 0, rows({5, 1}))), "filter");
  EXPECT_CONTAINS(refusal(png_file(1, 1, 3, 0, rows({0, 1}))), "depth");
  EXPECT_CONTAINS(refusal(png_file(1, 1, 8, 3, rows({0, 1}))), "palette");
  EXPECT_EQ(decoded(png_file(1, 1, 8, 3, chunk("PLTE", "abc") + rows({0, 1}))).bytes, Bytes(3, 0))
      << "past the palette";
  std::string stream = zipped(raw({0, 1}));
  stream.back() ^= 1;
  EXPECT_CONTAINS(refusal(png_file(1, 1, 8, 0, chunk("IDAT", stream))), "corrupt");
  const std::string file = png_file(1, 1, 8, 0, rows({0, 1}));
  for (std::size_t i = 0; i < file.size(); ++i) {
    std::string flipped = file;
    flipped[i] ^= 4;
    EXPECT_FALSE(refusal(flipped).empty()) << i;
  }
}

TEST(Png, RefusesHugeClaims) {
  EXPECT_CONTAINS(refusal(png_file(32769, 1, 8, 0, rows({0}))), "32,768");
  EXPECT_CONTAINS(refusal(png_file(30000, 30000, 8, 0, rows({0}))), "600 million");
  EXPECT_CONTAINS(refusal(png_file(24000, 24000, 16, 6, rows({0}))), "truncated");
}

TEST(Png, ALargeImageMayFitInASmallFile) {
  const std::string blank(std::size_t{4400} * (4400 / 8 + 1), '\0');
  EXPECT_EQ(decoded(png_file(4400, 4400, 1, 0, chunk("IDAT", zipped(blank)))).height, 4400);
}

TEST(Png, EveryInterlacedFileOfTheSuiteMatchesItsPlainTwin) {
  SKIP_WITHOUT_TEST_DATA();
  const std::string folder = data_path("images/pngsuite/");
  int pairs = 0;
  for (std::string name : FileReader().list(folder)) {
    if (!name.ends_with(".png")) continue;
    const Image image = decode_image(read_bytes(folder + name));
    EXPECT_EQ(image.type == SampleType::U16, name.ends_with("16.png")) << name;
    if (name[3] != 'i' || !(name.starts_with("bas") || name.starts_with("s"))) continue;
    name[3] = 'n';
    EXPECT_EQ(image.bytes, decode_image(read_bytes(folder + name)).bytes) << name;
    ++pairs;
  }
  EXPECT_EQ(pairs, 33);
}

TEST(PngEncoder, IsLosslessAtEveryLevelAndZlibAgrees) {
  const Image image = test_picture(701, 400, 4);  // several bands
  std::vector<std::size_t> sizes;
  for (const int level : {0, 1, 2}) {
    const Bytes file = encode_image(image, ImageFormat::Png, {.compression = level});
    EXPECT_TRUE(decode_image(file).bytes == image.bytes) << level;
    Bytes stream;
    for (const png::Chunk& piece : png::read_chunks(file)) {
      if (piece.type == "IDAT") stream.insert(stream.end(), piece.data.begin(), piece.data.end());
    }
    Bytes filtered(image.bytes.size() + image.height);
    uLongf size = filtered.size();
    EXPECT_EQ(uncompress(filtered.data(), &size, stream.data(), stream.size()), Z_OK);
    EXPECT_EQ(size, filtered.size());
    sizes.push_back(file.size());
  }
  EXPECT_GT(sizes[0], sizes[1]);
  EXPECT_GT(sizes[1], sizes[2]);
}

TEST(PngEncoder, HandlesExtremeShapesAndContent) {
  Image noise(300, 300, 3);
  std::uint32_t state = 3;
  for (std::uint8_t& byte : noise.bytes) byte = (state = state * 1664525 + 1013904223) >> 24;
  Image tiled = noise;
  for (std::size_t i = 150; i < tiled.bytes.size(); ++i) {
    if (i % 900 >= 150) tiled.bytes[i] = tiled.bytes[i - 150];
  }
  for (const Image& image : {test_picture(1, 1, 3), test_picture(32768, 4, 4), test_picture(1, 32768, 3),
                             Image(400, 400, 4), noise, tiled}) {
    EXPECT_TRUE(decoded(encoded(image, ImageFormat::Png)).bytes == image.bytes) << image.width;
  }
}

TEST(PngEncoder, BytesDoNotDependOnThreads) {
  const Image image = test_picture(700, 700, 3);
  limit_threads(1);
  const std::string alone = encoded(image, ImageFormat::Png);
  limit_threads(4);
  EXPECT_TRUE(encoded(image, ImageFormat::Png) == alone);
  limit_threads(available_cores());
}

TEST(PngEncoder, DropsUnusedAlphaAndKeepsText) {
  const Image rgb = test_picture(37, 5, 3);
  const EncodeOptions options{.text = {{"Software", "texrender"}, {"Empty", ""}}};
  const Bytes file = encode_image(with_alpha(rgb), ImageFormat::Png, options);
  EXPECT_EQ(decode_image(file).bytes, rgb.bytes);
  EXPECT_EQ(read_png_text(file), options.text);
  EXPECT_TRUE(read_png_text(as_bytes("GIF89a")).empty());
}

TEST(AnimatedPng, FramesComeBackWithTheirTiming) {
  const std::array frames = {test_picture(9, 4, 3), test_picture(9, 4, 4), Image(9, 4, 3)};
  Spool spool;
  const auto encoder = start_animation(ImageFormat::Png, {3, 30000.0 / 1001, true}, spool);
  for (const Image& frame : frames) encoder->add(frame);
  encoder->finish();
  const std::string file(as_text(spool.read(0, spool.size())));
  EXPECT_NE(file.find(chunk("fcTL", big_endian({0, 9, 4, 0, 0}) + big_endian({1001, 30000, 0}, 2))),
            std::string::npos);

  const Frames reader = frames_of({file.begin(), file.end()}, "");
  ASSERT_EQ(reader.count, 3);
  for (const Image& frame : frames) EXPECT_EQ(reader.next().bytes, with_alpha(frame).bytes);
  EXPECT_EQ(decoded(file).bytes, with_alpha(frames[0]).bytes);
}

TEST(AnimatedPng, BlendsAndDisposes) {
  enum { Keep, Clear, Restore };
  const auto control = [](int number, int width, int left, int disposal, int blends) {
    return chunk("fcTL", big_endian({number, width, 1, left, 0, 0}) + raw({disposal, blends}));
  };
  const auto pixel = [](int number, int grey, int alpha) {
    return chunk("fdAT", big_endian({number}) + zipped(raw({0, grey, alpha})));
  };
  const std::string frames = control(0, 2, 0, Keep, 0) + rows({0, 100, 255, 100, 255}) +  //
                             control(1, 1, 1, Restore, 1) + pixel(2, 200, 51) +           //
                             control(3, 1, 0, Clear, 0) + pixel(4, 7, 8) +                //
                             control(5, 1, 1, Keep, 1) + pixel(6, 9, 0);
  const std::string file = png_file(2, 1, 8, 4, chunk("acTL", big_endian({4, 0})) + frames);
  const Frames reader = frames_of({file.begin(), file.end()}, "");
  EXPECT_EQ(reader.next().bytes, (Bytes{100, 255, 100, 255}));
  EXPECT_EQ(reader.next().bytes, (Bytes{100, 255, 120, 255}));
  EXPECT_EQ(reader.next().bytes, (Bytes{7, 8, 100, 255}));
  EXPECT_EQ(reader.next().bytes, (Bytes{0, 0, 100, 255}));

  const std::string short_of_one = png_file(2, 1, 8, 4, chunk("acTL", big_endian({5, 0})) + frames);
  EXPECT_CONTAINS(refusal_of([&] { frames_of({short_of_one.begin(), short_of_one.end()}, "").next(); }),
                  "promises 5 frames");
}

TEST(AnimatedPng, AStillImageIsOneFrame) {
  for (const ImageFormat format : {ImageFormat::Png, ImageFormat::Jpeg}) {
    const Bytes file = encode_image(test_picture(5, 3, 3), format);
    const Frames reader = frames_of(file, "");
    EXPECT_EQ(reader.count, 1);
    EXPECT_EQ(reader.next().bytes, decode_image(file).bytes);
  }
}

}  // namespace
}  // namespace texrender::testing
