#include <IexBaseExc.h>
#include <ImfChannelList.h>
#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfIO.h>
#include <ImfInputFile.h>
#include <ImfOutputFile.h>
#include <ImfRgbaFile.h>
#include <ImfStandardAttributes.h>
#include <ImfTiledInputFile.h>
#include <ImfVersion.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <new>

#include "base/text.hpp"
#include "image/codec/codecs.hpp"
#include "image/codec/reading.hpp"
#include "image/pixels.hpp"

namespace texrender {
namespace {

constexpr std::string_view exr_name = "OpenEXR";

class Input : public Imf::IStream {
public:
  explicit Input(ByteView file) : IStream(""), file_(file) {}

  bool ran_out() const { return ran_out_; }

  bool read(char* out, int size) override {
    if (size < 0 || position_ > file_.size() || file_.size() - position_ < static_cast<std::size_t>(size)) {
      ran_out_ = true;
      throw Iex::InputExc("early end of file");
    }
    std::copy_n(as_text(file_).data() + position_, size, out);
    position_ += size;
    return position_ < file_.size();
  }
  std::uint64_t tellg() override { return position_; }
  void seekg(std::uint64_t position) override { position_ = position; }

private:
  ByteView file_;
  std::uint64_t position_ = 0;
  bool ran_out_ = false;
};

class Output : public Imf::OStream {
public:
  explicit Output(Bytes& file) : OStream(""), file_(file) {}

