#include <gtest/gtest.h>

#include "render/gpu.hpp"

namespace texrender::testing {
namespace {

TEST(Programs, ThoseOfOneFrameAreKeptHoweverManyAndIdleOnesAreBounded) {
  // Never destroyed: the driver may be gone by the time that statics are.
  static auto* const gpu = new Gpu("");
  gpu->device();
  const auto draw_frame = [](int first, int count) {
    gpu->begin_frame();
    const std::size_t kept = gpu->program_count();
    for (int i = first; i < first + count; ++i)
      gpu->program({.text = {ShaderKind::Resolve}}, "// " + std::to_string(i) + "\n");
    return kept;
  };
  draw_frame(0, 136);
  EXPECT_EQ(draw_frame(0, 136), 136U);
  EXPECT_EQ(draw_frame(136, 10), 136U);
  EXPECT_LE(draw_frame(136, 10), 128U);
}

}  // namespace
}  // namespace texrender::testing
