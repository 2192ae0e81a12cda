#pragma once

#include "bake/glb.hpp"
#include "base/file_writer.hpp"
#include "job/bake.hpp"

namespace texrender {

/// What a bake writes. Nothing appears before `commit`.
class BakeFiles {
public:
  BakeFiles(Job& job, const BakeOptions& options);

  bool wants_floats() const { return is_linear(format_); }
  void add(BakedSet set);
  void commit(const Scene& scene);

private:
  /// Converts the map to the sample type that the format holds.
  Image stored(Image map, ImageFormat format, bool is_color, bool is_deep);
  Bytes encoded(const Image& map, ImageFormat format);
  void add_to_folder(BakedSet set, const std::string& folder);
  std::string folder_for(const std::string& name, const std::string& within);
  std::vector<std::string> stale_maps() const;

  Job& job_;
  const BakeOptions& options_;
  const ImageFormat format_;
  std::optional<GlbWriter> model_;
  FileSet files_;
  std::set<std::string> paths_;
  std::map<std::string, std::string> folders_;  ///< Each folder, and the name of the set in it.
};

}  // namespace texrender
