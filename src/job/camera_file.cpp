#include "job/camera_file.hpp"

#include <algorithm>
#include <filesystem>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "format/format.hpp"

namespace texrender {
namespace {

class CameraFileReader {
public:
  CameraFileReader(const Document& document, Warnings& warnings) : document_(document), warnings_(warnings) {}

  FileCamera read(const Json& frame) const {
    const JsonMember* matrix = frame.member("transform_matrix");
    if (matrix == nullptr) fail(frame, R"(the frame has no "transform_matrix")");
    FileCamera camera{.pose = pose_in(matrix->value)};
    const auto width = number(frame, "w", 1, limits::output_side),
               height = number(frame, "h", 1, limits::output_side);
    if (width && height) camera.size = ivec2(std::lround(*width), std::lround(*height));
    camera.focal = {number(frame, "fl_x", 1e-3, 1e9), number(frame, "fl_y", 1e-3, 1e9)};
    camera.angle = {number(frame, "camera_angle_x", 1e-6, 3.14), number(frame, "camera_angle_y", 1e-6, 3.14)};
    camera.center = {number(frame, "cx", -1e9, 1e9), number(frame, "cy", -1e9, 1e9)};
    if (!camera.focal[0] && !camera.focal[1] && !camera.angle[0] && !camera.angle[1])
      fail(frame, R"(the frame has no lens; give the file "camera_angle_x", in radians, or "fl_x", in pixels)");
    // Lengths in pixels mean little without the picture's size.
    if (!camera.size && (camera.angle[0] || camera.angle[1])) {
      camera.focal = camera.center = {};
    } else if (!camera.size) {
      warnings_.add(document_.name +
                    R"(: it has no "w" and "h", so its lens is taken to be for pictures of this size)");
    }
    check_model(frame);
    return camera;
  }

  [[noreturn]] void fail(const Json& value, const std::string& cause) const {
    throw input_error("{}: {}", document_.place(value.offset), cause);
  }

private:
  /// A frame's own key comes before the file's.
  const Json* find(const Json& frame, const char* key) const {
    const JsonMember* member = frame.member(key) != nullptr ? frame.member(key) : document_.root.member(key);
    return member != nullptr ? &member->value : nullptr;
  }

  double number_in(const Json& value, const char* key, double least, double most) const {
    const auto* text = value.as<std::string>();
    const auto* plain = value.as<double>();
    const double number = plain != nullptr ? *plain : text != nullptr ? parse_number(*text).value_or(NAN) : NAN;
    if (number >= least && number <= most) return number;
    fail(value,
         fmt::format("{}: expected a number from {:g} to {:g}, but found {}", key, least, most, value.describe()));
  }

  std::optional<double> number(const Json& frame, const char* key, double least, double most) const {
    const Json* value = find(frame, key);
    return value != nullptr ? std::optional(number_in(*value, key, least, most)) : std::nullopt;
  }

  dmat4 pose_in(const Json& value) const {
    const auto is_row = [](const Json& row) {
      return row.as<Json::Array>() != nullptr && row.as<Json::Array>()->size() == 4;
    };
    const auto* rows = value.as<Json::Array>();
    if (rows == nullptr || rows->size() < 3 || rows->size() > 4 || !std::ranges::all_of(*rows, is_row))
      fail(value, "transform_matrix: expected 4 rows of 4 numbers");
    dmat4 pose(1);
    for (int i = 0; i < 4 * std::ssize(*rows); ++i)
      pose[i % 4][i / 4] = number_in((*(*rows)[i / 4].as<Json::Array>())[i % 4], "transform_matrix", -1e12, 1e12);
    if (const char* fault = fault_of_placement(pose, true)) fail(value, std::string("transform_matrix: ") + fault);
    return pose;
  }

  void check_model(const Json& frame) const {
    for (const char* key : {"is_fisheye", "latlong", "equirectangular"}) {
      if (const Json* flag = find(frame, key); flag != nullptr && flag->flag() == true)
        fail(*flag, key + std::string(": only perspective cameras can be read"));
    }
    if (const Json* model = find(frame, "camera_model")) {
      const std::string name = lower_case(model->text());
      for (const char* other : {"fisheye", "equirect", "ortho", "stereo", "vr180"}) {
        if (name.contains(other)) fail(*model, "camera_model: only perspective cameras can be read");
      }
    }
    for (const char* key : {"k1", "k2", "k3", "k4", "p1", "p2"}) {
      if (number(frame, key, -1e12, 1e12).value_or(0) != 0)
        warnings_.add(document_.name + ": the lens's distortion is left out of the pictures");
    }
  }

