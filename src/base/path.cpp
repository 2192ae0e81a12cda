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

std::string path_in(const std::string& folder, const std::string& name) {
  return folder.ends_with('/') ? folder + name : folder + "/" + name;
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
  fs::path rest = fs::absolute(path.empty() ? "." : path, error);
  // weakly_canonical stops before a link whose target is missing.
  constexpr int most_links = 40;
  for (int links = 0; links < most_links; ++links) {
    const fs::path real = fs::weakly_canonical(rest, error);
    if (error) break;
    if (fs::exists(real, error)) return real.string();
    rest.clear();
    bool followed = false;
    for (const fs::path& part : real) {
      rest /= part;
      if (followed || !fs::is_symlink(rest, error)) continue;
      rest = rest.parent_path() / fs::read_symlink(rest, error);
      followed = true;
    }
    if (!followed) break;
  }
  return rest.lexically_normal().string();
}

}  // namespace texrender
