#include "loading/assets.hpp"

#include <algorithm>
#include <glm/common.hpp>
#include <glm/exponential.hpp>

#include "base/error.hpp"
#include "base/parallel.hpp"
#include "environment/generated.hpp"
#include "geometry/mikktspace.hpp"
#include "geometry/shapes.hpp"
#include "geometry/square_uvs.hpp"
#include "image/color.hpp"
#include "loading/environment_files.hpp"
#include "texels/resample.hpp"
#include "texels/tiles.hpp"

namespace texrender {
namespace {

std::string key_of(const dvec4& v) {
  return fmt::format(" {} {} {} {}", v.x, v.y, v.z, v.w);
}

/// With the path as it was given, which messages hold.
std::string key_of(const ImageEnvironment& file) {
  return fmt::format("{} {} {} {} {} {} {}", file.layout ? static_cast<int>(*file.layout) : -1, file.fov,
                     file.encoding ? static_cast<int>(*file.encoding) : -1, file.range, file.gamma,
                     file.face_order ? to_text(*file.face_order) : "", file.path);
}

/// Cut-outs and the gaps of a layout have an alpha of 0 or 1 nearly everywhere.
bool is_mostly_translucent(const Image& image) {
  if (image.channels != 4 || image.type != SampleType::U8) return false;
  std::size_t count = 0;
  for (std::size_t i = 3; i < image.bytes.size(); i += 4)
    count += image.bytes[i] != 0 && image.bytes[i] != 255 ? 1 : 0;
  return 2 * count > image.pixel_count();
}

Image with_light_decoded(const Image& image, const ImageEnvironment& file) {
  Image light(image.width, image.height, 3, SampleType::F32);
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const vec4 stored = color_at(image, false, x, y);
      const float factor =
          file.encoding == LightEncoding::Rgbe ? std::exp2(255 * stored.a - 128) : stored.a * file.range;
      light.row<vec3>(y)[x] = glm::min(glm::pow(vec3(stored) * factor, vec3(file.gamma)), 1e30F);
    }
  }
  light.tags.holds = image.tags.holds;
  return light;
}

Image blank_image(const Blocks& blocks) {
  return {blocks.width, blocks.height, blocks.channels};
}

/// The files, if every face is an image that is used just as it is.
std::vector<ImageFile> plain_images(const FacesEnvironment& cube) {
  std::vector<ImageFile> files;
  for (const TexturePtr& face : cube.faces) {
    const auto* image = std::get_if<ImageTexture>(&face->kind);
    const auto* file = image != nullptr ? std::get_if<ImageFile>(&image->source) : nullptr;
    if (file == nullptr || face->mapping.is_named() || face->channel || !file->tiles.empty()) return {};
    if (image->sampling != Sampling{.names_wrap = image->sampling.names_wrap}) return {};
    files.push_back(*file);
  }
  return files;
}

}  // namespace

bool is_drawn(const Environment& environment) {
  const auto* cube = std::get_if<FacesEnvironment>(&environment.kind);
  return cube != nullptr && plain_images(*cube).empty();
}

std::string Assets::file_key(const std::string& path) {
  const FileStamp stamp = files_.require(path);
  return fmt::format("{} {} {} {}", stamp.size, stamp.inode, stamp.changed_ns, stamp.path);
}

std::string Assets::image_key(const ImageFile& file) {
  std::string tiles;
  for (const auto& [number, path] : file.tiles) tiles += fmt::format("tile {} {}", number, image_key({path}));
  if (!tiles.empty()) return tiles;
  return fmt::format(
      "image {} {} {}", file.heeds_tags, static_cast<bool>(decode_blocks_),
      file.embedded ? fmt::format("{}", static_cast<const void*>(file.embedded.get())) : file_key(file.path));
}

ImagePtr Assets::image(const ImageFile& file) {
  const auto join = [&] {
    std::map<int, ImagePtr> tiles;
    for (const auto& [number, path] : file.tiles) {
      tiles[number] = image({path});
      cache_.erase(image_key({path}));
    }
    return std::make_shared<const Image>(joined_tiles(tiles, TileGrid(file.tiles)));
  };
  if (!file.tiles.empty()) return cache_.get(image_key(file), join);
  const auto decode = [&] {
    const Bytes read = file.embedded ? Bytes() : files_.read(file.path);
    return within(file.path, [&] {
      Image decoded = decode_image(file.embedded ? *file.embedded : read,
                                   file.heeds_tags ? Orientation::FromExif : Orientation::AsStored,
                                   decode_blocks_ ? decode_blocks_ : blank_image);
      return std::make_shared<const Image>(std::move(decoded));
    });
  };
  return cache_.get(image_key(file), decode, file.embedded);
}

