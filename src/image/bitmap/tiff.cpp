#include <Imath/half.h>
#include <tiffio.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstring>
#include <memory>

#include "base/text.hpp"
#include "image/codec/codecs.hpp"
#include "image/codec/reading.hpp"
#include "image/pixels.hpp"

namespace texrender {
namespace {

/// The first picture of a file in memory.
class TiffReader {
public:
  explicit TiffReader(ByteView file) : file_(file) {
    const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(TIFFOpenOptionsAlloc(),
                                                                               TIFFOpenOptionsFree);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options.get(), static_cast<tmsize_t>(4 * (file.size() + cheap_pixels)));
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), note_error, this);
    TIFFOpenOptionsSetWarningHandlerExtR(options.get(), note_warning, this);
    tiff_.reset(TIFFClientOpenExt(
        "", "rm", this, supply, [](thandle_t, void*, tmsize_t) -> tmsize_t { return 0; }, seek,
        [](thandle_t) { return 0; }, [](thandle_t self) -> toff_t { return of(self).file_.size(); }, nullptr,
        nullptr, options.get()));
    if (!tiff_) fail();
    width_ = field<std::uint32_t>(TIFFTAG_IMAGEWIDTH);
    height_ = field<std::uint32_t>(TIFFTAG_IMAGELENGTH);
    check_image_size("TIFF", width_, height_);
    check_blocks();
    cause_.clear();
  }

  Image read() {
    const int photometric = field(TIFFTAG_PHOTOMETRIC);
    const int colors = photometric == PHOTOMETRIC_RGB ? 3 : 1;
    const bool is_plain = (photometric == PHOTOMETRIC_RGB || photometric == PHOTOMETRIC_MINISBLACK) &&
                          field(TIFFTAG_BITSPERSAMPLE) >= 8 && field(TIFFTAG_SAMPLESPERPIXEL) >= colors;
    Image image = is_plain ? read_samples(colors) : read_converted();
    image = reorient(std::move(image), reorientation_of_tag(field(TIFFTAG_ORIENTATION)));
    const ByteView profile =
        is_plain || photometric != PHOTOMETRIC_SEPARATED ? blob(TIFFTAG_ICCPROFILE) : ByteView();
    image.tags = {.profile = {profile.begin(), profile.end()},
                  .xmp = std::string(as_text(blob(TIFFTAG_XMLPACKET)))};
    return image;
  }

