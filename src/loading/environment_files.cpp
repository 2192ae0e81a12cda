#include "loading/environment_files.hpp"

#include <algorithm>
#include <cmath>

#include "base/error.hpp"
#include "format/format.hpp"
#include "image/photo_sphere.hpp"
#include "texels/resample.hpp"

namespace texrender {
namespace {

using Holds = ImageTags::Holds;

/// Resizing and cropping often leave an image a pixel or two off, which matters only in a tiny one.
bool has_shape(const Image& image, ivec2 shape) {
  const int unit = static_cast<int>(std::lround(1.0 * (image.width + image.height) / (shape.x + shape.y)));
  const int slack = unit < 16 ? 0 : 3;
  return std::abs(image.width - unit * shape.x) <= slack && std::abs(image.height - unit * shape.y) <= slack;
}

FaceImages of_one_size(const FaceImages& images, bool decode) {
  int size = 0;
  bool has_floats = false;
  for (const ImagePtr& image : images) {
    size = std::max({size, image->width, image->height});
    has_floats = has_floats || image->type != SampleType::U8;
  }
  FaceImages faces;
  for (int i = 0; i < 6; ++i) {
    faces[i] = as_color_image(images[i], decode, has_floats);
    if (faces[i]->width != size || faces[i]->height != size)
      faces[i] = std::make_shared<const Image>(enlarged(*faces[i], decode, size, size));
  }
  return faces;
}

EnvironmentMapPtr cube_environment(const FaceImages& images, const Conventions& conventions,
                                   const ImageEnvironment& file, bool decode) {
  const FaceImages stored = of_one_size(images, decode);
  FaceOrder order = file.face_order.value_or(conventions.orders.front());
  std::string warning;
  if (!file.face_order) {
    const std::optional<FaceOrder> best = best_fitting_order(stored, conventions.orders);
    if (best && !conventions.is_settled) order = *best;
    if (best && *best != order) {
      warning = fmt::format(
          "{}: the faces' edges meet better in another order; set \"face_order\" (--face-order in "
          "`convert`) to \"{}\", or to \"{}\" to keep this one",
          file.path, to_text(*best), to_text(order));
    } else if (!best && !conventions.is_settled) {
      warning = fmt::format(
          "{}: the faces' edges meet in no known order, so it is taken to be \"{}\"; set "
          "\"face_order\" (--face-order in `convert`)",
          file.path, to_text(order));
    }
  }
  auto map = std::make_shared<EnvironmentMap>(Cubemap{arranged(stored, order), decode}, file.path);
  map->warn(warning);
  return map;
}

Layout layout_from_shape(const ImagePtr& image, bool decode) {
  if (const auto layout = suggested_layout(image, decode)) return *layout;
  throw input_error(
      "the layout of a {}x{} image does not follow from its shape; give \"layout\" (--from in `convert`): {}",
      image->width, image->height,
      image->width == image->height
          ? "sphere, fisheye or octahedral"
          : "equirect is 2:1, cross 4:3, vertical_cross 3:4, strip 6:1, vertical_strip 1:6, and grid and eac 3:2");
}

EnvironmentMapPtr environment_of_packed_faces(const ImagePtr& image, Layout layout, const ImageEnvironment& file,
                                              bool decode) {
  if (!has_shape(*image, layout_shape(layout))) {
    throw input_error("a {} is {}:{}, so that its faces are square, but this is {}x{}", name_of(layout),
                      layout_shape(layout).x, layout_shape(layout).y, image->width, image->height);
  }
  Conventions conventions = has_gaps(layout) ? named_conventions() : listed_conventions();
  if (image->tags.holds == Holds::OpenExrCube)
    conventions.orders = {parse_face_order("negx,posx,posy:180,negy:180,posz,negz")};
  return cube_environment(split_faces(*image, layout), conventions, file, decode);
}

}  // namespace

std::optional<Layout> suggested_layout(const ImagePtr& image, bool decode) {
  if (image->tags.holds != Holds::Picture)
    return image->tags.holds == Holds::Panorama ? Layout::Equirect : Layout::VerticalStrip;
  for (const Layout layout :
       {Layout::Cross, Layout::VerticalCross, Layout::Strip, Layout::VerticalStrip, Layout::Equirect}) {
    if (has_shape(*image, layout_shape(layout))) return layout;
  }
  if (image->width != image->height && std::abs(image->width - 2 * image->height) <= 1) return Layout::Equirect;
  // Photographs and `eac` have this shape too, but their parts do not meet as a grid's do.
  if (has_shape(*image, layout_shape(Layout::Grid)) &&
      best_fitting_order(of_one_size(split_faces(*image, Layout::Grid), decode), {usual_face_order}, 12) ==
          usual_face_order)
    return Layout::Grid;
  return std::nullopt;
}

EnvironmentMapPtr environment_of_faces(const FaceImages& images, const FaceFiles& found,
                                       const ImageEnvironment& file, bool decode) {
  for (std::size_t i = 0; i < 6; ++i) {
    if (!has_shape(*images[i], {1, 1})) {
      throw input_error("{}: a face must be square, but this is {}x{}", found.files[i].path, images[i]->width,
                        images[i]->height);
    }
  }
  return cube_environment(images, found.conventions, file, decode);
}

EnvironmentMapPtr environment_of_image(const ImagePtr& image, const ImageEnvironment& file, bool decode) {
  std::optional<Layout> known = file.layout;
  ImagePtr whole = image;
  if (known.value_or(Layout::Equirect) == Layout::Equirect) {
    if (auto sphere = as_whole_photo_sphere(*image)) {
      whole = std::make_shared<const Image>(std::move(*sphere));
      known = Layout::Equirect;
    }
  }
  if (!known && file.face_order && image->tags.holds == Holds::Picture &&
      has_shape(*image, layout_shape(Layout::Grid)))
    known = Layout::Grid;
  const Layout layout = known ? *known : layout_from_shape(image, decode);
  if (layout == Layout::Faces)
    throw input_error("the layout \"faces\" is a folder of six images, but this is a file");
  if (is_made_of_faces(layout)) return environment_of_packed_faces(image, layout, file, decode);
  if (file.face_order)
    throw input_error("a face order is for strips, grids, crosses and folders, but this is {}", name_of(layout));
  if (layout == Layout::DualFisheye && file.fov < 180)
    throw input_error("each disc of a dual_fisheye spans at least 180 degrees, but \"fov\" is {}", file.fov);

  ImagePtr colors = as_color_image(whole, decode);
  if (layout == Layout::Fisheye && image->width != image->height) {
    const int side = std::min(image->width, image->height);
    colors = std::make_shared<const Image>(
        cropped(*colors, (image->width - side) / 2, (image->height - side) / 2, side, side));
  }
  return std::make_shared<EnvironmentMap>(Panorama(*colors, decode, layout, file.fov, file.path), file.path);
}

}  // namespace texrender