Assets::Loaded Assets::load(const ImageFile& file, bool to_srgb) {
  Loaded loaded{image(file)};
  std::string doubt = loaded.image->tags.warning;
  try {
    if (auto converted = to_srgb && file.heeds_tags ? converted_to_srgb(*loaded.image) : std::nullopt) {
      converted->tags = loaded.image->tags;
      loaded.image = std::make_shared<const Image>(std::move(*converted));
    }
  } catch (const Error& error) {
    doubt = fmt::format("{}, so its colours are taken to be sRGB's; export it again", error.what());
  }
  if (!doubt.empty()) loaded.warning = file.path + ": " + doubt;
  return loaded;
}

std::vector<Image> Assets::stored_levels(const ImageFile& file, bool to_srgb) {
  const Bytes read = files_.read(file.path);
  std::vector<Image> levels{*load(file, to_srgb).image};
  within(file.path, [&] {
    while (std::optional<Image> level = decode_mip_level(read, static_cast<int>(levels.size()),
                                                         decode_blocks_ ? decode_blocks_ : blank_image)) {
      std::optional<Image> converted = to_srgb ? converted_to_srgb(*level) : std::nullopt;
      levels.push_back(std::move(converted ? *converted : *level));
    }
  });
  return levels;
}

Assets::Loaded Assets::load_light(const ImageFile& file, const ImageEnvironment& environment, bool to_srgb) {
  if (environment.encoding > LightEncoding::Plain) {
    const ImagePtr stored = image(file);
    if (stored->channels != 4) throw input_error(R"({}: it has no alpha, which its "encoding" needs)", file.path);
    return {std::make_shared<const Image>(with_light_decoded(*stored, environment))};
  }
  Loaded loaded = load(file, to_srgb);
  if (!environment.encoding && is_mostly_translucent(*loaded.image)) {
    loaded.warning =
        environment.path +
        R"(: its alpha is left out; if that holds the brightness, set the environment's "encoding" to "rgbm" or "rgbe", and otherwise to "plain")";
  }
  return loaded;
}

bool Assets::do_without(const ImageFile& file, const std::string& reason) {
  return bad_images_.emplace(file.path, reason).second;
}

TexelsPtr Assets::texels(const ImageTexture& texture, const TexelUse& use) {
  if (const auto* pixels = std::get_if<InlinePixels>(&texture.source)) {
    const auto key = fmt::format("pixels {} {} {}", use.key(), pixels->width, as_text(pixels->data));
    return cache_.get(key, [&] {
      return std::make_shared<const Texels>(
          make_texels(std::make_shared<const Image>(image_of(*pixels, use.format)), use));
    });
  }
  const auto& file = std::get<ImageFile>(texture.source);
  const auto make = [&] {
    const Loaded loaded = load(file, use.to_srgb);
    std::vector<Image> levels =
        use.own_mipmaps && use.mipmaps ? stored_levels(file, use.to_srgb) : std::vector<Image>();
    Texels made = levels.size() > 1 ? make_texels(levels, use) : make_texels(loaded.image, use);
    made.name = file.path;
    made.warning = levels.size() == 1 ? file.path + R"(: it has no mip levels for "own_mipmaps", so they are made)"
                                      : loaded.warning;
    return std::make_shared<const Texels>(std::move(made));
  };
  TexelsPtr made = cache_.get("texels " + use.key() + file.path + image_key(file), make, file.embedded);
  warnings_.add(made->warning);
  return made;
}

EnvironmentMapPtr Assets::cubemap_of(const FaceFiles& faces, const ImageEnvironment& file, bool decode) {
  std::string key = fmt::format("faces {} {}", decode, key_of(file));
  for (const ImageFile& face : faces.files) key += image_key(face);
  return cache_.get(key, [&] {
    std::array<Loaded, 6> loaded;
    parallel_for(6, [&](std::size_t i) { loaded[i] = load_light(faces.files[i], file, decode); });
    FaceImages images;
    std::ranges::transform(loaded, images.begin(), &Loaded::image);
    EnvironmentMapPtr map = environment_of_faces(images, faces, file, decode);
    for (const Loaded& face : loaded) map->warn(face.warning);
    return map;
  });
}

EnvironmentMapPtr Assets::environment_file(const ImageEnvironment& file, bool decode) {
  if (files_.require(file.path).kind == FileStamp::Kind::Folder) {
    if (file.layout && file.layout != Layout::Faces)
      throw input_error("{}: a folder's layout can only be \"faces\"", file.path);
    return cubemap_of(find_faces(file.path, files_), file, decode);
  }
  const ImageFile source{.path = file.path};
  const std::string key = fmt::format("layout {} {} {}", decode, key_of(file), image_key(source));
  cache_.pin(key);
  return cache_.get(key, [&] {
    const Loaded loaded = load_light(source, file, decode);
    cache_.erase(image_key(source));  // The map has its own copy.
    EnvironmentMapPtr map = within(file.path, [&] { return environment_of_image(loaded.image, file, decode); });
    map->warn(loaded.warning);
    return map;
  });
}