  const Document& document_;
  Warnings& warnings_;
};

constexpr const char* lights_key = "lights_turn_with_camera";

}  // namespace

dvec4 FileCamera::intrinsics_at(ivec2 picture) const {
  const dvec2 own = size.value_or(picture);
  const auto length_along = [&](int axis) -> std::optional<double> {
    if (const auto& radians = angle[axis]; radians && !focal[axis]) return own[axis] / 2 / std::tan(*radians / 2);
    return focal[axis];
  };
  const std::optional<double> x = length_along(0), y = length_along(1);
  const dvec2 middle(center[0].value_or(own.x / 2), center[1].value_or(own.y / 2));
  return {dvec2(x.value_or(y.value_or(1)), y.value_or(x.value_or(1))) * (picture.x / own.x),
          middle * (dvec2(picture) / own)};
}

CameraFile read_camera_file(const std::string& path, FileReader& files, Warnings& warnings) {
  const Document document = load_document(path, files);
  const CameraFileReader reader(document, warnings);
  const JsonMember* member = document.root.member("frames");
  const auto* frames = member != nullptr ? member->value.as<Json::Array>() : nullptr;
  if (frames == nullptr || frames->empty())
    reader.fail(document.root, R"(expected NeRF's transforms.json, with a list of "frames" that is not empty)");
  const JsonMember* lights = document.root.member(lights_key);
  CameraFile file{.carries_lights = lights != nullptr && lights->value.flag() == true};
  for (const Json& frame : *frames) file.cameras.push_back(reader.read(frame));
  return file;
}

void CameraFileWriter::add(const ShotRecord& shot, const Output& output, int view) {
  if (shot.camera.projection != "perspective" || !shot.camera.intrinsics)
    throw input_error("--save-cameras: the file holds only perspective cameras; --json prints any camera");
  const dvec4 lens = *shot.camera.intrinsics;
  const auto angle = [&](int pixels, double focal) { return 2 * std::atan(pixels / 2.0 / focal); };
  std::string identity = fmt::format("{} {} {}", view, shot.turn, shot.time.value_or(0));
  for (const auto& [path, value] : shot.values)
    identity += equal_ignoring_case(path, "output.pass") ? "" : " " + value;
  auto entry = frame_indices_.try_emplace(identity, frames_.size()).first;
  if (entry->second == frames_.size() || frames_[entry->second].files.contains(output.pass)) {
    entry->second = frames_.size();
    frames_.push_back(
        {fmt::format(
             R"("camera_angle_x": {}, "camera_angle_y": {}, "fl_x": {}, "fl_y": {}, "cx": {}, "cy": {}, "w": {}, "h": {})",
             angle(output.width, lens.x), angle(output.height, lens.y), lens.x, lens.y, lens.z, lens.w,
             output.width, output.height),
         shot.camera.world_from_camera});
  }
  frames_[entry->second].files[output.pass] =
      std::filesystem::path(real_path(shot.path)).lexically_relative(folder_of(real_path(path_)));
  if (output.pass != Pass::Depth || extension_of(shot.path) != ".png") return;
  if (depth_scale_ && depth_scale_ != output.depth_scale)
    throw input_error(R"(--save-cameras: the file holds one "depth_scale", but the pictures have several)");
  depth_scale_ = output.depth_scale;
}

std::string CameraFileWriter::text() const {
  std::vector<std::string> lines{frames_.front().lens};
  if (depth_scale_) lines.push_back(fmt::format(R"("integer_depth_scale": {})", 1 / *depth_scale_));
  if (carries_lights_) lines.push_back(json_string(lights_key) + ": true");
  std::vector<std::string> frames;
  for (const Frame& frame : frames_) {
    std::vector<std::string> keys{R"("file_path": )" + json_string(frame.files.begin()->second)};
    for (const auto& [pass, path] : frame.files) {
      if (pass != Pass::Color)
        keys.push_back(
            fmt::format(R"("{}_file_path": {})", pass_names()[static_cast<int>(pass)], json_string(path)));
    }
    if (frame.lens != frames_.front().lens) keys.push_back(frame.lens);
    const dmat4 rows = glm::transpose(frame.pose) + 0.0;
    const auto row = [&](int i) {
      return fmt::format("[{}, {}, {}, {}]", rows[i].x, rows[i].y, rows[i].z, rows[i].w);
    };
    keys.push_back(fmt::format(R"("transform_matrix": [{}, {}, {}, {}])", row(0), row(1), row(2), row(3)));
    frames.push_back("    {\n      " + join(keys, ",\n      ") + "\n    }");
  }
  return "{\n  " + join(lines, ",\n  ") + ",\n  \"frames\": [\n" + join(frames, ",\n") + "\n  ]\n}\n";
}

}  // namespace texrender
