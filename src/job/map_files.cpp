#include "job/map_files.hpp"

#include <cstdio>

#include "base/file_writer.hpp"
#include "base/path.hpp"
#include "image/decode.hpp"
#include "job/output_files.hpp"

namespace texrender {

std::vector<std::string> write_maps(const BakedMaps& maps, const std::string& folder, EncodeOptions options,
                                    const FileReader& inputs, Warnings& warnings) {
  const auto path_of = [&](MapKind kind) { return path_in(folder, name_of(kind)) + ".png"; };
  const std::string& mark = options.text["Description"] = "baked map";
  std::vector<std::string> stale;
  for (std::size_t i = 0; i < map_names.size(); ++i) {
    const auto kind = static_cast<MapKind>(i);
    const std::string path = path_of(kind);
    if (!maps.contains(kind)) {
      if (stamp_of(path).kind != FileStamp::Kind::File) continue;
      if (read_png_text(FileReader().read(path))["Description"] != mark) {
        warnings.add(path + " is not of this material, but will be loaded with it; move it away");
        continue;
      }
      stale.push_back(path);
    }
    guard_output(path, inputs);
  }
  std::vector<std::string> paths;
  for (const auto& [kind, map] : maps)
    write_file(paths.emplace_back(path_of(kind)), encode_image(map, ImageFormat::Png, options));
  for (const std::string& path : stale) {
    const bool is_gone = std::remove(path.c_str()) == 0;
    warnings.add(path + (is_gone ? " was left by an earlier bake, and is removed"
                                 : " was left by an earlier bake; remove it"));
  }
  return paths;
}

}  // namespace texrender
