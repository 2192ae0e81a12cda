#include <algorithm>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/path.hpp"
#include "format/vocabulary.hpp"
#include "scene/scene.hpp"
#include "scene/udim.hpp"

namespace texrender {
namespace {

const Choice<Wrap> wrap_modes{{"repeat", "clamp", "mirror"}};
const Choice<Filter> mag_filters{{"nearest", "linear"}};
const Choice<Filter> min_filters{{"nearest", "linear", "nearest_mipmap_nearest", "linear_mipmap_nearest",
                                  "nearest_mipmap_linear", "linear_mipmap_linear"}};
const Choice<PixelFormat> pixel_formats{{"rgba", "rgb", "luminance", "luminance_alpha"}};

struct WrapPair {
  static std::array<Wrap, 2> read(const Node& node) {
    if (node.items() == nullptr) return {wrap_modes.read(node), wrap_modes.read(node)};
    const auto modes = List{wrap_modes, 1U, 2U}.read(node);
    return {modes.front(), modes.back()};
  }
  static Form form() {
    return either_form({wrap_modes.form(), {list_form(wrap_modes.form(), 1, 2).schema, "two of them"}});
  }
  static std::string show(const std::array<Wrap, 2>& modes) { return wrap_modes.show(modes[0]); }
};

void declare_filtering(Keys& keys, Sampling& sampling) {
  sampling.names_wrap =
      keys.add("wrap", sampling.wrap, WrapPair(), "What lies beyond 0 and 1, for both axes or for u and v.");
  std::optional<Filter> both;
  keys.add("filter", both, mag_filters, "Sets `mag_filter` and `min_filter`, so there are no mipmaps.");
  if (both) sampling.mag_filter = sampling.min_filter = *both;
  keys.add("mag_filter", sampling.mag_filter, mag_filters, "Where a texel is larger than a pixel.");
  keys.add("min_filter", sampling.min_filter, min_filters, "Where a texel is smaller than a pixel.");
}

void declare_sampling(Keys& keys, Sampling& sampling) {
  declare_filtering(keys, sampling);
  keys.add("anisotropy", sampling.anisotropy, Integer{1, 16}, "The most samples taken along a slanted footprint.");
  keys.add("lod_bias", sampling.lod_bias, Number{-16, 16}, "Mip levels to add: blurrier above 0, sharper below.");
  keys.add("flip_y", sampling.flip_y, Flag(), "Turns the image upside down.");
  keys.add("format", sampling.format, pixel_formats, "The channels that are kept.");
  keys.add(
      "color_space", sampling.color_space, Choice<ColorSpace>{{"srgb", "linear"}},
      "Overrides the rule that 8- and 16-bit images are sRGB in colour slots and taken as stored in data slots.");
}

ImageFile read_image_file(const Node& node) {
  if (!names_tiles(Text::read(node))) return {Path::read(node)};
  ImageFile file{Path::locate(node)};
  const std::string folder = folder_of(file.path).empty() ? "." : folder_of(file.path);
  file.tiles =
      tiles_among(within(node.place(), [&] { return node.context().reading.files.list(folder); }), file.path);
  if (file.tiles.empty()) node.fail(file.path + ": no file has a number from 1001 up in place of " + udim_mark);
  return file;
}

Bytes read_bytes(const Node& node) {
  Bytes bytes(list_length(node, 1, any_length));
  for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = Integer{0, 255}.read(node.item(i));
  return bytes;
}

}  // namespace

void declare_image(Keys& keys, Texture& texture) {
  auto& image = texture.kind.emplace<ImageTexture>();
  auto& file = image.source.emplace<ImageFile>();
  keys.require("path", file, Custom<ImageFile>{read_image_file, Path::form},
               "The image file. `<UDIM>` in its name stands for the numbers of [tiles](#udim-tiles).");
  keys.add("own_mipmaps", image.sampling.own_mipmaps, Flag(), "Takes the mip levels from a KTX2 or DDS file.");
  declare_sampling(keys, image.sampling);
  texture.place = keys.place();
  if (file.tiles.empty()) return;
  keys.warn_idle({"wrap", "flip_y", "own_mipmaps"}, "on UDIM tiles");
  image.sampling.flip_y = image.sampling.own_mipmaps = false;
}

void declare_buffer(Keys& keys, Texture& texture) {
  const auto read_name = [](const Node& node) {
    const std::vector<std::string>& names = node.context().buffer_names;
    if (names.empty()) node.fail(R"(a buffer can only be among the "inputs" of a shader that has "buffers")");
    return std::ranges::contains(names, Text::read(node)) ? *node.text() : names[read_choice(node, names)];
  };
  auto& image = texture.kind.emplace<ImageTexture>();
  keys.require("buffer", image.source.emplace<BufferName>().name, Custom<std::string>{read_name, Text::form},
               "Its name. With it, `type` may be left out.");
  image.sampling = {.wrap = {Wrap::Clamp, Wrap::Clamp}, .min_filter = Filter::Linear};
  declare_filtering(keys, image.sampling);
  image.sampling.names_wrap = image.sampling.flip_y = true;
}

void declare_pixels(Keys& keys, Texture& texture) {
  auto& image = texture.kind.emplace<ImageTexture>();
  auto& pixels = image.source.emplace<InlinePixels>();
  keys.require("width", pixels.width, Integer{1, limits::image_side}, "In texels.");
  keys.require("height", pixels.height, Integer{1, limits::image_side}, "In texels.");
  keys.require("data", pixels.data, Custom<Bytes>{read_bytes, [] { return List{Integer{0, 255}, 1U}.form(); }},
               "The bytes of each texel in `format`, bottom row first.");
  declare_sampling(keys, image.sampling);
  texture.place = keys.place();
  if (!keys.is_complete()) return;

  const std::size_t needed =
      static_cast<std::size_t>(channel_count(image.sampling.format)) * pixels.width * pixels.height;
  if (pixels.data.size() != needed) {
    keys.fail("data",
              fmt::format("{}x{} texels in the format {} need {} bytes, but there are {}", pixels.width,
                          pixels.height, pixel_formats.show(image.sampling.format), needed, pixels.data.size()));
  }
}

void declare_scene_picture(Keys& keys, Texture& texture) {
  auto& image = texture.kind.emplace<ImageTexture>();
  auto& picture = image.source.emplace<ScenePicture>();
  const Custom<ScenePtr> nested{read_nested_scene,
                                [] { return either_form({Path::form(), reference_form("scene", "scene")}); }};
  keys.require("scene", picture.scene, nested, "The scene, which is drawn at its own size and at the same time.");
  keys.add("region", picture.region,
           Vector{.shortest = 4, .longest = 4, .component = {0, limits::output_side}, .is_whole = true},
           "x, y, width and height in pixels from the bottom left. By default, the whole picture.");
  declare_sampling(keys, image.sampling);
  texture.place = keys.place();
  if (!keys.is_complete()) return;

  const Output& output = picture.scene->output;
  if (std::int64_t{output.width} * output.height > limits::image_pixels) {
    keys.fail("scene", fmt::format("the picture is past the limit of {} pixels for a source image",
                                   with_commas(limits::image_pixels)));
  }
  const ivec4 region = picture.region.value_or(ivec4(0, 0, 1, 1));
  if (region.z == 0 || region.w == 0 || region.x + region.z > output.width || region.y + region.w > output.height) {
    keys.fail("region",
              fmt::format("must be a part of the {}x{} picture, and not empty", output.width, output.height));
  }
}

}  // namespace texrender
