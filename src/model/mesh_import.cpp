#include "model/mesh_import.hpp"

#include <assimp/cfileio.h>
#include <assimp/cimport.h>
#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <dlfcn.h>

#include <cfloat>
#include <glm/geometric.hpp>
#include <mutex>

#include "base/error.hpp"
#include "base/srgb.hpp"
#include "base/text.hpp"
#include "model/surfaces.hpp"

namespace texrender::models {
namespace {

/// Assimp is slow to load, so it is opened by the first run that needs it.
struct Assimp {
  void* library = dlopen(TEXRENDER_ASSIMP_LIBRARY, RTLD_LAZY | RTLD_LOCAL);
  decltype(&aiImportFileEx) import = find<decltype(import)>("aiImportFileEx");
  decltype(&aiReleaseImport) release = find<decltype(release)>("aiReleaseImport");
  decltype(&aiGetErrorString) last_error = find<decltype(last_error)>("aiGetErrorString");
  std::mutex mutex;  ///< The last error is a global.

  template <class Function>
  Function find(const char* name) const {
    void* function = library == nullptr ? nullptr : dlsym(library, name);
    if (function == nullptr) throw machine_error("this format needs the Assimp library; install it: {}", dlerror());
    return reinterpret_cast<Function>(function);
  }
};

/// A file system that holds one file.
struct MemoryFile {
  struct Handle : aiFile {
    std::string_view contents;
    std::size_t position = 0;
  };

  std::string name;
  std::string contents;

  static Handle& handle(aiFile* file) { return *static_cast<Handle*>(file); }

  static std::size_t read(aiFile* file, char* to, std::size_t size, std::size_t count) {
    Handle& self = handle(file);
    count = size == 0 ? 0 : std::min(count, (self.contents.size() - self.position) / size);
    self.position += self.contents.copy(to, count * size, self.position);
    return count;
  }

  static aiReturn seek(aiFile* file, std::size_t offset, aiOrigin origin) {
    Handle& self = handle(file);
    offset += origin == aiOrigin_SET ? 0 : origin == aiOrigin_CUR ? self.position : self.contents.size();
    if (offset > self.contents.size()) return aiReturn_FAILURE;
    self.position = offset;
    return aiReturn_SUCCESS;
  }

  static aiFile* open(aiFileIO* system, const char* path, const char* /*mode*/) {
    const auto& self = *reinterpret_cast<const MemoryFile*>(system->UserData);
    if (path != self.name) return nullptr;
    return new Handle{{.ReadProc = read,
                       .TellProc = [](aiFile* file) { return handle(file).position; },
                       .FileSizeProc = [](aiFile* file) { return handle(file).contents.size(); },
                       .SeekProc = seek},
                      self.contents};
  }

