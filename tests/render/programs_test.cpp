#include <gtest/gtest.h>

#include "gl/uniform_table.hpp"
#include "render/gpu.hpp"
#include "shading/pruning.hpp"
#include "support/files.hpp"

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

TEST(Programs, LoseOnlyTheFunctionsThatNothingReaches) {
  const std::string leaf = "float leaf(float x) {\n  return x;\n}\n";
  const std::string idle = "float idle() {\n  return lonely();\n}\n";
  const std::string lonely = "float lonely() {\n  return leaf(1.0);\n}\n";
  const std::string for_user = "float lent() {\n  return 2.0;\n}\n";
  const std::string user = "#line 9\n// Theirs.\nfloat spare() {\n  return lent();\n}\n#line 1\n";
  const std::string main = "void main() {\n  leaf(0.0);\n}\n";
  EXPECT_EQ(without_unused_functions(leaf + lonely + "// idle\n" + idle + for_user + user + main),
            leaf + for_user + user + main);
}

TEST(Programs, PackTheirUniformsIntoRowsWithArraysLast) {
  const std::string users = "#line 9\nuniform float theirs;\n#line 1\n";
  std::array<std::string, 2> stages{"uniform vec4 list[3];\nuniform vec3 a;\nuniform mat3 m;  // Turns.\n",
                                    "uniform vec3 a;\nuniform float b;\nuniform sampler2D image;\n" + users};
  const UniformLayout layout(stages);
  for (const auto& [name, first] : {std::pair("a", 0), {"b", 3}, {"m", 4}, {"list", 16}})
    EXPECT_EQ(layout.place_of(name).first, first) << name;
  EXPECT_EQ(layout.row_count(), 7);
  EXPECT_CONTAINS(stages[1], "uniform sampler2D image;\n" + users);
}

}  // namespace
}  // namespace texrender::testing