EnvironmentMapPtr Assets::environment(const Environment& environment, bool decode) {
  const auto generated = [&](const std::string& key, const auto& make) {
    return cache_.get(fmt::format("{} {}", key, decode), [&] { return std::make_shared<EnvironmentMap>(make()); });
  };
  const auto& kind = environment.kind;
  if (const auto* color = std::get_if<Color>(&kind))
    return std::make_shared<EnvironmentMap>(vec3(shading_value(*color, decode)));
  if (const auto* file = std::get_if<ImageEnvironment>(&kind)) {
    return within(environment.place, [&] { return environment_file(*file, decode); });
  }
  if (const auto* cube = std::get_if<FacesEnvironment>(&kind)) {
    const auto files = plain_images(*cube);
    if (files.empty()) return nullptr;
    const ImageEnvironment listed{.path = files[0].path, .face_order = usual_face_order};
    return within(environment.place, [&] { return cubemap_of({files, named_conventions()}, listed, decode); });
  }
  if (const auto* sky = std::get_if<SkyEnvironment>(&kind)) {
    const std::string key = "sky" + key_of({sky->sun, sky->turbidity, sky->sun_disc}) + key_of(sky->ground.rgba);
    return generated(key, [&] { return Sky(*sky, decode); });
  }
  if (const auto* highlights = std::get_if<HighlightsEnvironment>(&kind)) {
    std::string key = fmt::format("highlights {}", highlights->shininess);
    for (const Light& light : highlights->lights)
      key += key_of({light.from, light.intensity}) + key_of(light.color.rgba);
    return generated(key, [&] { return bake_highlights(*highlights, decode); });
  }
  if (const auto* vectors = std::get_if<VectorEnvironment>(&kind)) {
    return generated("vectors" + key_of({vectors->from.value_or(dvec3(0)), 0}),
                     [&] { return bake_vectors(*vectors, decode); });
  }
  const auto* studio = std::get_if<StudioEnvironment>(&kind);
  if (studio == nullptr) return nullptr;
  return studio->is_for_products ? generated("soft boxes", bake_soft_boxes) : generated("studio", bake_studio);
}

std::shared_ptr<const Model> Assets::model(const ModelFile& file) {
  return within(file.place, [&] {
    // Messages hold the path as it was given, so that is part of the key.
    const bool to_edit = !file.adjust.empty() || !file.hide.empty();
    std::string key = (to_edit ? "edited model " : "model ") + file.path + file_key(file.path);
    for (const auto& [name, reason] : bad_images_) key += reason;
    const auto read = [&] { return load_model(file.path, files_, bad_images_, to_edit); };
    auto loaded = cache_.get(key, read);
    const auto has_changed = [&](const FileStamp& stamp) { return files_.stamp(stamp.path) != stamp; };
    if (std::count_if(loaded->files.begin(), loaded->files.end(), has_changed) > 0) {
      cache_.erase(key);
      loaded = cache_.get(key, read);
    }
    if (strict_ && !loaded->missing.empty()) throw input_error("{}", loaded->missing.front());
    for (const std::string& message : loaded->missing) warnings_.add(message);
    for (const std::string& message : loaded->warnings) warnings_.add(message);
    return loaded;
  });
}

GeometryPtr Assets::geometry(const Tessellation& shape, const Material& material) {
  const bool is_squared =
      any_within(material, [](const Texture& each) { return each.mapping.coords == Coords::SquareUv; });
  return cache_.get(fmt::format("shape {} {} {}", shape.key(), material.wireframe, is_squared), [&] {
    Geometry geometry =
        make_geometry(std::make_shared<const Mesh>(is_squared ? with_square_uvs(shape.mesh()) : shape.mesh()),
                      material.wireframe);
    if (shape.is_convex()) geometry.convexity = std::max(geometry.convexity, Convexity::Convex);
    return std::make_shared<const Geometry>(std::move(geometry));
  });
}

GeometryPtr Assets::with_tangents(const GeometryPtr& geometry, const Material& material) {
  const Mesh& mesh = *geometry->mesh;
  if (geometry->drawn_from != Primitive::Triangles || mesh.uvs.empty() || !mesh.tangents.empty()) return geometry;
  const auto make = [&] {
    return std::make_shared<const Geometry>(
        make_geometry(std::make_shared<const Mesh>(with_mikktspace(mesh)), material.wireframe));
  };
  return cache_.get(fmt::format("tangents {}", static_cast<const void*>(geometry.get())), make, geometry);
}

GeometryPtr Assets::geometry(const MeshPtr& mesh, const Material& material) {
  // Vertices are displaced along their normals, so they need some.
  const bool needs_normals =
      material.displacement && mesh->normals.empty() && mesh->primitive == Primitive::Triangles;
  const auto make = [&] {
    const MeshPtr complete = needs_normals ? std::make_shared<const Mesh>(with_mean_normals(*mesh)) : mesh;
    return std::make_shared<const Geometry>(make_geometry(complete, material.wireframe));
  };
  return cache_.get(
      fmt::format("mesh {} {} {}", static_cast<const void*>(mesh.get()), material.wireframe, needs_normals), make,
      mesh);
}

}  // namespace texrender
