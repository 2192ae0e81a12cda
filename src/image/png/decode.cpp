#include <isa-l/igzip_lib.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>

#include "image/codec/codecs.hpp"
#include "image/pixels.hpp"
#include "image/png/chunks.hpp"
#include "image/png/filter.hpp"

namespace texrender {
namespace png {
namespace {

constexpr std::size_t batch_bytes = 256U << 10;

/// Inflates a zlib stream a little at a time, so that its output never leaves the cache.
class Inflater {
public:
  explicit Inflater(std::span<const ByteView> pieces) : pieces_(pieces) {
    isal_inflate_init(state_.get());
    state_->crc_flag = ISAL_ZLIB;
  }

  void read(std::uint8_t* out, std::size_t size) {
    if (read_some(out, size) < size) throw truncated_image("PNG");
  }

  /// Reaches the stream's checksum. A little surplus data is common and harmless; more is not worth inflating.
  void finish() {
    std::array<std::uint8_t, 1024> surplus;
    if (read_some(surplus.data(), surplus.size()) == surplus.size()) {
      throw damaged_image("PNG", "it holds more pixels than its header says");
    }
    if (state_->block_state != ISAL_BLOCK_FINISH) throw truncated_image("PNG");
  }

private:
  std::size_t read_some(std::uint8_t* out, std::size_t size) {
    state_->next_out = out;
    state_->avail_out = static_cast<std::uint32_t>(size);
    while (true) {
      if (isal_inflate(state_.get()) != ISAL_DECOMP_OK)
        throw damaged_image("PNG", "its compressed data is corrupt");
      if (state_->avail_out == 0 || state_->block_state == ISAL_BLOCK_FINISH || pieces_.empty()) break;
      state_->next_in = const_cast<std::uint8_t*>(pieces_.front().data());
      state_->avail_in = static_cast<std::uint32_t>(pieces_.front().size());
      pieces_ = pieces_.subspan(1);
    }
    return size - state_->avail_out;
  }

