#include <sys/resource.h>

#include <algorithm>
#include <cmath>

#include "base/srgb.hpp"
#include "job/pictures_of_runs.hpp"

namespace texrender::testing {
namespace {

class OutputFormats : public PicturesOfRuns {
protected:
  void SetUp() override {
    folder.write(
        "s.json",
        R"({"output": {"width": 75, "height": 51}, "background": {"type": "noise", "colors": ["navy", "gold", "teal", "white"]},
      "animation": {"duration": 0.5, "fps": 8}, "camera": {"position": [0, 0, 9]},
      "objects": [{"shape": "sphere", "position": {"keys": [[0, [0, 0, 0]], [1, [4, 0, 0]]]}, "material": {"color": "#c04020"}}]})");
  }

  static double mean_error(const Image& a, const Image& b) {
    const Image x = with_alpha(a), y = with_alpha(b);
    double sum = 0;
    for (std::size_t i = 0; i < x.bytes.size(); ++i) sum += std::abs(x.bytes[i] - y.bytes.at(i));
    return sum / static_cast<double>(3 * x.pixel_count());
  }

  /// As Pillow reads the file: each frame's milliseconds.
  std::string delays(const std::string& name) {
    run(fmt::format(R"py(/usr/bin/python3 -c "from PIL import Image, ImageSequence as S
print([f.load() and 0 or f.info['duration'] for f in S.Iterator(Image.open('{}'))], end='')")py",
                    name));
    return out + log;
  }
};

TEST_F(OutputFormats, WebpIsLosslessUnlessAQualityIsGiven) {
  ASSERT_EQ(run("for f in png webp; do texrender s.json --set background=transparent -o a.$f && texrender s.json "
                "--time 0 -o b.$f; done"),
            0);
  EXPECT_EQ(run("texrender compare a.png a.webp --exact && texrender compare b.png b.webp --exact"), 0) << out;
  ASSERT_EQ(run("texrender s.json --time 0 -o rough.webp --quality 30 && texrender s.json --fps 6 -o slow.webp "
                "--quality 90"),
            0);
  EXPECT_LT(folder.read("rough.webp").size(), folder.read("b.webp").size() / 3);
  EXPECT_LT(mean_error(picture("slow.webp"), picture("b.png")), 3);
  EXPECT_EQ(delays("slow.webp"), "[167, 166, 167]");
}

TEST_F(OutputFormats, AGifIsCloseAndHoldsStillWhereTheSceneDoes) {
  ASSERT_EQ(run("texrender s.json -o a.png && texrender s.json -o a.gif"), 0);
  const Frames wanted = frames("a.png"), gif = frames("a.gif");
  ASSERT_EQ(gif.count, 4);
  const Image first_wanted = wanted.next(), first = gif.next();
  for (int frame = 1; frame < 4; ++frame) {
    const Image next_wanted = wanted.next(), next = gif.next();
    EXPECT_LT(mean_error(next, next_wanted), 2.5);
    int flickers = 0;
    for (std::size_t i = 0; i < next.pixel_count(); ++i) {
      const auto holds = [&](const Image& a, const Image& b) {
        return std::equal(&a.bytes[i * a.channels], &a.bytes[i * a.channels] + 3, &b.bytes[i * b.channels]);
      };
      flickers += holds(first_wanted, next_wanted) && !holds(first, next) ? 1 : 0;
    }
    EXPECT_EQ(flickers, 0);
  }
  EXPECT_EQ(delays("a.gif"), "[130, 120, 130, 120]");
  ASSERT_EQ(run("for f in png gif; do texrender s.json --set background=transparent --set output.samples=1 --set "
                "objects.0.material.type=unlit -o few.$f; done"),
            0);
  EXPECT_EQ(run("texrender compare few.png few.gif --exact"), 0) << out;
}

TEST_F(OutputFormats, VideoTakesOddSizesAndKeepsItsColors) {
  ASSERT_EQ(run("texrender s.json -o a.png"), 0);
  for (const std::string type : {"mp4", "webm"}) {
    ASSERT_EQ(run("texrender s.json -o 'a;$(b).'" + type), 0) << log;
    ASSERT_EQ(run("ffprobe -v error -count_frames -show_entries stream=pix_fmt,r_frame_rate,nb_read_frames -of csv "
                  "a\\;*" +
                  type),
              0)
        << log;
    EXPECT_CONTAINS(out, "yuv420p,8/1,4");
    ASSERT_EQ(run("ffmpeg -v error -y -i a\\;*" + type + " -frames:v 1 first.png"), 0) << log;
    EXPECT_LT(mean_error(cropped(picture("first.png"), 0, 0, 75, 51), picture("a.png")), 6) << type;
  }
}

TEST_F(OutputFormats, AMissingOrFailingFfmpegLeavesTheOldFile) {
  folder.write("out/a.mp4", "old");
  EXPECT_EQ(run("program=$(command -v texrender) && PATH=/absent $program s.json -o out/a.mp4"), 3);
  EXPECT_CONTAINS(log, "apt install ffmpeg");
  folder.write("bin/ffmpeg", "#!/bin/sh\necho half; echo no codec >&2; exit 1\n");
  EXPECT_EQ(run("chmod +x bin/ffmpeg && PATH=$PWD/bin:$PATH texrender s.json -o out/a.mp4"), 3);
  EXPECT_CONTAINS(log, "no codec");
  EXPECT_EQ(folder.read("out/a.mp4"), "old");
  EXPECT_EQ(list("out").size(), 1);
}

TEST_F(OutputFormats, BitsChooseTheDepthOfTheFile) {
  ASSERT_EQ(run("texrender s.json --time 0 -o full.exr && for f in exr png; do texrender s.json --time 0 --set "
                "output.bits=16 -o half.$f; done"),
            0)
      << log;
  const Image full = picture("full.exr"), half = picture("half.exr"), deep = picture("half.png");
  ASSERT_EQ(deep.type, SampleType::U16);
  EXPECT_EQ(half.tags.stored_bits, 16);
  for (std::size_t i = 0; i < 3 * full.pixel_count(); ++i) {
    const float value = full.row<float>(0)[i];
    ASSERT_NEAR(half.row<float>(0)[i], value, value / 2000 + 1e-7);
    if (value < 0.9) {
      ASSERT_NEAR(deep.row<std::uint16_t>(0)[i], 65535 * encode_srgb(value), 1);
    }
  }
  for (const std::string type : {"ktx2", "dds"}) {
    ASSERT_EQ(run("texrender s.json --time 0 --size 32x16 -o sky.exr && texrender convert sky.exr --to "
                  "vertical_strip -o strip.exr && texrender convert sky.exr --set output.bits=32 -o cube." +
                  type),
              0)
        << log;
    EXPECT_EQ(without_alpha(picture("cube." + type)).bytes, picture("strip.exr").bytes);
  }
}

TEST_F(OutputFormats, AConversionRefusesChangesThatItsFlagsCannotApplyTo) {
  ASSERT_EQ(run("echo {} | texrender - --size 16x8 -o sky.png"), 0) << log;
  const std::string convert = "texrender convert sky.png -o cube.ktx2 ";
  EXPECT_EQ(run(convert + "--prefilter --set background=red"), 2);
  EXPECT_CONTAINS(log, "sky.png: --prefilter needs the environment as the background");
  EXPECT_EQ(run(convert + "--face-order posz,posx,negz,negx,posy,negy --set environment=sky"), 2);
  EXPECT_CONTAINS(log, "sky.png: --face-order needs an environment that is read from a path");
}

TEST_F(OutputFormats, ALongAnimationTakesNoMoreMemoryThanAShortOne) {
#ifdef TEXRENDER_SANITIZE
  GTEST_SKIP() << "the sanitizer holds on to freed memory";
#endif
  folder.write("flat.json",
               R"({"output": {"width": 400, "height": 400}, "background": {"keys": [[0, 0], [9, 1]]}})");
  const auto megabytes = [&](const char* output, int seconds) {
    rusage usage{};
    int status = 1;
    wait4(start(fmt::format("exec texrender flat.json --compression 0 --set animation.duration={} -o {} >/dev/null",
                            seconds, output)),
          &status, 0, &usage);
    EXPECT_EQ(status, 0);
    return usage.ru_maxrss / 1024;
  };
  // The further frames are 90 MB.
  for (const char* output : {"a.gif", "a.webp", "-"})
    EXPECT_LT(megabytes(output, 9) - megabytes(output, 1), 20) << output;
}

}  // namespace
}  // namespace texrender::testing
