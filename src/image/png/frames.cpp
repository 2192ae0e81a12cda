// Reading animated PNG files.
#include <cmath>
#include <cstring>
#include <limits>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "image/codec/codecs.hpp"
#include "image/pixels.hpp"
#include "image/png/chunks.hpp"

namespace texrender {
namespace {

/// What becomes of a frame's region before the next frame is drawn.
enum class Disposal : std::uint8_t { Keep, Clear, Restore };

struct Frame {
  int width = 0;
  int height = 0;
  int left = 0;
  int top = 0;
  Disposal disposal = Disposal::Keep;
  bool blends = false;
  std::vector<ByteView> stream;
};

Frame read_frame_control(ByteCursor& in, const png::Header& header) {
  const std::int64_t width = in.big_endian(4);
  const std::int64_t height = in.big_endian(4);
  const std::int64_t left = in.big_endian(4);
  const std::int64_t top = in.big_endian(4);
  in.take(4);  // the delay
  const auto disposal = static_cast<Disposal>(in.byte());
  const int blending = in.byte();
  if (width < 1 || height < 1 || left + width > header.width || top + height > header.height) {
    throw damaged_image("PNG", "a frame lies outside the picture");
  }
  if (disposal > Disposal::Restore || blending > 1)
    throw damaged_image("PNG", "a frame has an unknown way of drawing");
  return {static_cast<int>(width),
          static_cast<int>(height),
          static_cast<int>(left),
          static_cast<int>(top),
          disposal,
          blending == 1};
}

/// Empty for a still image.
std::vector<Frame> read_frames(const std::vector<png::Chunk>& chunks, const png::Header& header) {
  std::vector<Frame> frames;
  std::uint32_t promised = 0;
  std::uint32_t sequence_number = 0;
  for (const png::Chunk& chunk : chunks) {
    ByteCursor in(chunk.data, "PNG");
    if (chunk.type == "acTL") promised = in.big_endian(4);
    if (promised == 0) continue;
    if (promised > limits::frames) {
      throw input_error("the PNG image has {} frames, past the limit of {}", with_commas(promised),
                        with_commas(limits::frames));
    }
    if ((chunk.type == "fcTL" || chunk.type == "fdAT") && in.big_endian(4) != sequence_number++) {
      throw damaged_image("PNG", "its frames are out of order");
    }
    if (chunk.type == "fcTL") frames.push_back(read_frame_control(in, header));
    // Image data before the first frame is a poster, shown only by viewers that cannot animate.
    if ((chunk.type == "IDAT" || chunk.type == "fdAT") && !frames.empty())
      frames.back().stream.push_back(in.rest());
  }
  if (frames.size() != promised) {
    throw damaged_image("PNG", fmt::format("it promises {} frames and has {}", promised, frames.size()));
  }
  return frames;
}

/// Puts `under` behind `part`: the "over" operator on straight alpha and stored values, as viewers apply it.
template <class Sample>
void blend(Image& part, const Image& under) {
  constexpr double full = std::numeric_limits<Sample>::max();
  const int alpha = part.channels - 1;
  Sample* front = part.row<Sample>(0);
  const Sample* back = under.row<Sample>(0);
  for (std::size_t i = 0; i < part.pixel_count(); ++i, front += part.channels, back += part.channels) {
    const double showing = back[alpha] * (1 - front[alpha] / full);
    const double total = front[alpha] + showing;
    for (int c = 0; c < alpha; ++c) {
      const double sum = 1.0 * front[c] * front[alpha] + back[c] * showing;
      front[c] = total > 0 ? static_cast<Sample>(std::lround(sum / total)) : back[c];
    }
    front[alpha] = static_cast<Sample>(std::lround(total));
  }
}

struct AnimatedPng {
  png::Header header;
  std::vector<Frame> frames;
  std::size_t next = 0;
  Image canvas;  ///< What the next frame is drawn on; without pixels while it is blank.

  Image draw(const Frame& frame) {
    Image part = png::decode_pixels(header, frame.width, frame.height, frame.stream);
    const bool covers = frame.width == header.width && frame.height == header.height;
    if (covers && !(frame.blends && part.has_alpha())) {
      if (frame.disposal != Disposal::Restore) canvas = frame.disposal == Disposal::Keep ? part : Image();
      return part;
    }

    part = with_alpha(std::move(part));
    if (canvas.bytes.empty()) canvas = Image(header.width, header.height, part.channels, part.type);
    canvas = with_alpha(std::move(canvas));
    Image under(part.width, part.height, part.channels, part.type);
    if (frame.blends) {
      paste(canvas, -frame.left, -frame.top, under);
      (part.type == SampleType::U8 ? blend<std::uint8_t> : blend<std::uint16_t>)(part, under);
    }
    Image shown = canvas;
    paste(part, frame.left, frame.top, shown);
    if (frame.disposal == Disposal::Clear) std::memset(part.bytes.data(), 0, part.bytes.size());
    if (frame.disposal != Disposal::Restore) paste(part, frame.left, frame.top, canvas);
    return shown;
  }
};

}  // namespace

std::optional<Frames> png_frames(ByteView file) {
  if (!as_text(file).starts_with(png::signature) || png::is_apples(file)) return std::nullopt;
  const auto animation = std::make_shared<AnimatedPng>();
  const std::vector<png::Chunk> chunks = png::read_chunks(file);
  const png::Header& header = animation->header = png::read_header(chunks);
  animation->frames = read_frames(chunks, header);
  if (animation->frames.empty()) return std::nullopt;
  const Frame& first = animation->frames.front();
  check_canvas_size("PNG", header.width, header.height, std::int64_t{first.width} * first.height);
  return Frames{static_cast<int>(animation->frames.size()),
                [animation] { return animation->draw(animation->frames.at(animation->next++)); }};
}

}  // namespace texrender
