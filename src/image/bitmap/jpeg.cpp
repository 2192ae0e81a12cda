#include <cstdio>  // before jpeglib.h, which needs FILE

#include <jerror.h>
#include <jpeglib.h>

#include <algorithm>
#include <array>
#include <csetjmp>
#include <cstdlib>
#include <map>
#include <memory>
#include <new>
#include <utility>

#include "image/codec/codecs.hpp"
#include "image/codec/reading.hpp"
#include "image/color.hpp"
#include "image/pixels.hpp"

namespace texrender {
namespace {

constexpr int exif_marker = JPEG_APP0 + 1;
constexpr int profile_marker = JPEG_APP0 + 2;

/// What the decoder's warnings have told of.
struct JpegWarnings {
  bool lacks_end = false;
  int stray_bytes = 0;
};

/// Owns a libjpeg compressor or decompressor, and turns its failures into exceptions.
template <class Codec>
class Libjpeg {
public:
  Codec codec{};
  JpegWarnings warnings;

  Libjpeg() {
    codec.err = jpeg_std_error(&errors_);
    codec.client_data = this;
    errors_.error_exit = [](j_common_ptr common) {
      std::longjmp(static_cast<Libjpeg*>(common->client_data)->exit_, 1);
    };
  }
  Libjpeg(const Libjpeg&) = delete;
  Libjpeg& operator=(const Libjpeg&) = delete;
  ~Libjpeg() { jpeg_destroy(common()); }

  /// libjpeg leaves `calls` by longjmp, so it must hold nothing that has a destructor.
  template <class Calls>
  void run(const Calls& calls) {
    if (setjmp(exit_) != 0) fail();
    calls();
  }

private:
  j_common_ptr common() { return reinterpret_cast<j_common_ptr>(&codec); }

  [[noreturn]] void fail() {
    switch (errors_.msg_code) {
      case JERR_OUT_OF_MEMORY: throw std::bad_alloc();
      case JWRN_JPEG_EOF:
      case JWRN_HIT_MARKER: throw truncated_image("JPEG");
      case JERR_BAD_PRECISION: throw unsupported_image(fmt::format("{}-bit JPEG", errors_.msg_parm.i[0]));
      case JERR_SOF_UNSUPPORTED: throw unsupported_image("lossless or hierarchical JPEG");
      case JERR_IMAGE_TOO_BIG: check_image_size("JPEG", codec.image_width, codec.image_height); break;
      default: break;
    }
    std::array<char, JMSG_LENGTH_MAX> message{};
    errors_.format_message(common(), message.data());
    throw damaged_image("JPEG", message.data());
  }

