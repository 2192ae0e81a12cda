#pragma once

#include <optional>
#include <string>
#include <vector>

#include "base/file_writer.hpp"
#include "sheet/sheet.hpp"

namespace texrender {

enum class Spread { Ring, Hemisphere, Sphere };
inline const std::vector<std::string> spread_names{"ring", "hemisphere", "sphere"};

/// The command-line options that shape a picture or its file.
struct RenderOptions {
  std::vector<std::string> overrides;  ///< `dotted.path=VALUE`, in order. `--size` and `--camera` become such.
  std::optional<double> time;
  std::optional<int> turntable;
  std::string device;
  std::string root;
  bool strict = false;  ///< A model's missing material or texture is an error.
  int compression = 1;
  Durability durability = Durability::InCache;
  std::vector<std::string> variations;  ///< `dotted.path=A,B,C`.
  std::optional<int> views;
  std::optional<double> fps;
  std::optional<int> quality;
  SheetOptions sheet;
  bool split = false;
  bool trace = false;
  bool variants = false;
  std::optional<Spread> spread;
  std::string cameras;  ///< The path of a transforms.json.
  std::string save_cameras;
};

/// The options as command-line arguments.
std::vector<std::string> arguments_of(const RenderOptions& options);

}  // namespace texrender