  void write(const char* bytes, int size) override {
    file_.resize(std::max<std::size_t>(file_.size(), position_ + size));
    std::copy_n(bytes, size, file_.data() + position_);
    position_ += size;
  }
  std::uint64_t tellp() override { return position_; }
  void seekp(std::uint64_t position) override { position_ = position; }

private:
  Bytes& file_;
  std::uint64_t position_ = 0;
};

/// Checks every size in the headers, since the library allocates by them before it reads on.
void check_headers(ByteView file) {
  ByteCursor in(file.subspan(4), exr_name);
  const int version = static_cast<int>(in.little_endian(4));
  if (Imf::isNonImage(version) && !Imf::isMultiPart(version)) throw unsupported_image("deep OpenEXR");
  bool is_first_part = true;
  do {
    for (std::string_view name = in.until('\0'); !name.empty(); name = in.until('\0')) {
      in.until('\0');
      ByteCursor value(in.take(in.little_endian(4)), exr_name);
      const auto number = [&] { return std::int64_t{static_cast<std::int32_t>(value.little_endian(4))}; };
      if (name == "dataWindow" || name == "displayWindow") {
        const std::array box = {number(), number(), number(), number()};
        check_image_size(exr_name, box[2] - box[0] + 1, box[3] - box[1] + 1);
      } else if (name == "type" && is_first_part && as_text(value.rest()).starts_with("deep")) {
        throw unsupported_image("deep OpenEXR");
      } else if (name == "tiles") {
        constexpr std::int64_t largest_tile = 8192;
        const std::array size = {number(), number()};
        if (size[0] * size[1] > largest_tile * largest_tile)
          throw damaged_image(exr_name, "its tiles are too large");
      }
    }
    is_first_part = false;
  } while (Imf::isMultiPart(version) && ByteCursor(in).byte() != 0);
}

/// The names of the channels that make the picture, in the order of an Image's.
std::vector<std::string> choose_channels(const Imf::ChannelList& channels) {
  std::vector<std::string> names;
  for (auto channel = channels.begin(); channel != channels.end(); ++channel) names.emplace_back(channel.name());
  const auto has = [&](const std::string& name) { return channels.findChannel(name) != nullptr; };
  const auto with_any_alpha = [&](std::vector<std::string> chosen, const std::string& alpha) {
    if (has(alpha)) chosen.push_back(alpha);
    return chosen;
  };
  if (has("Y") && !has("RY") && !has("R") && !has("X")) return with_any_alpha({"Y"}, "A");
  if (names.size() == 1) return names;
  if (has("R") || has("G") || has("B") || has("RY")) return with_any_alpha({"R", "G", "B"}, "A");

  // The finished picture has no layer, or is Blender's "Combined", or Nuke's "rgba".
  std::stable_partition(names.begin(), names.end(), [](const std::string& name) {
    return name.ends_with("Combined.R") || name.starts_with("rgba.") || !name.contains('.');
  });
  constexpr auto spellings = std::to_array<std::array<const char*, 4>>({{"R", "G", "B", "A"},
                                                                        {"r", "g", "b", "a"},
                                                                        {"red", "green", "blue", "alpha"},
                                                                        {"Red", "Green", "Blue", "Alpha"}});
  for (const std::string& name : names) {
    const std::string layer = name.substr(0, name.rfind('.') + 1);
    for (const auto& [red, green, blue, alpha] : spellings) {
      if (name == layer + red) return with_any_alpha({name, layer + green, layer + blue}, layer + alpha);
    }
  }
  throw input_error("the OpenEXR image has no R, G, B or Y channel, only {}; export it as RGB",
                    printable(join(names, ", ").substr(0, 200)));
}

/// Rows of floats, of which the first has its first pixel at `corner`.
template <class Sample>
Imf::FrameBuffer frame_buffer(const std::vector<std::string>& names, const Sample* rows, const Imath::V2i& corner,
                              int width, int height) {
  const std::size_t step = names.size() * sizeof(Sample);
  Imf::FrameBuffer buffer;
  for (std::size_t c = 0; c < names.size(); ++c) {
    buffer.insert(names[c], Imf::Slice::Make(sizeof(Sample) == 2 ? Imf::HALF : Imf::FLOAT, rows + c, corner, width,
                                             height, step, step * width));
  }
  return buffer;
}

/// Calls `read(top, count, out)` for bands of the data window's rows.
template <class Read>
Image read_bands(const Imath::Box2i& window, int channels, const Read& read) {
  constexpr int band_rows = 64;
  const Imath::V2i size = window.size() + Imath::V2i(1);
  GrowingImage image(size.x, size.y, channels, SampleType::F32);
  for (int y = 0; y < size.y; y += band_rows) {
    const int count = std::min(band_rows, size.y - y);
    read(window.min.y + y, count, reinterpret_cast<float*>(image.add_rows(count)));
  }
  return image.finish();
}

/// Luminance with subsampled chroma, which only the library's half-float interface turns into RGB.
Image read_luminance_chroma(ByteView file, int channels) {
  Input input(file);
  Imf::RgbaInputFile exr(input, 0);
  const Imath::Box2i window = exr.dataWindow();
  std::vector<Imf::Rgba> row(window.size().x + 1);
  const auto origin = reinterpret_cast<std::uintptr_t>(row.data()) - window.min.x * sizeof(Imf::Rgba);
  exr.setFrameBuffer(reinterpret_cast<Imf::Rgba*>(origin), 1, 0);
  return read_bands(window, channels, [&](int top, int count, float* out) {
    for (int y = top; y < top + count; ++y) {
      exr.readPixels(y);
      for (const Imf::Rgba& pixel : row) {
        out = std::copy_n(std::array<float, 4>{pixel.r, pixel.g, pixel.b, pixel.a}.data(), channels, out);
      }
    }
  });
}

ImageTags tags_of(const Imf::Header& header) {
  ImageTags tags;
  if (Imf::hasEnvmap(header))
    tags.holds =
        Imf::envmap(header) == Imf::ENVMAP_CUBE ? ImageTags::Holds::OpenExrCube : ImageTags::Holds::Panorama;
  if (Imf::hasChromaticities(header)) {
    const Imf::Chromaticities& xy = Imf::chromaticities(header);
    tags.chromaticities = {xy.red.x,  xy.red.y,  xy.green.x, xy.green.y,
                           xy.blue.x, xy.blue.y, xy.white.x, xy.white.y};
  }
  return tags;
}

/// Only the largest mip level is used, but a file that lacks the end of its smallest is truncated all the same.
void check_smallest_level(Input& input) {
  input.seekg(0);
  Imf::TiledInputFile exr(input, 0);
  exr.setFrameBuffer({});
  exr.readTile(0, 0, exr.numXLevels() - 1, exr.numYLevels() - 1);
}

Image read_picture(ByteView file, Input& input) {
  Imf::InputFile exr(input, 0);
  if (!exr.isComplete()) throw truncated_image(exr_name);
  const Imath::Box2i window = exr.header().dataWindow();
  const Imath::Box2i display = exr.header().displayWindow();
  const Imath::V2i stored = window.size() + Imath::V2i(1);
  const Imath::V2i shown = display.size() + Imath::V2i(1);
  check_canvas_size(exr_name, shown.x, shown.y, std::int64_t{stored.x} * stored.y);

  const std::vector<std::string> names = choose_channels(exr.header().channels());
  const int channels = static_cast<int>(names.size());
  const auto read = [&](int top, int count, float* out) {
    exr.setFrameBuffer(frame_buffer(names, out, {window.min.x, top}, stored.x, count));
    exr.readPixels(top, top + count - 1);
  };
  // The last row first: a file that is cut short fails here, before memory is spent on it.
  read(window.max.y, 1, std::vector<float>(names.size() * stored.x).data());

  const bool has_chroma = exr.header().channels().findChannel("RY") != nullptr;
  Image image = has_chroma ? read_luminance_chroma(file, channels) : read_bands(window, channels, read);
  if (exr.header().hasTileDescription()) check_smallest_level(input);
  make_finite(image);
  straighten_alpha(image);
  fill_unused_alpha_of_picture(image);
  image = on_canvas(std::move(image), std::int64_t{window.min.x} - display.min.x,
                    std::int64_t{window.min.y} - display.min.y, shown.x, shown.y);
  image.tags = tags_of(exr.header());
  if (exr.header().channels().begin().channel().type == Imf::HALF) image.tags.stored_bits = 16;
  return image;
}

}  // namespace

Image decode_exr(ByteView file) {
  check_headers(file);
  Input input(file);
  try {
    return read_picture(file, input);
  } catch (const Iex::BaseExc& failure) {
    if (input.ran_out()) throw truncated_image(exr_name);
    // The library starts with the name of the file, which it does not have.
    std::string_view cause = failure.what();
    if (const std::size_t name = cause.rfind("\"\". "); name != std::string_view::npos)
      cause.remove_prefix(name + 4);
    if (cause.ends_with('.')) cause.remove_suffix(1);
    throw damaged_image(exr_name, printable(cause));
  } catch (const std::logic_error&) {
    throw damaged_image(exr_name, "its header has impossible sizes");
  }
}

Bytes encode_exr(const Image& image, bool half_floats) {
  const bool alpha = !is_opaque(image);
  std::vector<std::string> names = {"R", "G", "B"};
  if (alpha) names.emplace_back("A");
  Imf::Header header(image.width, image.height);
  header.compression() = Imf::ZIP_COMPRESSION;
  header.zipCompressionLevel() = 1;
  for (const std::string& name : names)
    header.channels().insert(name, Imf::Channel(half_floats ? Imf::HALF : Imf::FLOAT));

  Bytes file;
  Output output(file);
  std::vector<float> row(names.size() * image.width);
  std::vector<std::uint16_t> halves(half_floats ? row.size() : 0);
  std::vector<float> rgb(3 * static_cast<std::size_t>(image.width));
  {
    Imf::OutputFile exr(output, header, 0);
    for (int y = 0; y < image.height; ++y) {
      // Colour over black is premultiplied colour, which is what the format stores.
      flatten_row(image, y, alpha ? rgb.data() : row.data());
      for (int x = 0; alpha && x < image.width; ++x) {
        std::copy_n(&rgb[3 * x], 3, &row[4 * x]);
        row[4 * x + 3] = image.row<float>(y)[4 * x + 3];
      }
      std::ranges::transform(std::span(row).first(halves.size()), halves.begin(),
                             [](float value) { return imath_float_to_half(std::min(value, largest_half_float)); });
      exr.setFrameBuffer(half_floats ? frame_buffer(names, halves.data(), {0, y}, image.width, 1)
                                     : frame_buffer(names, row.data(), {0, y}, image.width, 1));
      exr.writePixels(1);
    }
  }
  return file;
}

}  // namespace texrender
