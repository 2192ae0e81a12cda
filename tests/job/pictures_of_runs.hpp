#pragma once

#include <nlohmann/json.hpp>

#include "image/decode.hpp"
#include "image/pixels.hpp"
#include "support/program.hpp"
#include "texels/texels.hpp"

namespace texrender::testing {

/// Runs the program, and reads what it has written.
class PicturesOfRuns : public ProgramTest {
protected:
  Frames frames(const std::string& name) const { return frames_of(read_bytes(folder.path(name)), name); }
  Image picture(const std::string& name) const { return frames(name).next(); }

  /// The `outputs` of a render that must succeed.
  nlohmann::json outputs_of(const std::string& arguments) {
    EXPECT_EQ(run("texrender " + arguments + " --json"), 0) << log;
    return nlohmann::json::parse(out).at("outputs");
  }

  /// From 0 to 1, with y from the top.
  static double level(const Image& image, int x, int y, int channel = 0) {
    const int at = x * image.channels + channel;
    if (image.type == SampleType::F32) return image.row<float>(y)[at];
    return image.type == SampleType::U16 ? image.row<std::uint16_t>(y)[at] / 65535.0 : image.row(y)[at] / 255.0;
  }

  static Image part_of(const Image& sheet, const nlohmann::json& output) {
    const nlohmann::json& area = output.at("area");
    return cropped(sheet, area["x"], area["y"], area["width"], area["height"]);
  }

  static bool same_pixels(const Image& a, const Image& b) {
    return a.width == b.width && with_alpha(a).bytes == with_alpha(b).bytes;
  }
};

}  // namespace texrender::testing
