#pragma once

#include <map>

#include "base/file_reader.hpp"
#include "base/warnings.hpp"
#include "scene/scene.hpp"
#include "scene/shot_record.hpp"

// NeRF's transforms.json, with the keys that Instant NGP and Nerfstudio have added to it.
namespace texrender {

struct FileCamera {
  dmat4 pose{1};
  std::optional<ivec2> size;
  /// Along x and y. Each focal length may be given in pixels or by an angle, and one is enough.
  std::array<std::optional<double>, 2> focal, angle, center;

  /// The lens keeps its horizontal angle in a picture of another size.
  dvec4 intrinsics_at(ivec2 picture) const;
};

struct CameraFile {
  std::vector<FileCamera> cameras;
  bool carries_lights = false;
};

CameraFile read_camera_file(const std::string& path, FileReader& files, Warnings& warnings);

/// Gathers the pictures of a run. Those that differ only in their pass make one frame.
class CameraFileWriter {
public:
  CameraFileWriter(std::string path, bool carries_lights)
      : path_(std::move(path)), carries_lights_(carries_lights) {}

  void add(const ShotRecord& shot, const Output& output, int view);
  std::string text() const;

private:
  struct Frame {
    std::string lens;
    dmat4 pose{1};
    std::map<Pass, std::string> files;
  };

  std::string path_;
  bool carries_lights_;
  std::optional<double> depth_scale_;
  std::vector<Frame> frames_;
  std::map<std::string, std::size_t> frame_indices_;
};

}  // namespace texrender
