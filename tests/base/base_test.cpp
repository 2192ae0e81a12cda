#include <gtest/gtest.h>

#include <atomic>
#include <cmath>
#include <filesystem>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/file_reader.hpp"
#include "base/file_writer.hpp"
#include "base/parallel.hpp"
#include "base/srgb.hpp"
#include "base/text.hpp"
#include "support/files.hpp"

namespace texrender::testing {
namespace {

TEST(Srgb, TheByteEncoderRoundsAsTheFormulaDoes) {
  const auto& encode = SrgbByteEncoder::instance();
  for (int byte = 0; byte < 256; ++byte) {
    for (const float offset : {-0.49F, 0.0F, 0.49F}) EXPECT_EQ(encode(decode_srgb((byte + offset) / 255)), byte);
  }
  EXPECT_EQ(encode(0.5F), 188);
  EXPECT_EQ(encode(1e9F), 255);
  EXPECT_EQ(encode(NAN), 0);
}

TEST(Text, PrintableSpellsOutControlCodesAndBrokenUtf8) {
  EXPECT_EQ(printable("a\x1b[2J\n\xc2\x9b\xff é"), "a\\x1b[2J\n\\xc2\\x9b\\xff é");
}

TEST(Text, NearestWordFindsTyposAndNothingElse) {
  EXPECT_EQ(nearest_word("colour", {"opacity", "color"}), "color");
  EXPECT_EQ(nearest_word("widht", {"height", "width"}), "width");
  EXPECT_EQ(nearest_word("banana", {"height", "width"}), std::nullopt);
}

TEST(Parallel, VisitsEveryIndexOnceAndReportsTheFirstFailure) {
  std::atomic<std::size_t> sum = 0;
  parallel_for(100, [&](std::size_t i) { parallel_for(10, [&](std::size_t j) { sum += i * 10 + j; }); });
  EXPECT_EQ(sum, 999 * 1000 / 2);
  EXPECT_EQ(refusal_of([] { parallel_for(50, [](std::size_t i) { throw input_error("{}", i); }); }), "0");
}

TEST(FileReader, ARootConfinesDotsAndLinks) {
  const TemporaryFolder folder;
  const std::string outside = folder.write("root-sibling/secret", "secret");
  folder.write("root/plain", "plain");
  std::filesystem::create_symlink(outside, folder.path("root/link"));
  FileReader files(folder.path("root"));
  EXPECT_EQ(as_text(files.read(folder.path("root/plain"))), "plain");
  for (const char* name : {"root/link", "root/../root-sibling/secret", "root-sibling/secret"}) {
    EXPECT_CONTAINS(refusal_of([&] { files.read(folder.path(name)); }), "--root");
  }
}

TEST(FileReader, PointsOutAnotherLetterCase) {
  const TemporaryFolder folder;
  folder.write("Maps/Brick.PNG", "");
  EXPECT_CONTAINS(refusal_of([&] { FileReader().read(folder.path("maps/brick.png")); }), "Maps/Brick.PNG");
}

TEST(AtomicFile, LeavesTheOldFileUntilCommitted) {
  const TemporaryFolder folder;
  const std::string path = folder.write("new/folder/file", "old");
  AtomicFile(path).write(as_bytes("abandoned"));
  EXPECT_EQ(folder.read("new/folder/file"), "old");
  write_file(path, as_bytes("new"));
  EXPECT_EQ(folder.read("new/folder/file"), "new");
  EXPECT_EQ(FileReader().list(folder.path("new/folder")), std::vector<std::string>{"file"});
}

TEST(Encoding, EveryKindGivesTheSameLetters) {
  using namespace std::string_view_literals;
  EXPECT_EQ(to_utf8("a\0\xe9\0\xac\x20\x3d\xd8\x00\xde"sv), "aé€😀");
  EXPECT_EQ(to_utf8("\xfe\xff\0a\xd8\x3d\xde\x00"sv), "a😀");
  EXPECT_EQ(to_utf8("\0\0\0a\0\x01\xf6\0"sv), "a😀");
  EXPECT_EQ(to_utf8("a\x80\x8e\x97\x9f\xe9"), "a€Ž—Ÿé");
  for (const std::string_view bad : {"ab\x81"sv, "a\0\x3d\xd8"sv, "a\0b"sv})
    EXPECT_CONTAINS(refusal_of([&] { to_utf8(bad); }), "byte 3 is neither");
}

}  // namespace
}  // namespace texrender::testing
