#include <algorithm>
#include <cmath>
#include <cstring>
#include <map>
#include <mutex>
#include <utility>

#include "base/parallel.hpp"
#include "image/codec/codecs.hpp"
#include "image/pixels.hpp"
#include "image/png/chunks.hpp"
#include "image/png/deflate.hpp"
#include "image/png/filter.hpp"

namespace texrender {
namespace {

using png::append_big_endian;
using png::append_chunk;

TEXRENDER_VECTORISED void drop_alpha(const std::uint8_t* rgba, int width, std::uint8_t* rgb) {
#pragma omp simd
  for (int x = 0; x < width; ++x) {
    rgb[3 * x] = rgba[4 * x];
    rgb[3 * x + 1] = rgba[4 * x + 1];
    rgb[3 * x + 2] = rgba[4 * x + 2];
  }
}

/// Row `y` with `channels` to a pixel: the image's own, or a copy in `spare`.
const std::uint8_t* stored_row(const Image& image, int y, int channels, std::uint8_t* spare) {
  if (image.type == SampleType::U16) {
    for (int i = 0; i < image.width * channels; ++i) {
      const int channel = i % channels;
      const int sample =
          channel < image.channels ? image.row<std::uint16_t>(y)[i / channels * image.channels + channel] : 65535;
      spare[2 * i] = static_cast<std::uint8_t>(sample >> 8);
      spare[2 * i + 1] = static_cast<std::uint8_t>(sample);
    }
    return spare;
  }
  if (image.channels == channels) return image.row(y);
  if (channels == 3) {
    drop_alpha(image.row(y), image.width, spare);
  } else {
    std::memset(spare, 255, image.width * std::size_t{4});
    for (int x = 0; x < image.width; ++x) std::memcpy(spare + 4 * x, image.row(y) + 3 * x, 3);
  }
  return spare;
}

/// Rows [begin, end), each after its filter's number. The result lasts until this thread's next call.
ByteView filter_rows(const Image& image, int channels, int begin, int end, int level) {
  const int step = channels * static_cast<int>(size_of(image.type));
  const int size = image.width * step;
  const int rows_per_choice = level == 1 ? 8 : 1;
  thread_local Bytes filtered;
  filtered.resize((size + std::size_t{1}) * (end - begin));
  Bytes spare(size);
  Bytes spare_above(size);
  const std::uint8_t* above =
      begin == 0 ? spare_above.data() : stored_row(image, begin - 1, channels, spare_above.data());
  png::Filter filter = png::Filter::None;
  std::uint8_t* out = filtered.data();
  for (int y = begin; y < end; ++y, out += size + 1) {
    const png::RowPair rows{stored_row(image, y, channels, spare.data()), above, size, step};
    if (level > 0 && (y <= 1 || (y - begin) % rows_per_choice == 0)) filter = png::choose_filter(rows, out + 1);
    out[0] = static_cast<std::uint8_t>(filter);
    png::filter_row(filter, rows, out + 1);
    above = rows.row;
    spare.swap(spare_above);
  }
  return filtered;
}

/// Appends the image as one zlib stream, a chunk to each band of rows. Bands are compressed side by side, and their
/// height follows from the image alone. The chunks are IDAT, or fdAT if there is a `sequence_number` to count up.
void append_pixels(Bytes& file, const Image& image, int channels, int level, std::uint32_t* sequence_number) {
  struct Band {
    Bytes compressed;
    std::uint32_t checksum;
    std::size_t size;
  };
  const std::size_t row_size = static_cast<std::size_t>(image.width) * channels * size_of(image.type) + 1;
  const std::size_t band_size = level <= 1 ? 256U << 10 : 1U << 20;
  const int band_rows = static_cast<int>(band_size / row_size) + 1;
  const int band_count = (image.height + band_rows - 1) / band_rows;
  // Only address space until it is written to, and the file is never moved.
  reserve_to_fill(file,
                  file.size() + band_count * deflate_bound(std::min(band_rows, image.height) * row_size + 64));

  std::mutex mutex;
  std::map<int, Band> waiting;
  int written = 0;
  std::uint32_t checksum = adler_checksum({});
  Bytes chunk;
  const auto write = [&](const Band& band) {
    constexpr std::uint32_t zlib_header = 0x7801;
    checksum = join_adler_checksums(checksum, band.checksum, band.size);
    chunk.clear();
    if (sequence_number != nullptr) append_big_endian(chunk, (*sequence_number)++);
    if (written == 0) append_big_endian(chunk, zlib_header, 2);
    chunk.insert(chunk.end(), band.compressed.begin(), band.compressed.end());
    if (++written == band_count) append_big_endian(chunk, checksum);
    append_chunk(file, sequence_number != nullptr ? "fdAT" : "IDAT", chunk);
  };
  parallel_ranges(image.height, band_rows, [&](int begin, int end) {
    const ByteView filtered = filter_rows(image, channels, begin, end, level);
    const ByteView compressed = deflate_piece(filtered, level, end == image.height);
    Band band{{compressed.begin(), compressed.end()}, adler_checksum(filtered), filtered.size()};
    const std::lock_guard lock(mutex);
    waiting.emplace(begin / band_rows, std::move(band));
    while (const auto next = waiting.extract(written)) write(next.mapped());
  });
}

Bytes start_file(const Image& image, int channels, const EncodeOptions& options) {
  Bytes header;
  append_big_endian(header, image.width);
  append_big_endian(header, image.height);
  header.push_back(image.type == SampleType::U16 ? 16 : 8);
  header.push_back(static_cast<std::uint8_t>(channels == 4   ? png::ColorType::Rgba
                                             : channels == 1 ? png::ColorType::Grey
                                                             : png::ColorType::Rgb));
  append_big_endian(header, 0, 3);
  Bytes file(png::signature.begin(), png::signature.end());
  append_chunk(file, "IHDR", header);
  for (const auto& [keyword, text] : options.text) {
    append_chunk(file, "tEXt", as_bytes(fmt::format("{}{}{}", keyword, '\0', text)));
  }
  return file;
}

/// The fraction of two 16-bit numbers that is nearest to a frame's time, by continued fractions.
std::pair<std::uint32_t, std::uint32_t> frame_delay(double fps) {
  constexpr double most = 65535;
  double rest = std::clamp(1 / fps, 1 / (most - 1), most);
  std::pair<double, double> before{0, 1};
  std::pair<double, double> best{1, 0};
  while (true) {
    const double whole = std::floor(rest);
    const std::pair next{whole * best.first + before.first, whole * best.second + before.second};
    if (next.first > most || next.second > most) return best;
    before = std::exchange(best, next);
    rest = 1 / std::max(rest - whole, 1e-9);
  }
}

class PngAnimation : public AnimationEncoder {
public:
  PngAnimation(AnimationPlan plan, Spool& file) : plan_(std::move(plan)), file_(file) {}

