#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "base/bytes.hpp"

namespace texrender::testing {

/// A folder that lasts as long as the object.
class TemporaryFolder {
public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  std::string path(const std::string& name = {}) const { return name.empty() ? path_ : path_ + "/" + name; }
  /// Returns the file's path.
  std::string write(const std::string& name, ByteView contents) const;
  std::string write(const std::string& name, std::string_view text) const { return write(name, as_bytes(text)); }
  std::string read(const std::string& name) const;

private:
  std::string path_;
};

Bytes read_bytes(const std::string& path);

/// A path in the folder of public files that TEXRENDER_TEST_DATA names; empty without that variable.
std::string data_path(const std::string& name = {});

/// The message of the input Error that `work` throws. Any other outcome fails the test.
std::string refusal_of(const std::function<void()>& work);

}  // namespace texrender::testing

#define SKIP_WITHOUT_TEST_DATA() \
  if (::texrender::testing::data_path().empty()) GTEST_SKIP() << "TEXRENDER_TEST_DATA is not set"

#define EXPECT_CONTAINS(text, part) \
  EXPECT_PRED_FORMAT2(::testing::IsSubstring, std::string(part), std::string(text))
