#include <unistd.h>

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "base/error.hpp"
#include "model/model.hpp"

namespace {

using namespace texrender;

/// Where inputs are written, and all that a model may read.
struct Folder {
  Folder() { std::filesystem::create_directory(path); }
  ~Folder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  std::string write(const std::string& name, std::string_view contents) const {
    std::ofstream(path / name, std::ios::binary) << contents;
    return path / name;
  }

  std::filesystem::path path = std::filesystem::temp_directory_path() / fmt::format("model-fuzzer-{}", getpid());
};

/// By content, so that any real model is a seed.
std::string extension_for(std::string_view file) {
  if (file.starts_with("glTF") || file.starts_with('{')) return ".glb";
  if (file.starts_with("ply")) return ".ply";
  return file.starts_with("solid") || file.substr(0, 84).contains('\0') ? ".stl" : ".obj";
}

/// Aborts unless the renderer could draw the mesh without reading past an array.
void check(const Mesh& mesh) {
  const std::size_t vertices = mesh.positions.size();
  const std::size_t sides = mesh.primitive == Primitive::Triangles ? 3 : mesh.primitive == Primitive::Lines ? 2 : 1;
  if (mesh.indices.empty() || mesh.indices.size() % sides != 0) std::abort();
  for (const std::uint32_t index : mesh.indices) {
    if (index >= vertices) std::abort();
  }
  for (const std::size_t size :
       {mesh.normals.size(), mesh.tangents.size(), mesh.uvs.size(), mesh.second_uvs.size(), mesh.colors.size()}) {
    if (size != 0 && size != vertices) std::abort();
  }
  for (const vec3& position : mesh.positions) {
    if (position * 0.0F != vec3(0)) std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const Folder folder;
  const std::string_view file = as_text({data, size});
  const std::string extension = extension_for(file);
  if (extension == ".obj") folder.write("model.mtl", file);  // Each of the two ignores the other's statements.
  try {
    FileReader files(folder.path);
    const auto model = load_model(folder.write("model" + extension, file), files);
    model->byte_size();
    for (const std::optional<double> time : {std::optional<double>(), {0.3}, {1.5}}) {
      for (const ModelPart& part : model->pose(time, "").parts) check(*part.mesh);
    }
  } catch (const Error& error) {
    if (error.code() != ExitCode::BadInput) std::abort();
  }
  return 0;
}
