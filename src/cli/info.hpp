#pragma once

#include <string>
#include <vector>

#include "base/error.hpp"

namespace texrender {

struct InfoOptions {
  std::vector<std::string> paths;
  bool json = false;
};

/// Tells what models, images and folders hold. One that cannot be read costs only itself.
ExitCode run_info(const InfoOptions& options);

}  // namespace texrender