  jpeg_error_mgr errors_{};
  std::jmp_buf exit_{};
};

/// Stray bytes between segments are padding if they come before the pixels, are few, or are all alike.
bool is_padding(const jpeg_decompress_struct& codec, int count) {
  constexpr int few = 8;
  if (codec.input_scan_number == 0 || count <= few) return true;
  const std::uint8_t* end = codec.src->next_input_byte;
  return std::all_of(end - few, end, [&](std::uint8_t byte) { return byte == end[-1]; });
}

/// libjpeg only warns about missing or corrupt data, and fills in with grey.
void fail_on_damage(j_common_ptr common, int level) {
  // More than this is what is left of a scan whose decoding went astray.
  constexpr int most_stray_bytes = 256;
  const jpeg_error_mgr& errors = *common->err;
  const int code = errors.msg_code;
  const auto& codec = *reinterpret_cast<j_decompress_ptr>(common);
  JpegWarnings& warnings = static_cast<Libjpeg<jpeg_decompress_struct>*>(common->client_data)->warnings;
  if (level >= 0 || code == JWRN_JFIF_MAJOR || code == JWRN_ADOBE_XFORM || code == JWRN_NOT_SEQUENTIAL) return;
  // The library supplies the end marker, and a Huffman decoder that still needs bits then says so.
  if (code == JWRN_JPEG_EOF && codec.input_scan_number > 0 && codec.arith_code == 0 && !warnings.lacks_end) {
    warnings.lacks_end = true;
    return;
  }
  if (code == JWRN_EXTRANEOUS_DATA) {
    const int count = errors.msg_parm.i[0];
    if (!is_padding(codec, count)) warnings.stray_bytes += std::min(count, most_stray_bytes + 1);
    if (warnings.stray_bytes == 0 || (warnings.stray_bytes <= most_stray_bytes && errors.msg_parm.i[1] == JPEG_EOI))
      return;
  }
  errors.error_exit(common);
}

/// Every scan costs a pass over the image, however few bytes it has. Real files have about ten.
void limit_scans(j_common_ptr common) {
  constexpr int most_scans = 256;
  const int scans = reinterpret_cast<j_decompress_ptr>(common)->input_scan_number;
  if (scans > most_scans) ERREXIT1(common, JERR_BAD_SCAN_SCRIPT, scans);
}

/// A Huffman code spends at least a bit on every 8x8 block. Arithmetic codes can spend less, hence the allowance.
void check_plausible(const jpeg_decompress_struct& codec, std::size_t file_size) {
  constexpr std::size_t allowance = 1U << 20;
  std::size_t blocks = 0;
  for (const jpeg_component_info& component : std::span(codec.comp_info, codec.num_components)) {
    blocks += std::size_t{component.width_in_blocks} * component.height_in_blocks;
  }
  if (blocks > 8 * file_size + allowance) throw truncated_image("JPEG");
}

/// Whether every component has been in a scan: a file may be cut between scans and still be given its end marker.
bool has_all_scans(const jpeg_decompress_struct& codec) {
  for (int c = 0; c < codec.num_components; ++c) {
    if (codec.comp_info[c].quant_table == nullptr) return false;
    if (codec.progressive_mode != 0 && (codec.coef_bits[c][0] < 0 || (c == 0 && codec.coef_bits[c][1] < 0)))
      return false;
  }
  return true;
}

/// Without the end marker, only the last bit of every coefficient shows that no scan is missing.
bool has_full_precision(const jpeg_decompress_struct& codec) {
  for (int c = 0; codec.progressive_mode != 0 && c < codec.num_components; ++c) {
    if (std::ranges::count(codec.coef_bits[c], 0) != DCTSIZE2) return false;
  }
  return true;
}

/// Holds a progressive image's coefficients in place of libjpeg's own arrays, to have them in huge pages: touching
/// ordinary ones for the first time takes as long as all the decoding.
class CoefficientStore : public jpeg_progress_mgr {
public:
  CoefficientStore() : jpeg_progress_mgr{.progress_monitor = limit_scans} {}

  /// The store doubles as the progress monitor, which is how the callbacks find it.
  void attach(jpeg_decompress_struct& codec) {
    codec.progress = this;
    codec.mem->request_virt_barray = request;
    codec.mem->access_virt_barray = [](j_common_ptr, jvirt_barray_ptr rows, JDIMENSION first, JDIMENSION, boolean) {
      return reinterpret_cast<JBLOCKARRAY>(rows) + first;
    };
  }

private:
  struct Free {
    void operator()(JBLOCK* blocks) const { std::free(blocks); }
  };

  static jvirt_barray_ptr request(j_common_ptr common, int pool, boolean, JDIMENSION width, JDIMENSION height,
                                  JDIMENSION) {
    auto& self = *static_cast<CoefficientStore*>(common->progress);
    const std::size_t count = std::size_t{width} * height;
    auto& blocks = self.components_.at(self.used_++);
    blocks.reset(static_cast<JBLOCK*>(std::calloc(count, sizeof(JBLOCK))));
    if (!blocks) ERREXIT(common, JERR_OUT_OF_MEMORY);
    prefer_huge_pages(blocks.get(), count * sizeof(JBLOCK));
    auto* rows = static_cast<JBLOCKARRAY>(common->mem->alloc_small(common, pool, height * sizeof(JBLOCKROW)));
    for (std::size_t y = 0; y < height; ++y) rows[y] = blocks.get() + y * width;
    return reinterpret_cast<jvirt_barray_ptr>(rows);
  }

