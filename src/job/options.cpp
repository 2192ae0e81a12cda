#include "job/options.hpp"

#include <fmt/format.h>

namespace texrender {

std::vector<std::string> arguments_of(const RenderOptions& options) {
  std::vector<std::string> words;
  const auto add = [&](const char* flag, const auto& value) {
    words.insert(words.end(), {flag, fmt::format("{}", value)});
  };
  for (const std::string& change : options.overrides) add("--set", change);
  for (const std::string& variation : options.variations) add("--vary", variation);
  if (options.views) add("--views", *options.views);
  if (options.spread) add("--spread", spread_names[static_cast<int>(*options.spread)]);
  if (!options.cameras.empty()) add("--cameras", options.cameras);
  if (options.fps) add("--fps", *options.fps);
  if (options.quality) add("--quality", *options.quality);
  if (options.sheet.columns) add("--columns", *options.sheet.columns);
  if (options.sheet.no_labels) words.emplace_back("--no-labels");
  if (!options.sheet.title.empty()) add("--title", options.sheet.title);
  if (options.variants) words.emplace_back("--variants");
  if (options.trace) words.emplace_back("--trace");
  if (options.split) words.emplace_back("--split");
  if (options.time) add("--time", *options.time);
  if (options.turntable) add("--turntable", *options.turntable);
  if (!options.device.empty()) add("--device", options.device);
  if (!options.root.empty()) add("--root", options.root);
  if (options.strict) words.emplace_back("--strict");
  if (options.compression != RenderOptions().compression) add("--compression", options.compression);
  return words;
}

}  // namespace texrender