  aiFileIO system() {
    return {open, [](aiFileIO*, aiFile* file) { delete &handle(file); }, reinterpret_cast<char*>(this)};
  }
};

vec3 vector_from(const aiVector3D& vector) {
  return vec3(vector.x, vector.y, vector.z) + 0.0F;  // Adding zero makes -0 weld with 0.
}

void append_vertex(Mesh& mesh, const aiMesh& from, unsigned vertex) {
  mesh.positions.push_back(vector_from(from.mVertices[vertex]));
  if (!is_finite(mesh.positions.back())) throw input_error("a position is NaN or infinite");
  if (from.mNormals != nullptr) {
    const vec3 normal = glm::normalize(vector_from(from.mNormals[vertex]));
    mesh.normals.push_back(is_finite(normal) ? normal : vec3(0));
  }
  if (from.mTextureCoords[0] != nullptr) {
    const vec2 uv = vector_from(from.mTextureCoords[0][vertex]);
    mesh.uvs.push_back(is_finite(uv) ? uv : vec2(0));
  }
  if (from.mColors[0] != nullptr) {
    const aiColor4D& color = from.mColors[0][vertex];
    mesh.colors.emplace_back(color.r, color.g, color.b, 1);
  }
}

/// Alpha is not read: scanners fill it with anything, zero included.
void decode_colors(std::vector<ImportedMesh>& meshes) {
  float white = 1;
  for (const ImportedMesh& imported : meshes) {
    for (const vec4& color : imported.mesh.colors) {
      if (std::max({color.r, color.g, color.b}) >= 2) white = 255;
    }
  }
  for (ImportedMesh& imported : meshes) {
    for (vec4& color : imported.mesh.colors) {
      for (int i = 0; i < 3; ++i) color[i] = color[i] > 0 ? decode_srgb(std::min(color[i] / white, 1.0F)) : 0;
    }
  }
}

/// The faces that have this many corners. Without any faces, the vertices are points.
Mesh mesh_from(const aiMesh& from, unsigned corners) {
  Mesh mesh{.primitive = corners == 3 ? Primitive::Triangles : corners == 2 ? Primitive::Lines : Primitive::Points};
  std::vector<std::uint32_t> numbers(from.mNumVertices);  // One more than each vertex's number in `mesh`.
  const auto add_corner = [&](unsigned vertex) {
    if (vertex >= numbers.size()) throw input_error("index {} is out of range", vertex);
    if (numbers[vertex] == 0) {
      append_vertex(mesh, from, vertex);
      numbers[vertex] = mesh.positions.size();
    }
    mesh.indices.push_back(numbers[vertex] - 1);
  };
  if (from.mFaces != nullptr) {
    for (const aiFace& face : std::span(from.mFaces, from.mNumFaces)) {
      if (face.mNumIndices == corners) std::for_each(face.mIndices, face.mIndices + corners, add_corner);
    }
  } else if (corners == 1) {
    for (unsigned vertex = 0; vertex < from.mNumVertices; ++vertex) add_corner(vertex);
  }
  return mesh;
}

}  // namespace

std::uint64_t triangles_in_face(std::uint64_t corners) {
  if (corners > most_polygon_corners) {
    throw input_error("a polygon has more corners than the limit of {}; export triangles",
                      with_commas(most_polygon_corners));
  }
  return corners < 3 ? 1 : corners - 2;
}

std::optional<double> number_from(std::string_view word) {
  std::optional<double> number = parse_number(word);
  if (!number) number = parse_number(replace_all(std::string(word), ",", "."));
  return number && std::abs(*number) <= FLT_MAX ? number : std::nullopt;
}

double coordinate_from(std::string_view word) {
  if (word.empty()) throw input_error("truncated: a position needs three numbers");
  const std::optional<double> number = number_from(word);
  if (!number) throw input_error("the position {} is NaN, infinite or no number", excerpt(word));
  return *number;
}

std::vector<ImportedMesh> import_meshes(std::string contents, const std::string& extension) {
  static Assimp assimp;
  std::unique_ptr<const aiScene, decltype(assimp.release)> scene(nullptr, assimp.release);
  {
    MemoryFile file{"model" + extension, std::move(contents)};
    aiFileIO system = file.system();
    const std::lock_guard lock(assimp.mutex);
    scene.reset(assimp.import(file.name.c_str(), aiProcess_Triangulate, &system));
    if (!scene && std::string_view(assimp.last_error()).ends_with("bad_alloc")) throw std::bad_alloc();
    if (!scene) throw input_error("cannot be read: {}", excerpt(assimp.last_error()));
  }
  std::vector<ImportedMesh> meshes;
  for (const aiMesh* from : std::span(scene->mMeshes, scene->mNumMeshes)) {
    for (const unsigned corners : {3, 2, 1}) {
      Mesh mesh = mesh_from(*from, corners);
      if (!mesh.indices.empty()) meshes.push_back({std::move(mesh), from->mName.C_Str()});
    }
  }
  decode_colors(meshes);
  return meshes;
}

Material plain_material(bool has_colors) {
  return {.surface = PbrSurface{.roughness = constant_texture(grey(0.45F))},
          .color = constant_texture(grey(has_colors ? 1 : 0.75F)),
          .double_sided = true};
}

std::optional<Texture> find_texture(Source& source, const std::string& folder, const std::string& name) {
  const std::optional<std::string> path = source.locate(folder, name);
  if (!path) {
    source.report_missing(fmt::format("the texture {} was not found", excerpt(name)));
    return std::nullopt;
  }
  return Texture{
      .kind = ImageTexture{ImageFile{*path}, {.anisotropy = model_anisotropy, .format = PixelFormat::Rgb}},
      .place = source.path()};
}

void assemble(std::vector<ImportedMesh> meshes, const dvec3& origin, Rig& rig,
              const std::function<std::optional<Material>(const std::string&)>& material_for) {
  std::vector<Piece>& pieces = rig.shapes.emplace_back();
  for (ImportedMesh& imported : meshes) {
    const MeshTraits traits(imported.mesh);
    const std::optional<Material> material = material_for ? material_for(imported.name) : std::nullopt;
    pieces.push_back({std::make_shared<Mesh>(std::move(imported.mesh)),
                      {adapted(material ? *material : plain_material(traits.colored), traits), imported.name}});
    if (material_for && !imported.name.empty()) rig.material_names.push_back(imported.name);
  }
  rig.nodes = {Node{.rest = {.translation = origin}, .shape = 0}};
  rig.order = {0};
}

}  // namespace texrender::models