  std::array<std::unique_ptr<JBLOCK, Free>, MAX_COMPONENTS> components_;
  std::size_t used_ = 0;
};

Reorientation reorientation_of(const jpeg_decompress_struct& codec) {
  for (const jpeg_marker_struct* marker = codec.marker_list; marker != nullptr; marker = marker->next) {
    const ByteView data(marker->data, marker->data_length);
    if (as_text(data).starts_with("Exif")) return exif_reorientation(data);
  }
  return {};
}

ImageTags tags_of(const jpeg_decompress_struct& codec) {
  constexpr std::string_view profile_mark("ICC_PROFILE\0", 12);
  ImageTags tags;
  std::map<int, ByteView> pieces;
  for (const jpeg_marker_struct* marker = codec.marker_list; marker != nullptr; marker = marker->next) {
    const ByteView data(marker->data, marker->data_length);
    if (as_text(data).starts_with("http://ns.adobe.com/xap/1.0/")) tags.xmp = as_text(data);
    if (as_text(data).starts_with(profile_mark) && data.size() > 14) pieces[data[12]] = data.subspan(14);
  }
  for (const auto& [number, piece] : pieces) tags.profile.insert(tags.profile.end(), piece.begin(), piece.end());
  return tags;
}

}  // namespace

Image decode_jpeg(ByteView file, Orientation orientation) {
  CoefficientStore coefficients;
  Libjpeg<jpeg_decompress_struct> jpeg;
  jpeg_decompress_struct& codec = jpeg.codec;
  codec.err->emit_message = fail_on_damage;
  jpeg.run([&] {
    jpeg_create_decompress(&codec);
    coefficients.attach(codec);
    jpeg_mem_src(&codec, file.data(), file.size());
    if (orientation == Orientation::FromExif) {
      for (const int marker : {exif_marker, profile_marker}) jpeg_save_markers(&codec, marker, 0xFFFF);
    }
    jpeg_read_header(&codec, TRUE);
  });
  check_image_size("JPEG", codec.image_width, codec.image_height);
  check_plausible(codec, file.size());
  if (codec.out_color_space == JCS_UNKNOWN) {
    throw unsupported_image(fmt::format("JPEG with {} components", codec.num_components));
  }
  const Reorientation upright = reorientation_of(codec);
  ImageTags tags = tags_of(codec);

  jpeg.run([&] { jpeg_start_decompress(&codec); });
  if (!has_all_scans(codec) || (jpeg.warnings.lacks_end && !has_full_precision(codec)))
    throw truncated_image("JPEG");
  GrowingImage rows(static_cast<int>(codec.output_width), static_cast<int>(codec.output_height),
                    codec.output_components);
  jpeg.run([&] {
    while (codec.output_scanline < codec.output_height) {
      JSAMPROW row = rows.add_rows(1);
      jpeg_read_scanlines(&codec, &row, 1);
    }
    jpeg_finish_decompress(&codec);
  });
  Image image = rows.finish();
  // Files with Adobe's marker store each ink inverted, as the light that it lets through.
  if (image.channels == 4)
    image = inks_to_srgb(image, codec.saw_Adobe_marker != 0, std::exchange(tags.profile, {}));
  image = reorient(std::move(image), upright);
  if (jpeg.warnings.stray_bytes > 0) {
    tags.warning =
        fmt::format("{} stray bytes follow the JPEG's pixels; if it looks damaged, copy or export it again",
                    jpeg.warnings.stray_bytes);
  }
  image.tags = std::move(tags);
  return image;
}

Bytes encode_jpeg(const Image& image, int quality) {
  std::uint8_t* file = nullptr;
  unsigned long size = 0;
  Bytes rgb(image.width * std::size_t{3});
  Libjpeg<jpeg_compress_struct> jpeg;
  jpeg_compress_struct& codec = jpeg.codec;
  jpeg.run([&] {
    jpeg_create_compress(&codec);
    jpeg_mem_dest(&codec, &file, &size);
    codec.image_width = image.width;
    codec.image_height = image.height;
    codec.input_components = 3;
    codec.in_color_space = JCS_RGB;
    jpeg_set_defaults(&codec);
    jpeg_set_quality(&codec, quality, TRUE);
    // Full-resolution colour: renders have sharp coloured edges.
    codec.comp_info[0].h_samp_factor = codec.comp_info[0].v_samp_factor = 1;
    jpeg_start_compress(&codec, TRUE);
    for (int y = 0; y < image.height; ++y) {
      JSAMPROW row = rgb.data();
      flatten_row(image, y, row);
      jpeg_write_scanlines(&codec, &row, 1);
    }
    jpeg_finish_compress(&codec);
  });
  // The library moves its buffer as it grows, and tells where it is only at the end.
  const std::unique_ptr<void, void (*)(void*)> owner(file, std::free);
  return {file, file + size};
}

}  // namespace texrender
