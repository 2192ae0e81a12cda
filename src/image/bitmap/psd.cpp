// The merged picture of a Photoshop document (Adobe Photoshop File Formats Specification).
#include <algorithm>
#include <limits>

#include "image/codec/codecs.hpp"
#include "image/codec/reading.hpp"

namespace texrender {
namespace {

ByteView next_psd_section(ByteCursor& in) {
  return in.take(in.big_endian(4));
}

ImageTags read_psd_resources(ByteView section) {
  constexpr std::uint32_t icc_profile = 1039;
  constexpr std::uint32_t version_info = 1057;
  constexpr std::uint32_t xmp = 1060;
  ImageTags tags;
  for (ByteCursor in(section, "PSD"); in.rest().size() >= 12;) {
    in.take(4);
    const std::uint32_t id = in.big_endian(2);
    in.take(in.byte() | 1U);  // Its name, padded to an even length with the count.
    const ByteView data = next_psd_section(in);
    in.take(std::min(data.size() % 2, in.rest().size()));
    if (id == icc_profile) tags.profile.assign(data.begin(), data.end());
    if (id == xmp) tags.xmp = as_text(data);
    if (id == version_info && data.size() > 4 && data[4] == 0) {
      throw input_error(
          "the PSD image holds only layers, and no merged picture; save it with \"Maximize "
          "Compatibility\", or export it as PNG");
    }
  }
  return tags;
}

/// A fourth channel is a stored selection unless the layer count is negative, or a block for 16 bits says so.
bool has_merged_transparency(ByteView layers) {
  if (layers.size() >= 6 && ByteCursor(layers, "PSD").big_endian(4) > 0) return layers[4] >= 128;
  const std::string_view text = as_text(layers);
  const std::size_t deep_layers = text.find("8BIMLr16");
  return text.contains("8BIMMt16") || (deep_layers != std::string_view::npos && deep_layers + 12 < layers.size() &&
                                       layers[deep_layers + 12] >= 128);
}

/// Appends a row that is packed with PackBits.
void unpack_psd_row(ByteView packed, std::size_t size, Bytes& out) {
  const std::size_t end = out.size() + size;
  for (ByteCursor in(packed, "PSD"); out.size() < end;) {
    const int code = in.byte();
    if (code > 128) out.insert(out.end(), 257 - code, in.byte());
    const ByteView literals = in.take(code < 128 ? code + 1 : 0);
    out.insert(out.end(), literals.begin(), literals.end());
  }
  if (out.size() > end) throw damaged_image("PSD", "a run does not fit its row");
}

/// Photoshop lays the merged picture over white. Some programs do not, which shows in a colour too dark for that.
template <class Sample>
void remove_white_matte(std::span<Sample> rgba) {
  constexpr std::int64_t full = std::numeric_limits<Sample>::max();
  for (std::size_t i = 0; i < rgba.size(); i += 4) {
    const std::int64_t darkest = std::min({rgba[i], rgba[i + 1], rgba[i + 2]});
    if (rgba[i + 3] > 0 && darkest + rgba[i + 3] < full - full / 100) return;
  }
  for (std::size_t i = 0; i < rgba.size(); ++i) {
    const std::int64_t alpha = rgba[i | 3];
    if (i % 4 < 3 && alpha > 0)
      rgba[i] = static_cast<Sample>(std::max<std::int64_t>(full - (full - rgba[i]) * full / alpha, 0));
  }
}

/// The file has one whole channel after the other, in big-endian samples.
template <class Sample>
void interleave_psd_planes(ByteView planes, Image& image) {
  const std::span samples(image.row<Sample>(0), image.pixel_count() * image.channels);
  const std::uint8_t* in = planes.data();
  for (int channel = 0; channel < image.channels; ++channel) {
    for (std::size_t i = channel; i < samples.size(); i += image.channels, in += sizeof(Sample))
      samples[i] = static_cast<Sample>(sizeof(Sample) == 1 ? in[0] : in[0] << 8 | in[1]);
  }
  if (image.has_alpha()) remove_white_matte(samples);
}

}  // namespace

Image decode_psd(ByteView file) {
  constexpr std::uint32_t rgb_mode = 3;
  ByteCursor in(file.subspan(4), "PSD");
  if (in.big_endian(2) != 1) throw unsupported_image("PSB (Photoshop's large document)");
  in.take(6);
  const std::size_t channels = in.big_endian(2);
  const std::int64_t height = in.big_endian(4);
  const std::int64_t width = in.big_endian(4);
  const std::uint32_t depth = in.big_endian(2);
  if (in.big_endian(2) != rgb_mode || channels < 3 || (depth != 8 && depth != 16))
    throw unsupported_image("PSD other than RGB of 8 or 16 bits");
  check_image_size("PSD", width, height);
  next_psd_section(in);
  ImageTags tags = read_psd_resources(next_psd_section(in));
  const bool has_alpha = has_merged_transparency(next_psd_section(in)) && channels > 3;
  const std::uint32_t compression = in.big_endian(2);
  if (compression > 1) throw unsupported_image("PSD with ZIP compression");

  Bytes planes;
  const std::size_t rows = (has_alpha ? 4 : 3) * height;
  const std::size_t row_bytes = width * depth / 8;
  ByteCursor packed_sizes(in.take(compression * 2 * channels * height), "PSD");
  for (std::size_t row = 0; row < rows; ++row) {
    const ByteView stored = in.take(compression == 1 ? packed_sizes.big_endian(2) : row_bytes);
    if (compression == 1) {
      unpack_psd_row(stored, row_bytes, planes);
    } else {
      planes.insert(planes.end(), stored.begin(), stored.end());
    }
  }
  Image image(static_cast<int>(width), static_cast<int>(height), has_alpha ? 4 : 3,
              depth == 8 ? SampleType::U8 : SampleType::U16);
  (depth == 8 ? interleave_psd_planes<std::uint8_t> : interleave_psd_planes<std::uint16_t>)(planes, image);
  image.tags = std::move(tags);
  return image;
}

}  // namespace texrender