  std::span<const ByteView> pieces_;
  std::unique_ptr<inflate_state> state_ = std::make_unique<inflate_state>();
};

int decoded_channels(const Header& header) {
  if (header.palette.size > 0) return header.palette.channels;
  return header.stored_channels() + (header.transparent_key.empty() ? 0 : 1);
}

std::size_t stored_row_bytes(const Header& header, int width) {
  return (static_cast<std::size_t>(width) * header.stored_channels() * header.depth + 7) / 8;
}

template <class Sample>
void convert_samples(const Header& header, const std::uint8_t* in, int width, Sample* out) {
  const auto sample_at = [](const std::uint8_t* bytes) {
    return static_cast<Sample>(sizeof(Sample) == 1 ? bytes[0] : bytes[0] << 8 | bytes[1]);
  };
  const int channels = header.stored_channels();
  if (header.transparent_key.empty()) {
#pragma omp simd
    for (int i = 0; i < width * channels; ++i) out[i] = sample_at(in + i * sizeof(Sample));
    return;
  }
  for (int x = 0; x < width; ++x) {
    bool transparent = true;
    for (int c = 0; c < channels; ++c, in += sizeof(Sample), ++out) {
      *out = sample_at(in);
      transparent = transparent && *out == sample_at(&header.transparent_key[2 * c + 2 - sizeof(Sample)]);
    }
    *out++ = static_cast<Sample>(transparent ? 0 : ~0);
  }
}

void convert_row(const Header& header, const std::uint8_t* in, int width, std::uint8_t* out) {
  if (header.palette.size > 0) {
    header.palette.expand(in, header.depth, width, out, "PNG");
  } else if (header.depth == 16) {
    convert_samples(header, in, width, reinterpret_cast<std::uint16_t*>(out));
  } else {
    convert_samples(header, in, width, out);
  }
}

/// Reads a whole image, or one pass of an interlaced one.
Image read_rows(const Header& header, int width, int height, Inflater& inflater) {
  const std::size_t size = stored_row_bytes(header, width);
  const int step = static_cast<int>(stored_row_bytes(header, 1));
  const int batch_rows = std::min(height, static_cast<int>(batch_bytes / (size + 1)) + 1);
  Bytes batch((size + 1) * batch_rows + row_slack);
  Bytes row(size + row_slack);
  Bytes above(size + row_slack);
  GrowingImage image(width, height, decoded_channels(header),
                     header.depth == 16 ? SampleType::U16 : SampleType::U8);
  for (int y = 0; y < height; ++y) {
    if (y % batch_rows == 0) inflater.read(batch.data(), (size + 1) * std::min(batch_rows, height - y));
    const std::uint8_t* filtered = &batch[(size + 1) * (y % batch_rows)];
    const auto filter = static_cast<Filter>(filtered[0]);
    if (filter > Filter::Paeth) throw damaged_image("PNG", "a row has a filter that does not exist");
    unfilter_row(filter, {filtered + 1, above.data(), static_cast<int>(size), step}, row.data());
    convert_row(header, row.data(), width, image.add_rows(1));
    row.swap(above);
  }
  return image.finish();
}

/// The pixels from (left, top) on at every step, of which there are `columns` by `rows`.
struct Pass {
  int left, top, x_step, y_step;
  int columns = 0;
  int rows = 0;
  Image pixels;
};

/// Adam7's passes, less any that are empty, or one that has every pixel.
std::vector<Pass> passes_of(const Header& header, int width, int height) {
  if (!header.interlaced) return {{0, 0, 1, 1, width, height}};
  std::vector<Pass> passes = {{0, 0, 8, 8}, {4, 0, 8, 8}, {0, 4, 4, 8}, {2, 0, 4, 4},
                              {0, 2, 2, 4}, {1, 0, 2, 2}, {0, 1, 1, 2}};
  for (Pass& pass : passes) {
    pass.columns = (width - pass.left + pass.x_step - 1) / pass.x_step;
    pass.rows = (height - pass.top + pass.y_step - 1) / pass.y_step;
  }
  std::erase_if(passes, [](const Pass& pass) { return pass.columns == 0 || pass.rows == 0; });
  return passes;
}

/// Inflates the stream without keeping it, which costs a small part of what the pixels would.
void check_stream(const Header& header, const std::vector<Pass>& passes, const std::vector<ByteView>& stream) {
  Inflater inflater(stream);
  Bytes batch(batch_bytes);
  std::size_t left = 0;
  for (const Pass& pass : passes) left += (stored_row_bytes(header, pass.columns) + 1) * pass.rows;
  for (; left > batch.size(); left -= batch.size()) inflater.read(batch.data(), batch.size());
  inflater.read(batch.data(), left);
  inflater.finish();
}

Image interleave(const std::vector<Pass>& passes, int width, int height) {
  Image image(width, height, passes[0].pixels.channels, passes[0].pixels.type);
  const std::size_t size = image.pixel_bytes();
  for (const Pass& pass : passes) {
    for (int y = 0; y < pass.pixels.height; ++y) {
      std::uint8_t* out = image.row(pass.top + y * pass.y_step) + pass.left * size;
      for (int x = 0; x < pass.pixels.width; ++x) {
        std::memcpy(out + size * x * pass.x_step, pass.pixels.row(y) + size * x, size);
      }
    }
  }
  return image;
}

/// After the profile's name and method. One that cannot be inflated is kept as it is, to be refused when it is
/// used.
Bytes profile_in(ByteView chunk) {
  constexpr std::size_t largest = 16U << 20;
  const ByteView stream = chunk.subspan(std::min(as_text(chunk).find('\0') + 2, chunk.size()));
  for (std::size_t room = 4 * stream.size() + 4096; room < 4 * largest; room *= 4) {
    Bytes profile(std::min(room, largest));
    uLongf size = profile.size();
    const int status = uncompress(profile.data(), &size, stream.data(), stream.size());
    profile.resize(size);
    if (status == Z_OK) return profile;
    if (status != Z_BUF_ERROR) break;
  }
  return {chunk.begin(), chunk.end()};
}

Image decode_apples(ByteView file, std::vector<Chunk> chunks) {
  constexpr std::int64_t most_pixels_per_byte = 8 * 1032;
  std::erase_if(chunks, [](const Chunk& chunk) { return chunk.type == "CgBI"; });
  const Header header = read_header(chunks);
  const std::int64_t pixels = std::int64_t{header.width} * header.height;
  if (pixels / most_pixels_per_byte > std::ssize(file)) throw truncated_image("PNG");
  return decode_with_stb(file, "PNG", pixels);
}

}  // namespace

Image decode_pixels(const Header& header, int width, int height, const std::vector<ByteView>& stream) {
  constexpr std::size_t suspect_pixels_per_byte = 16;
  std::vector<Pass> passes = passes_of(header, width, height);
  std::size_t compressed = 0;
  for (const ByteView piece : stream) compressed += piece.size();
  if (static_cast<std::size_t>(width) * height > cheap_pixels + compressed * suspect_pixels_per_byte) {
    check_stream(header, passes, stream);
  }

  Inflater inflater(stream);
  for (Pass& pass : passes) pass.pixels = read_rows(header, pass.columns, pass.rows, inflater);
  inflater.finish();
  return passes.size() == 1 ? std::move(passes[0].pixels) : interleave(passes, width, height);
}

}  // namespace png

Image decode_png(ByteView file, Orientation orientation) {
  const std::vector<png::Chunk> chunks = png::read_chunks(file);
  if (png::is_apples(file)) return png::decode_apples(file, chunks);
  const png::Header header = png::read_header(chunks);
  ImageTags tags;
  if (header.depth < 8 && header.color_type == png::ColorType::Grey) tags.stored_bits = header.depth;
  std::vector<ByteView> stream;
  ByteView exif;
  for (const png::Chunk& chunk : chunks) {
    if (chunk.type == "IDAT") stream.push_back(chunk.data);
    if (chunk.type == "eXIf" && orientation == Orientation::FromExif) exif = chunk.data;
    if (chunk.type == "iCCP" && tags.profile.empty()) tags.profile = png::profile_in(chunk.data);
    if (chunk.type == "iTXt" && as_text(chunk.data).starts_with("XML:com.adobe.xmp"))
      tags.xmp = as_text(chunk.data);
  }
  Image image = reorient(png::decode_pixels(header, header.width, header.height, stream), exif_reorientation(exif));
  image.tags = std::move(tags);
  return image;
}

}  // namespace texrender