  void add(const Image& frame) override {
    const int channels = plan_.alpha ? 4 : std::min(frame.channels, 3);
    const bool first = sequence_number_ == 0;
    Bytes piece;
    if (first) {
      piece = start_file(frame, channels, plan_.options);
      Bytes animation;
      append_big_endian(animation, plan_.frame_count);
      append_big_endian(animation, 0);  // plays for ever
      append_chunk(piece, "acTL", animation);
    }
    const auto [numerator, denominator] = frame_delay(plan_.fps);
    Bytes control;
    append_big_endian(control, sequence_number_++);
    for (const int field : {frame.width, frame.height, 0, 0}) append_big_endian(control, field);
    append_big_endian(control, numerator, 2);
    append_big_endian(control, denominator, 2);
    append_big_endian(control, 0, 2);  // replaces the frame before, and stays
    append_chunk(piece, "fcTL", control);
    append_pixels(piece, frame, channels, plan_.options.compression, first ? nullptr : &sequence_number_);
    file_.append(piece);
  }

  void finish() override {
    Bytes end;
    append_chunk(end, "IEND", {});
    file_.append(end);
  }

private:
  AnimationPlan plan_;
  Spool& file_;
  std::uint32_t sequence_number_ = 0;
};

}  // namespace

Bytes encode_png(const Image& image, const EncodeOptions& options) {
  const int channels = is_opaque(image) ? std::min(image.channels, 3) : 4;
  Bytes file = start_file(image, channels, options);
  append_pixels(file, image, channels, options.compression, nullptr);
  append_chunk(file, "IEND", {});
  return file;
}

std::unique_ptr<AnimationEncoder> start_png(const AnimationPlan& plan, Spool& file) {
  return std::make_unique<PngAnimation>(plan, file);
}

}  // namespace texrender
