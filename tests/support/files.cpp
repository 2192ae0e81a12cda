#include "support/files.hpp"

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>

#include "base/error.hpp"
#include "base/file_reader.hpp"
#include "base/file_writer.hpp"

namespace texrender::testing {

TemporaryFolder::TemporaryFolder() : path_((std::filesystem::temp_directory_path() / "texrender-XXXXXX").string()) {
  if (mkdtemp(path_.data()) == nullptr) throw machine_error("cannot create {}", path_);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TemporaryFolder::write(const std::string& name, ByteView contents) const {
  write_file(path(name), contents);
  return path(name);
}

std::string TemporaryFolder::read(const std::string& name) const {
  return std::string(as_text(read_bytes(path(name))));
}

Bytes read_bytes(const std::string& path) {
  return FileReader().read(path);
}

std::string data_path(const std::string& name) {
  const char* folder = std::getenv("TEXRENDER_TEST_DATA");
  return folder == nullptr || *folder == '\0' ? "" : std::string(folder) + "/" + name;
}

std::string refusal_of(const std::function<void()>& work) {
  try {
    work();
  } catch (const Error& error) {
    EXPECT_EQ(error.code(), ExitCode::BadInput) << error.what();
    return error.what();
  }
  ADD_FAILURE() << "nothing was refused";
  return {};
}

}  // namespace texrender::testing
