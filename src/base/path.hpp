#pragma once

#include <string>
#include <string_view>

// Paths are plain UTF-8 strings throughout; <filesystem> is heavy and stays in source files.
namespace texrender {

/// Where `name` leads when a file in `folder` says it. Backslashes separate folders, as on Windows.
std::string resolve_path(const std::string& folder, std::string_view name);

/// `name`, exactly as it is, after `folder` and a slash.
std::string path_in(const std::string& folder, const std::string& name);

/// "a/b/c.PNG" has the folder "a/b", the file name "c.PNG", the stem "c" and the extension ".png".
std::string folder_of(const std::string& path);
std::string file_name_of(const std::string& path);
std::string stem_of(const std::string& path);
std::string extension_of(const std::string& path);

/// Absolute, with `..` and symbolic links resolved, also those whose target does not exist yet.
std::string real_path(const std::string& path);

}  // namespace texrender
