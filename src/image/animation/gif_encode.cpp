#include <gif_lib.h>
#include <zstd.h>

#include <algorithm>
#include <new>

#include "base/error.hpp"
#include "image/animation/quantise.hpp"
#include "image/codec/codecs.hpp"

namespace texrender {
namespace {

/// All frames share one palette, so they wait, compressed, until the last has been seen.
class GifAnimation : public AnimationEncoder {
public:
  GifAnimation(AnimationPlan plan, Spool& file) : plan_(std::move(plan)), file_(file) {}

  void add(const Image& frame) override {
    histogram_.add(frame);
    Bytes packed(ZSTD_compressBound(frame.bytes.size()));
    const std::size_t size = ZSTD_compress(packed.data(), packed.size(), frame.bytes.data(), frame.bytes.size(), 1);
    if (ZSTD_isError(size) != 0) throw std::bad_alloc();
    waiting_.append(ByteView(packed).first(size));
    frames_.push_back({size, frame.channels});
    width_ = frame.width;
    height_ = frame.height;
  }

  void finish() override {
    const std::vector<PaletteColor> palette = histogram_.palette(plan_.alpha ? 255 : 256);
    const auto close = [](GifFileType* gif) { EGifCloseFile(gif, nullptr); };
    std::unique_ptr<GifFileType, decltype(close)> gif(EGifOpen(this, take, nullptr), close);
    if (!gif) throw std::bad_alloc();
    write_head(gif.get(), palette);
    Ditherer ditherer(palette);
    std::uint64_t offset = 0;
    for (int i = 0; i < std::ssize(frames_); offset += frames_[i++].size) {
      Image frame(width_, height_, frames_[i].channels);
      const Bytes packed = waiting_.read(offset, frames_[i].size);
      ZSTD_decompress(frame.bytes.data(), frame.bytes.size(), packed.data(), packed.size());
      write_control(gif.get(), i, static_cast<int>(palette.size()));
      require(EGifPutImageDesc(gif.get(), 0, 0, width_, height_, false, nullptr));
      Bytes indices(width_);
      for (int y = 0; y < height_; ++y) {
        ditherer.index_row(frame, y, indices.data());
        require(EGifPutLine(gif.get(), indices.data(), width_));
      }
      file_.append(std::exchange(written_, {}));
    }
    gif.reset();
    file_.append(written_);
  }

private:
  struct Waiting {
    std::size_t size;
    int channels;
  };

  static int take(GifFileType* gif, const GifByteType* bytes, int count) {
    Bytes& written = static_cast<GifAnimation*>(gif->UserData)->written_;
    written.insert(written.end(), bytes, bytes + count);
    return count;
  }

  static void require(int status) {
    if (status != GIF_OK) throw machine_error("giflib cannot encode the picture");
  }

  void write_head(GifFileType* gif, const std::vector<PaletteColor>& palette) const {
    std::array<GifColorType, 256> colors{};
    for (std::size_t i = 0; i < palette.size(); ++i) colors[i] = {palette[i][0], palette[i][1], palette[i][2]};
    const ColorMapObject map{256, 8, false, colors.data()};
    EGifSetGifVersion(gif, true);
    require(EGifPutScreenDesc(gif, width_, height_, 8, plan_.alpha ? static_cast<int>(palette.size()) : 0, &map));
    if (frames_.size() == 1) return;
    require(EGifPutExtensionLeader(gif, APPLICATION_EXT_FUNC_CODE));
    require(EGifPutExtensionBlock(gif, 11, "NETSCAPE2.0"));
    require(EGifPutExtensionBlock(gif, 3, "\1\0"));  // It loops for ever.
    require(EGifPutExtensionTrailer(gif));
  }

  void write_control(GifFileType* gif, int frame, int clear_index) const {
    const int delay = frame_ticks(frame, std::min(plan_.fps, fastest_fps(ImageFormat::Gif)), 100);
    const GraphicsControlBlock control{plan_.alpha ? DISPOSE_BACKGROUND : DISPOSE_DO_NOT, false,
                                       std::min(delay, 65535), plan_.alpha ? clear_index : NO_TRANSPARENT_COLOR};
    std::array<GifByteType, 4> block{};
    EGifGCBToExtension(&control, block.data());
    require(EGifPutExtension(gif, GRAPHICS_EXT_FUNC_CODE, block.size(), block.data()));
  }

  AnimationPlan plan_;
  Spool& file_;
  Spool waiting_;
  std::vector<Waiting> frames_;
  ColorHistogram histogram_;
  Bytes written_;
  int width_ = 0;
  int height_ = 0;
};

}  // namespace

std::unique_ptr<AnimationEncoder> start_gif(const AnimationPlan& plan, Spool& file) {
  return std::make_unique<GifAnimation>(plan, file);
}

}  // namespace texrender
