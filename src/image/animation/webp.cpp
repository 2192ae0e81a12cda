#include <webp/decode.h>
#include <webp/demux.h>

#include <cstring>
#include <memory>
#include <new>

#include "image/codec/codecs.hpp"
#include "image/codec/reading.hpp"
#include "image/pixels.hpp"

namespace texrender {
namespace {

Image decode_frame(const WebPData& data, bool alpha) {
  WebPDecoderConfig config;
  WebPInitDecoderConfig(&config);
  config.output.colorspace = alpha ? MODE_RGBA : MODE_RGB;
  // Into the library's own buffer, which costs nothing until real pixels are written to it.
  const VP8StatusCode status = WebPDecode(data.bytes, data.size, &config);
  const std::unique_ptr<WebPDecBuffer, void (*)(WebPDecBuffer*)> output(&config.output, WebPFreeDecBuffer);
  if (status == VP8_STATUS_OUT_OF_MEMORY) throw std::bad_alloc();
  if (status == VP8_STATUS_NOT_ENOUGH_DATA) throw truncated_image("WebP");
  if (status != VP8_STATUS_OK) throw damaged_image("WebP", "its compressed data is corrupt");
  Image image(output->width, output->height, alpha ? 4 : 3);
  std::memcpy(image.bytes.data(), output->u.RGBA.rgba, image.bytes.size());
  return image;
}

}  // namespace

Image decode_webp(ByteView file, Orientation orientation) {
  ByteCursor riff(file.subspan(4), "WebP");
  riff.take(riff.little_endian(4));

  const WebPData data{file.data(), file.size()};
  const std::unique_ptr<WebPDemuxer, void (*)(WebPDemuxer*)> container(WebPDemux(&data), WebPDemuxDelete);
  WebPIterator frame{};
  if (!container || WebPDemuxGetFrame(container.get(), 1, &frame) == 0) {
    throw damaged_image("WebP", "its chunks do not fit together");
  }
  const std::uint32_t width = WebPDemuxGetI(container.get(), WEBP_FF_CANVAS_WIDTH);
  const std::uint32_t height = WebPDemuxGetI(container.get(), WEBP_FF_CANVAS_HEIGHT);
  const std::int64_t stored_pixels = std::int64_t{frame.width} * frame.height;
  check_canvas_size("WebP", width, height, stored_pixels);

  const auto chunk = [&](const char* name) {
    WebPChunkIterator found{};
    WebPDemuxGetChunk(container.get(), name, 1, &found);
    return ByteView(found.chunk.bytes, found.chunk.size);
  };
  const bool alpha = frame.has_alpha != 0 || stored_pixels < std::int64_t{width} * height;
  Image image =
      reorient(on_canvas(decode_frame(frame.fragment, alpha), frame.x_offset, frame.y_offset, width, height),
               exif_reorientation(orientation == Orientation::FromExif ? chunk("EXIF") : ByteView()));
  const ByteView profile = chunk("ICCP");
  image.tags = {.profile = {profile.begin(), profile.end()}, .xmp = std::string(as_text(chunk("XMP ")))};
  return image;
}

std::optional<Frames> webp_frames(ByteView file) {
  WebPBitstreamFeatures features{};
  if (WebPGetFeatures(file.data(), file.size(), &features) != VP8_STATUS_OK || features.has_animation == 0)
    return std::nullopt;
  decode_webp(file, Orientation::AsStored);  // It checks the canvas against the limits before that is allocated.
  const WebPData data{file.data(), file.size()};
  const std::shared_ptr<WebPAnimDecoder> decoder(WebPAnimDecoderNew(&data, nullptr), WebPAnimDecoderDelete);
  WebPAnimInfo info{};
  if (WebPAnimDecoderGetInfo(decoder.get(), &info) == 0)
    throw damaged_image("WebP", "its frames do not fit together");
  return Frames{static_cast<int>(info.frame_count), [decoder, info] {
                  std::uint8_t* pixels = nullptr;
                  int time = 0;
                  if (WebPAnimDecoderGetNext(decoder.get(), &pixels, &time) == 0)
                    throw damaged_image("WebP", "a frame's compressed data is corrupt");
                  Image frame(static_cast<int>(info.canvas_width), static_cast<int>(info.canvas_height), 4);
                  std::memcpy(frame.bytes.data(), pixels, frame.bytes.size());
                  return frame;
                }};
}

}  // namespace texrender
