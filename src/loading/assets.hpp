#pragma once

#include "base/file_reader.hpp"
#include "base/warnings.hpp"
#include "environment/environment_map.hpp"
#include "geometry/geometry.hpp"
#include "image/decode.hpp"
#include "loading/cache.hpp"
#include "model/model.hpp"
#include "scene/scene.hpp"

namespace texrender {

class Tessellation;
struct FaceFiles;

/// Whether the environment has faces that are more than plain images, which a pass has to draw.
bool is_drawn(const Environment& environment);

/// Turns the files and formulas that one job's scenes name into data, through the cache. It needs no GL.
class Assets {
public:
  /// If `strict`, what a model lacks is an error and not a warning.
  Assets(Cache& cache, FileReader& files, Warnings& warnings, bool strict)
      : cache_(cache), files_(files), warnings_(warnings), strict_(strict) {}

  Warnings& warnings() const { return warnings_; }
  Cache& cache() const { return cache_; }

  /// Until one is given, block-compressed images are checked and come out blank.
  void decode_blocks_with(BlockDecoder decoder) { decode_blocks_ = std::move(decoder); }

  struct Loaded {
    ImagePtr image;
    std::string warning;
  };

  /// As it is stored.
  ImagePtr image(const ImageFile& file);
  /// With `to_srgb`, its colour profile is applied.
  Loaded load(const ImageFile& file, bool to_srgb);
  /// Models are loaded without this image from now on. False if the image was already left out. Not thread-safe.
  bool do_without(const ImageFile& file, const std::string& reason);
  /// For a file or inline pixels; a scene's picture has to be drawn. Not thread-safe.
  TexelsPtr texels(const ImageTexture& texture, const TexelUse& use);
  /// Null for environments that have to be drawn: probes, and faces that are more than plain images.
  EnvironmentMapPtr environment(const Environment& environment, bool decode);
  /// Not thread-safe.
  std::shared_ptr<const Model> model(const ModelFile& file);
  GeometryPtr geometry(const Tessellation& shape, const Material& material);
  GeometryPtr geometry(const MeshPtr& mesh, const Material& material);
  GeometryPtr with_tangents(const GeometryPtr& geometry, const Material& material);

private:
  std::vector<Image> stored_levels(const ImageFile& file, bool to_srgb);
  Loaded load_light(const ImageFile& file, const ImageEnvironment& environment, bool to_srgb);
  std::string file_key(const std::string& path);
  std::string image_key(const ImageFile& file);
  EnvironmentMapPtr cubemap_of(const FaceFiles& faces, const ImageEnvironment& file, bool decode);
  EnvironmentMapPtr environment_file(const ImageEnvironment& file, bool decode);

  Cache& cache_;
  FileReader& files_;
  Warnings& warnings_;
  bool strict_;
  BlockDecoder decode_blocks_;
  BadImages bad_images_;
};

}  // namespace texrender
