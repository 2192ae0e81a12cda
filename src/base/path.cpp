#include "base/path.hpp"

#include <climits>
#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"

namespace texrender {

namespace fs = std::filesystem;

std::string resolve_path(const std::string& folder, std::string_view name) {
  if (name.size() >= PATH_MAX) throw input_error("a path is longer than the limit of {} bytes", PATH_MAX - 1);
  return (fs::path(folder) / replace_all(std::string(name), "\\", "/")).string();
}

std::string folder_of(const std::string& path) {
  return fs::path(path).parent_path().string();
}

std::string file_name_of(const std::string& path) {
  return fs::path(path).filename().string();
}

std::string stem_of(const std::string& path) {
  return fs::path(path).stem().string();
}

std::string extension_of(const std::string& path) {
  return lower_case(fs::path(path).extension().string());
}

std::string real_path(const std::string& path) {
  std::error_code error;
  const fs::path absolute = fs::absolute(path.empty() ? "." : path, error);
  const fs::path real = fs::weakly_canonical(absolute, error);
  return (error ? absolute.lexically_normal() : real).string();
}

}  // namespace texrender
