#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <regex>
#include <sstream>

#include "render/gpu.hpp"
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
      gpu->program({{ShaderKind::Resolve, {{Macro::NUMBER_ROWS, std::to_string(i + 1)}}}});
    return kept;
  };
  draw_frame(0, 136);
  EXPECT_EQ(draw_frame(0, 136), 136U);
  EXPECT_EQ(draw_frame(136, 10), 136U);
  EXPECT_LE(draw_frame(136, 10), 128U);
}

TEST(Programs, HaveEachFileOnceAndAfterThoseThatItIncludes) {
  const LibraryFile* cells = &library_file("textures/cells.glsl");
  const std::string user = "\n#include \"theirs\"\nuniform float theirs;\n";
  const std::string source = write_stages({.kind = ShaderKind::Backdrop, .fragment = {cells, user, cells}})[1];
  const std::size_t at = source.find(cells->code);
  EXPECT_EQ(at, source.rfind(cells->code));
  EXPECT_LT(source.find(library_file("textures/noise.glsl").code), at);
  EXPECT_EQ(source.find(user), at + cells->code.size());
}

TEST(Programs, TestOnlyMacrosThatCanBeDefined) {
  const std::filesystem::path folder = TEXRENDER_SOURCE_DIR "/shaders";
  const auto text_of = [](const std::filesystem::path& path) {
    return (std::stringstream() << std::ifstream(path).rdbuf()).str();
  };
  const std::string known = text_of(folder / "common/macros.inc") + "MACRO(FRAGMENT)";
  const std::regex test(R"((?:#\s*ifn?def\s+|defined\s*\(\s*)(?!GL_)(\w+))");
  int count = 0;
  for (const auto& file : std::filesystem::recursive_directory_iterator(folder)) {
    const std::string code = file.is_regular_file() ? text_of(file) : "";
    for (std::sregex_iterator match(code.begin(), code.end(), test), end; match != end; ++match, ++count)
      EXPECT_CONTAINS(known, "MACRO(" + match->str(1) + ")");
  }
  EXPECT_GT(count, 50);
}

}  // namespace
}  // namespace texrender::testing