private:
  static TiffReader& of(void* self) { return *static_cast<TiffReader*>(self); }

  static tmsize_t supply(thandle_t handle, void* out, tmsize_t wanted) {
    TiffReader& self = of(handle);
    const ByteView rest = self.file_.subspan(std::min<toff_t>(self.position_, self.file_.size()));
    const std::size_t count = std::min<std::size_t>(wanted, rest.size());
    self.ran_out_ = self.ran_out_ || count < static_cast<std::size_t>(wanted);
    std::copy_n(rest.begin(), count, static_cast<std::uint8_t*>(out));
    self.position_ += count;
    return static_cast<tmsize_t>(count);
  }

  static toff_t seek(thandle_t handle, toff_t offset, int from) {
    TiffReader& self = of(handle);
    return self.position_ = offset + (from == SEEK_CUR ? self.position_ : from == SEEK_END ? self.file_.size() : 0);
  }

  static int note_error(TIFF*, void* self, const char*, const char* message, va_list arguments) {
    std::array<char, 200> text{};
    std::vsnprintf(text.data(), text.size(), message, arguments);
    if (of(self).cause_.empty()) of(self).cause_ = text.data();
    return 1;
  }

  /// libjpeg only warns of pixels that it has made up.
  static int note_warning(TIFF* tiff, void* self, const char* module, const char* message, va_list arguments) {
    of(self).lacks_extra_samples_ |= std::string_view(message).contains("ExtraSamples doesn");
    const bool is_damage = module != nullptr && std::string_view(module) == "JPEGLib";
    return is_damage ? note_error(tiff, self, module, message, arguments) : 1;
  }

  [[noreturn]] void fail() const {
    if (ran_out_) throw truncated_image("TIFF");
    throw damaged_image("TIFF", cause_.empty() ? "its data is corrupt" : printable(cause_));
  }

  template <class Value = std::uint16_t>
  Value field(std::uint32_t tag) const {
    Value value = 0;
    TIFFGetFieldDefaulted(tiff_.get(), tag, &value);
    return value;
  }

  ByteView blob(std::uint32_t tag) const {
    std::uint32_t size = 0;
    const std::uint8_t* data = nullptr;
    return TIFFGetField(tiff_.get(), tag, &size, &data) == 1 ? ByteView(data, size) : ByteView();
  }

  bool is_tiled() const { return TIFFIsTiled(tiff_.get()) != 0; }

  /// Every strip or tile must lie in the file, and all of them must be large enough for what they claim.
  void check_blocks() const {
    constexpr std::uint64_t best_ratio = 4096;
    if (TIFFIsCODECConfigured(field(TIFFTAG_COMPRESSION)) == 0)
      throw unsupported_image(fmt::format("TIFF with compression {}", field(TIFFTAG_COMPRESSION)));
    const std::uint32_t count = is_tiled() ? TIFFNumberOfTiles(tiff_.get()) : TIFFNumberOfStrips(tiff_.get());
    for (std::uint32_t block = 0; block < count; ++block) {
      const std::uint64_t size = TIFFGetStrileByteCount(tiff_.get(), block);
      if (size == 0 || size > file_.size() || TIFFGetStrileOffset(tiff_.get(), block) > file_.size() - size)
        throw truncated_image("TIFF");
    }
    const std::uint64_t block_bytes = is_tiled() ? TIFFTileSize64(tiff_.get()) : TIFFStripSize64(tiff_.get());
    if (count == 0 || block_bytes == 0) fail();
    const std::uint64_t credible = cheap_pixels + best_ratio * file_.size();
    if (block_bytes > credible / count || std::uint64_t{width_} * height_ > 8 * credible)
      throw truncated_image("TIFF");
  }

  SampleType sample_type() const {
    const int bits = field(TIFFTAG_BITSPERSAMPLE);
    const int format = field(TIFFTAG_SAMPLEFORMAT);
    if (format == SAMPLEFORMAT_IEEEFP && (bits == 16 || bits == 32)) return SampleType::F32;
    if ((format == SAMPLEFORMAT_UINT || format == SAMPLEFORMAT_VOID) && (bits == 8 || bits == 16))
      return bits == 8 ? SampleType::U8 : SampleType::U16;
    throw unsupported_image(fmt::format("TIFF with {}-bit {}", bits,
                                        format == SAMPLEFORMAT_IEEEFP ? "floats"
                                        : format == SAMPLEFORMAT_INT  ? "signed integers"
                                                                      : "integers"));
  }

  /// Of the first extra sample. A file that has no tag for it means alpha.
  int extra_sample_kind() const {
    std::uint16_t count = 0;
    const std::uint16_t* kinds = nullptr;
    TIFFGetFieldDefaulted(tiff_.get(), TIFFTAG_EXTRASAMPLES, &count, &kinds);
    return count > 0 && !lacks_extra_samples_ ? kinds[0] : EXTRASAMPLE_UNASSALPHA;
  }

  /// Grey or RGB, with any alpha, at the file's own depth.
  Image read_samples(int colors) {
    const int stored = field(TIFFTAG_SAMPLESPERPIXEL);
    const int channels = std::min(stored, colors + (extra_sample_kind() == EXTRASAMPLE_UNSPECIFIED ? 0 : 1));
    const int interleaved = field(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE ? 1 : stored;
    const std::size_t sample_bytes = field(TIFFTAG_BITSPERSAMPLE) / 8;
    const std::uint32_t block_width = is_tiled() ? field<std::uint32_t>(TIFFTAG_TILEWIDTH) : width_;
    const std::uint32_t block_height =
        std::min(field<std::uint32_t>(is_tiled() ? TIFFTAG_TILELENGTH : TIFFTAG_ROWSPERSTRIP), height_);
    GrowingImage growing(static_cast<int>(width_), static_cast<int>(height_), channels, sample_type());
    const Image& shape = growing.image();
    Bytes block(is_tiled() ? TIFFTileSize64(tiff_.get()) : TIFFStripSize64(tiff_.get()));
    const std::size_t block_row = sample_bytes * interleaved * block_width;
    if (block_height == 0 || block_row == 0 || block.size() / block_row < block_height) fail();

    for (std::uint32_t top = 0; top < height_; top += block_height) {
      const std::size_t rows = std::min(block_height, height_ - top);
      std::uint8_t* band = nullptr;
      for (std::uint32_t left = 0; left < width_; left += block_width) {
        for (int channel = 0; channel < channels; ++channel) {
          if (channel % interleaved == 0) read_block(left, top, channel, rows * block_row, block);
          if (band == nullptr) band = growing.add_rows(static_cast<int>(rows));
          for (std::size_t y = 0; y < rows; ++y) {
            copy_channel(&block[y * block_row + channel % interleaved * sample_bytes], sample_bytes, interleaved,
                         std::min(block_width, width_ - left), shape,
                         band + y * shape.row_bytes() + left * shape.pixel_bytes() + channel * size_of(shape.type));
          }
        }
      }
    }
    Image image = growing.finish();
    if (image.type == SampleType::F32) make_finite(image);
    if (extra_sample_kind() == EXTRASAMPLE_ASSOCALPHA) straighten_alpha(image);
    fill_unused_alpha_of_picture(image);
    return image;
  }

  void read_block(std::uint32_t left, std::uint32_t top, int plane, std::size_t needed, Bytes& block) {
    TIFF* tiff = tiff_.get();
    const auto size = static_cast<tmsize_t>(block.size());
    const tmsize_t got =
        is_tiled() ? TIFFReadEncodedTile(tiff, TIFFComputeTile(tiff, left, top, 0, plane), block.data(), size)
                   : TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, top, plane), block.data(), size);
    if (got < static_cast<tmsize_t>(needed) || !cause_.empty()) fail();
  }

  static void copy_channel(const std::uint8_t* in, std::size_t sample_bytes, int interleaved, std::size_t count,
                           const Image& shape, std::uint8_t* out) {
    const bool is_half = sample_bytes < size_of(shape.type);
    for (std::size_t x = 0; x < count; ++x, in += sample_bytes * interleaved, out += shape.pixel_bytes()) {
      if (is_half) {
        std::uint16_t bits = 0;
        std::memcpy(&bits, in, 2);
        const float value = imath_half_to_float(bits);
        std::memcpy(out, &value, 4);
      } else if (sample_bytes == 1) {
        *out = *in;
      } else {
        std::memcpy(out, in, sample_bytes);
      }
    }
  }

  /// Palettes, bitmaps, YCbCr and CMYK, which libtiff turns into bytes of RGBA.
  Image read_converted() {
    std::array<char, 1024> objection{};
    TIFFRGBAImage converter;
    if (TIFFRGBAImageBegin(&converter, tiff_.get(), 1, objection.data()) == 0)
      throw unsupported_image(fmt::format("this kind of TIFF ({})", printable(objection.data())));
    const std::unique_ptr<TIFFRGBAImage, void (*)(TIFFRGBAImage*)> ender(&converter, TIFFRGBAImageEnd);
    converter.req_orientation = converter.orientation;
    Image image(static_cast<int>(width_), static_cast<int>(height_), 4);
    if (TIFFRGBAImageGet(&converter, image.row<std::uint32_t>(0), width_, height_) == 0 || !cause_.empty()) fail();
    if (is_opaque(image)) return without_alpha(image);
    straighten_alpha(image);
    return image;
  }

  ByteView file_;
  toff_t position_ = 0;
  bool ran_out_ = false;
  bool lacks_extra_samples_ = false;  ///< libtiff then calls the extra samples unspecified, and warns.
  std::string cause_;
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr, TIFFClose};
  std::uint32_t width_ = 0;
  std::uint32_t height_ = 0;
};

}  // namespace

Image decode_tiff(ByteView file) {
  return TiffReader(file).read();
}

}  // namespace texrender
