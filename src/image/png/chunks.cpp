#include "image/png/chunks.hpp"

#include <isa-l/crc.h>

#include <algorithm>
#include <array>
#include <bit>

#include "image/decode.hpp"

namespace texrender::png {
namespace {

constexpr std::array<std::string_view, 13> known_chunks = {"IHDR", "PLTE", "IDAT", "IEND", "tRNS", "tEXt", "eXIf",
                                                           "acTL", "fcTL", "fdAT", "iCCP", "iTXt", "CgBI"};
/// No pixel depends on these, so one that is damaged is left out.
constexpr std::array<std::string_view, 3> descriptive_chunks = {"tEXt", "iTXt", "iCCP"};

std::uint32_t checksum(ByteView bytes) {
  return crc32_gzip_refl(0, bytes.data(), bytes.size());
}

bool is_letter(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

bool allows_depth(ColorType type, unsigned depth) {
  switch (type) {
    case ColorType::Grey: return std::has_single_bit(depth) && depth <= 16;
    case ColorType::Indexed: return std::has_single_bit(depth) && depth <= 8;
    case ColorType::Rgb:
    case ColorType::GreyAlpha:
    case ColorType::Rgba: return depth == 8 || depth == 16;
  }
  return false;
}

Palette indexed_palette(ByteView colors, ByteView alphas) {
  if (colors.empty() || colors.size() % 3 != 0 || colors.size() > 3 * std::size_t{256}) {
    throw damaged_image("PNG", "its palette is missing or has a wrong length");
  }
  Palette palette{.size = 256, .channels = alphas.empty() ? 3 : 4};
  palette.colors.fill({0, 0, 0, 255});  // What the third edition requires of an index past the end.
  for (std::size_t i = 0; i < colors.size() / 3; ++i) {
    const std::uint8_t alpha = i < alphas.size() ? alphas[i] : 255;
    palette.colors[i] = {colors[3 * i], colors[3 * i + 1], colors[3 * i + 2], alpha};
  }
  return palette;
}

Palette grey_palette(int depth, ByteView key) {
  Palette palette{.size = 1 << depth, .channels = key.empty() ? 1 : 2};
  for (int i = 0; i < palette.size; ++i)
    palette.colors[i] = {static_cast<std::uint8_t>(i * 255 / (palette.size - 1)), 255};
  if (!key.empty()) palette.colors[key[1] % palette.size][1] = 0;
  return palette;
}

}  // namespace

std::vector<Chunk> read_chunks(ByteView file) {
  ByteCursor in(file, "PNG");
  if (as_text(in.take(signature.size())) != signature) {
    throw damaged_image("PNG", "its signature is altered, as by a transfer that converts line endings");
  }
  std::vector<Chunk> chunks;
  while (true) {
    // A file may lack IEND. If it lacks pixels or frames too, that shows when they are read.
    if (in.rest().size() < 12 && std::ranges::contains(chunks, "IDAT", &Chunk::type)) return chunks;
    const ByteView body = in.take(std::size_t{4} + in.big_endian(4));
    const std::uint32_t stored_checksum = in.big_endian(4);
    const std::string_view type = as_text(body.first(4));
    if (!std::ranges::all_of(type, is_letter)) throw damaged_image("PNG", "a chunk has no valid name");
    const bool known = std::ranges::contains(known_chunks, type);
    const bool optional = type[0] >= 'a';
    if (!known && optional) continue;
    if (checksum(body) != stored_checksum) {
      if (std::ranges::contains(descriptive_chunks, type)) continue;
      throw damaged_image("PNG", fmt::format("the checksum of its {} chunk is wrong", type));
    }
    if (!known) throw unsupported_image(fmt::format("a PNG with a {} chunk", type));
    if (type == "IEND") return chunks;
    chunks.push_back({type, body.subspan(4)});
    // A size past the limits is the more useful thing to say about a file that is also cut short.
    if (type == "IHDR") {
      ByteCursor size(body.subspan(4), "PNG");
      const std::uint32_t width = size.big_endian(4);
      check_image_size("PNG", width, size.big_endian(4));
    }
  }
}

void append_big_endian(Bytes& bytes, std::uint32_t value, int size) {
  while (size-- > 0) bytes.push_back(static_cast<std::uint8_t>(value >> (8 * size)));
}

void append_chunk(Bytes& file, std::string_view type, ByteView data) {
  append_big_endian(file, static_cast<std::uint32_t>(data.size()));
  const std::size_t start = file.size();
  file.insert(file.end(), type.begin(), type.end());
  file.insert(file.end(), data.begin(), data.end());
  append_big_endian(file, checksum(ByteView(file).subspan(start)));
}

int Header::stored_channels() const {
  constexpr std::array by_color_type = {1, 0, 3, 1, 2, 0, 4};
  return by_color_type.at(static_cast<std::size_t>(color_type));
}

Header read_header(const std::vector<Chunk>& chunks) {
  if (chunks.empty() || chunks[0].type != "IHDR" || chunks[0].data.size() != 13) {
    throw damaged_image("PNG", "it does not start with a header");
  }
  ByteCursor in(chunks[0].data, "PNG");
  Header header{.width = static_cast<int>(in.big_endian(4)),
                .height = static_cast<int>(in.big_endian(4)),
                .depth = in.byte(),
                .color_type = static_cast<ColorType>(in.byte())};
  const std::uint32_t methods = in.big_endian(3);  // compression, filtering, interlacing
  if (!allows_depth(header.color_type, header.depth) || methods > 1) {
    throw damaged_image("PNG", "its header has a colour type, depth or method that does not exist");
  }
  header.interlaced = methods == 1;

  ByteView colors;
  ByteView transparency;
  for (const Chunk& chunk : chunks) {
    if (chunk.type == "PLTE") colors = chunk.data;
    if (chunk.type == "tRNS") transparency = chunk.data;
  }
  if (header.color_type == ColorType::Indexed) {
    header.palette = indexed_palette(colors, transparency);
    return header;
  }
  const std::size_t channels = header.stored_channels();
  if (channels % 2 == 0 || transparency.size() != 2 * channels) transparency = {};
  if (header.depth < 8) {
    header.palette = grey_palette(header.depth, transparency);
  } else {
    header.transparent_key = transparency;
  }
  return header;
}

}  // namespace texrender::png

namespace texrender {

std::map<std::string, std::string> read_png_text(ByteView file) {
  std::map<std::string, std::string> texts;
  if (!as_text(file).starts_with(png::signature)) return texts;
  for (const png::Chunk& chunk : png::read_chunks(file)) {
    const std::string_view text = as_text(chunk.data);
    const std::size_t end = text.find('\0');
    if (chunk.type == "tEXt" && end != std::string_view::npos)
      texts.emplace(text.substr(0, end), text.substr(end + 1));
  }
  return texts;
}

std::optional<PictureSize> size_if_stored_alike(ByteView a, ByteView b) {
  const auto pixel_chunks = [](ByteView file) {
    std::vector<png::Chunk> chunks = png::read_chunks(file);
    std::erase_if(
        chunks, [](const png::Chunk& chunk) { return std::ranges::contains(png::descriptive_chunks, chunk.type); });
    return chunks;
  };
  const auto same = [](const png::Chunk& x, const png::Chunk& y) {
    // EXIF may turn the picture.
    return x.type == y.type && x.type != "eXIf" && as_text(x.data) == as_text(y.data);
  };
  const auto is_whole_png = [](ByteView file) {
    return as_text(file).starts_with(png::signature) && as_text(file).ends_with("IEND\xAE\x42\x60\x82");
  };
  if (!is_whole_png(a) || !is_whole_png(b)) return std::nullopt;
  try {
    const std::vector<png::Chunk> chunks = pixel_chunks(a);
    if (!std::ranges::equal(chunks, as_text(a) == as_text(b) ? chunks : pixel_chunks(b), same)) return std::nullopt;
    const png::Header header = png::read_header(chunks);
    const auto frames = static_cast<int>(std::ranges::count(chunks, "fcTL", &png::Chunk::type));
    return PictureSize{header.width, header.height, std::max(frames, 1)};
  } catch (const Error&) {
    return std::nullopt;  // Decoding will say which file is damaged.
  }
}

}  // namespace texrender
