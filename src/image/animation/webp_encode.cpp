#include <webp/encode.h>

#include <algorithm>
#include <memory>
#include <new>

#include "base/error.hpp"
#include "image/codec/codecs.hpp"
#include "image/codec/reading.hpp"
#include "image/gpu/texel_formats.hpp"

namespace texrender {
namespace {

void append_riff_chunk(Bytes& file, std::string_view name, ByteView data) {
  file.insert(file.end(), name.begin(), name.end());
  append_little_endian(file, data.size());
  file.insert(file.end(), data.begin(), data.end());
  if (data.size() % 2 != 0) file.push_back(0);
}

/// The container is RFC 9649's. libwebp's own animation encoder keeps every frame until the end, and joins equal
/// ones.
class WebpAnimation : public AnimationEncoder {
public:
  WebpAnimation(AnimationPlan plan, Spool& file) : plan_(std::move(plan)), file_(file) {}

  void add(const Image& frame) override {
    Bytes size;
    for (const int side : {frame.width, frame.height}) append_little_endian(size, side - 1, 3);
    if (added_ == 0) file_.append(head(size));

    Bytes body(6);  // Its left and top.
    body.insert(body.end(), size.begin(), size.end());
    append_little_endian(body, frame_ticks(added_++, std::min(plan_.fps, fastest_fps(ImageFormat::WebP)), 1000), 3);
    constexpr std::uint8_t replaces_the_last = 2;
    body.push_back(replaces_the_last);
    const Bytes still = encode_webp(frame, plan_.options);
    for (ByteCursor chunks(ByteView(still).subspan(12), "WebP"); !chunks.rest().empty();) {
      const std::string_view name = as_text(chunks.take(4));
      const ByteView data = chunks.take(chunks.little_endian(4));
      chunks.take(data.size() % 2);
      if (name != "VP8X") append_riff_chunk(body, name, data);
    }
    Bytes chunk;
    append_riff_chunk(chunk, "ANMF", body);
    file_.append(chunk);
  }

  void finish() override {
    if (file_.size() > 0xFFFF'FFF0) throw input_error("a WebP file ends at 4 GB; give --quality, or write a video");
    Bytes start{'R', 'I', 'F', 'F'};
    append_little_endian(start, file_.size() - 8);
    file_.write_at(0, start);
  }

private:
  Bytes head(const Bytes& size) const {
    constexpr std::uint8_t animated = 0x02, with_alpha = 0x10;
    Bytes features{static_cast<std::uint8_t>(animated | (plan_.alpha ? with_alpha : 0)), 0, 0, 0};
    features.insert(features.end(), size.begin(), size.end());
    Bytes file{'R', 'I', 'F', 'F', 0, 0, 0, 0, 'W', 'E', 'B', 'P'};
    append_riff_chunk(file, "VP8X", features);
    append_riff_chunk(file, "ANIM", Bytes(6));  // On nothing, for ever.
    return file;
  }

  AnimationPlan plan_;
  Spool& file_;
  int added_ = 0;
};

}  // namespace

Bytes encode_webp(const Image& image, const EncodeOptions& options) {
  WebPConfig config;
  WebPPicture picture;
  if (WebPConfigInit(&config) == 0 || WebPPictureInit(&picture) == 0)
    throw machine_error("libwebp is of another version");
  if (options.quality) {
    config.quality = static_cast<float>(*options.quality);
    config.use_sharp_yuv = 1;  // Renders have sharp coloured edges.
  } else {
    WebPConfigLosslessPreset(&config, options.compression);
    config.exact = 1;
  }
  picture.use_argb = 1;
  picture.width = image.width;
  picture.height = image.height;
  WebPMemoryWriter written;
  WebPMemoryWriterInit(&written);
  picture.writer = WebPMemoryWrite;
  picture.custom_ptr = &written;
  const std::unique_ptr<WebPPicture, void (*)(WebPPicture*)> pixels_owner(&picture, WebPPictureFree);
  const std::unique_ptr<WebPMemoryWriter, void (*)(WebPMemoryWriter*)> file_owner(&written, WebPMemoryWriterClear);
  const auto import = image.has_alpha() ? WebPPictureImportRGBA : WebPPictureImportRGB;
  if (import(&picture, image.bytes.data(), static_cast<int>(image.row_bytes())) == 0) throw std::bad_alloc();
  if (WebPEncode(&config, &picture) == 0)
    throw machine_error("libwebp cannot encode the picture (error {}); try a smaller one, or a PNG",
                        static_cast<int>(picture.error_code));
  return {written.mem, written.mem + written.size};
}

std::unique_ptr<AnimationEncoder> start_webp(const AnimationPlan& plan, Spool& file) {
  return std::make_unique<WebpAnimation>(plan, file);
}

}  // namespace texrender
