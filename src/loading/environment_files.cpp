#include "loading/environment_files.hpp"

#include <algorithm>
#include <map>

#include "base/error.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "format/format.hpp"

namespace texrender {
namespace {

using FaceNames = std::array<const char*, 6>;

constexpr std::array<FaceNames, 4> naming_schemes{{
    face_names,
    {"pos_x", "neg_x", "pos_y", "neg_y", "pos_z", "neg_z"},
    {"px", "nx", "py", "ny", "pz", "nz"},
    {"right", "left", "top", "bottom", "front", "back"},
}};

/// Files that share a naming scheme and a prefix.
struct FaceSet {
  std::array<std::vector<std::string>, 6> files;

  auto found() const {
    return std::count_if(files.begin(), files.end(), [](const auto& each) { return !each.empty(); });
  }
};

bool is_image_name(const std::string& name) {
  static const auto extensions = split(".png .jpg .jpeg .webp .gif .bmp .tga .hdr .exr .tif .tiff .dds .ktx", ' ');
  return !name.starts_with('.') &&
         std::find(extensions.begin(), extensions.end(), extension_of(name)) != extensions.end();
}

bool has_shape(const Image& image, Layout layout) {
  return image.width * layout_shape(layout).y == image.height * layout_shape(layout).x;
}

Layout layout_from_shape(const Image& image) {
  for (const Layout layout : {Layout::Cross, Layout::VerticalCross, Layout::Strip, Layout::VerticalStrip}) {
    if (has_shape(image, layout)) return layout;
  }
  // Resizing often leaves a panorama a pixel short.
  if (image.width != image.height && std::abs(image.width - 2 * image.height) <= 1) return Layout::Equirect;
  throw input_error(
      "the layout of a {}x{} image does not follow from its shape; give \"layout\" (--from in `convert`): {}",
      image.width, image.height,
      image.width == image.height
          ? "sphere, fisheye or octahedral"
          : "equirect is 2:1, cross 4:3, vertical_cross 3:4, strip 6:1 and vertical_strip 1:6");
}

}  // namespace

std::vector<ImageFile> find_faces(const std::string& folder, FileReader& files) {
  std::map<std::pair<std::size_t, std::string>, FaceSet> sets;
  for (const std::string& name : files.list(folder)) {
    const std::string stem = lower_case(stem_of(name));
    for (std::size_t i = 0; i < 6 * naming_schemes.size() && is_image_name(name); ++i) {
      const std::string_view ending = naming_schemes[i / 6][i % 6];
      if (stem.ends_with(ending))
        sets[{i / 6, stem.substr(0, stem.size() - ending.size())}].files[i % 6].push_back(name);
    }
  }
  if (sets.empty()) {
    throw input_error(
        "{}: no cubemap faces here; name them posx ... negz, px ... nz, or right, left, top, bottom, front, back",
        folder);
  }
  const auto best = std::max_element(
      sets.begin(), sets.end(), [](const auto& a, const auto& b) { return a.second.found() < b.second.found(); });
  const auto& [scheme, prefix] = best->first;
  std::vector<ImageFile> faces;
  for (std::size_t face = 0; face < 6; ++face) {
    std::vector<std::string> names = best->second.files[face];
    if (names.empty())
      throw input_error("{}: the face {}{} is missing", folder, prefix, naming_schemes[scheme][face]);
    for (const auto& [key, other] : sets) {
      if (key != best->first && other.found() == 6) names.push_back(other.files[face][0]);
    }
    if (names.size() > 1) {
      throw input_error("{}: {} could each be the face {}; keep one cubemap in a folder, or list its \"faces\"",
                        folder, join(names, " and "), face_names[face]);
    }
    faces.push_back({.path = folder + (folder.ends_with('/') ? "" : "/") + names[0]});
  }
  return faces;
}

Cubemap cubemap_from_faces(const std::array<ImagePtr, 6>& faces, const std::vector<ImageFile>& names, bool decode) {
  const auto alike = [&](const ImagePtr& face) {
    return std::count_if(faces.begin(), faces.end(),
                         [&](const ImagePtr& other) { return other->width == face->width; });
  };
  const auto* usual = std::max_element(faces.begin(), faces.end(),
                                       [&](const auto& a, const auto& b) { return alike(a) < alike(b); });
  const bool has_floats =
      std::any_of(faces.begin(), faces.end(), [](const ImagePtr& face) { return face->type != SampleType::U8; });
  Cubemap cube{.srgb = decode};
  for (std::size_t i = 0; i < 6; ++i) {
    const Image& face = *faces[i];
    if (face.width != face.height)
      throw input_error("{}: a face must be square, but this is {}x{}", names[i].path, face.width, face.height);
    if (face.width != (*usual)->width) {
      throw input_error("{0}: faces must be of equal size, but this is {1}x{1} and {2} is {3}x{4}", names[i].path,
                        face.width, names[usual - faces.begin()].path, (*usual)->width, (*usual)->height);
    }
    cube.faces[i] = as_color_image(faces[i], decode, has_floats);
  }
  return cube;
}

EnvironmentMap::Source source_from_image(const ImagePtr& image, const ImageEnvironment& file, bool decode) {
  const Layout layout = file.layout ? *file.layout : layout_from_shape(*image);
  if (layout == Layout::Faces)
    throw input_error("the layout \"faces\" is a folder of six images, but this is a file");
  ImagePtr colors = as_color_image(image, decode);
  if (is_made_of_faces(layout)) {
    if (!has_shape(*image, layout)) {
      throw input_error("a {} is {}:{}, so that its faces are square, but this is {}x{}",
                        layout_names()[static_cast<int>(layout)], layout_shape(layout).x, layout_shape(layout).y,
                        image->width, image->height);
    }
    return Cubemap{split_faces(*colors, layout), decode};
  }
  if (layout == Layout::Fisheye && image->width != image->height) {
    const int side = std::min(image->width, image->height);
    colors = std::make_shared<const Image>(
        cropped(*colors, (image->width - side) / 2, (image->height - side) / 2, side, side));
  }
  return Panorama(*colors, decode, layout, file.fov, file.path);
}

}  // namespace texrender
