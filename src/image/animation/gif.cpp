#include <gif_lib.h>

#include <algorithm>
#include <memory>
#include <new>

#include "image/codec/codecs.hpp"
#include "image/codec/reading.hpp"
#include "image/pixels.hpp"

namespace texrender {
namespace {

/// Reads through giflib, which, unlike stb_image, says when pixels are missing.
class GifReader {
public:
  explicit GifReader(ByteView file) : rest_(file) {
    int error = 0;
    gif_.reset(DGifOpen(this, supply, &error));
    if (!gif_) fail(error);
  }

  Image first_frame() {
    Image part = read_part();
    const GifImageDesc frame = gif_->Image;
    count_frames();
    return on_canvas(std::move(part), frame.Left, frame.Top, width_, height_);
  }

  Image next_frame() {
    const Image part = with_alpha(read_part());
    const GifImageDesc& frame = gif_->Image;
    Image shown = canvas_.bytes.empty() ? Image(width_, height_, 4) : canvas_;
    for (int y = 0; y < std::min(part.height, height_ - frame.Top); ++y) {
      for (int x = 0; x < std::min(part.width, width_ - frame.Left); ++x) {
        if (part.row(y)[4 * x + 3] != 0)
          std::copy_n(part.row(y) + 4 * x, 4, shown.row(frame.Top + y) + 4 * (frame.Left + x));
      }
    }
    if (control_.DisposalMode != DISPOSE_PREVIOUS) canvas_ = shown;
    if (control_.DisposalMode == DISPOSE_BACKGROUND)
      paste(Image(part.width, part.height, 4), frame.Left, frame.Top, canvas_);
    return shown;
  }

  /// Counts the remaining frames, and so checks that the file is whole. A missing trailer is forgiven.
  int count_frames() {
    int count = 0;
    for (; skip_padding() && find_frame(); ++count) {
      GifByteType* block = nullptr;
      do {
        check(DGifGetCodeNext(gif_.get(), &block));
      } while (block != nullptr);
    }
    return count;
  }

private:
  /// The next frame's own rectangle.
  Image read_part() {
    if (!find_frame()) throw damaged_image("GIF", "it has no frame");
    const GifImageDesc frame = gif_->Image;
    check_image_size("GIF", frame.Width, frame.Height);
    if (width_ == 0) {
      // Browsers enlarge a screen that is too small for its first frame.
      width_ = std::max(gif_->SWidth, frame.Left + frame.Width);
      height_ = std::max(gif_->SHeight, frame.Top + frame.Height);
      check_canvas_size("GIF", width_, height_, std::int64_t{frame.Width} * frame.Height);
    }
    const Palette palette = read_palette(frame.Width < width_ || frame.Height < height_);

    GrowingImage stored(frame.Width, frame.Height, 1);
    for (int y = 0; y < frame.Height; ++y) check(DGifGetLine(gif_.get(), stored.add_rows(1), frame.Width));

    Image image(frame.Width, frame.Height, palette.channels);
    int next = 0;
    const auto expand_rows = [&](int first, int step) {
      for (int y = first; y < frame.Height; y += step) {
        palette.expand(stored.image().row(next++), 8, frame.Width, image.row(y), "GIF");
      }
    };
    if (frame.Interlace) {
      expand_rows(0, 8);
      for (const int step : {8, 4, 2}) expand_rows(step / 2, step);
    } else {
      expand_rows(0, 1);
    }
    return image;
  }

  struct Close {
    void operator()(GifFileType* gif) const { DGifCloseFile(gif, nullptr); }
  };

  static int supply(GifFileType* gif, GifByteType* out, int wanted) {
    auto& self = *static_cast<GifReader*>(gif->UserData);
    const std::size_t count = std::min<std::size_t>(wanted, self.rest_.size());
    std::copy_n(self.rest_.begin(), count, out);
    self.rest_ = self.rest_.subspan(count);
    return static_cast<int>(count);
  }

  [[noreturn]] void fail(int error) const {
    if (error == D_GIF_ERR_NOT_ENOUGH_MEM) throw std::bad_alloc();
    if (rest_.empty() || error == D_GIF_ERR_EOF_TOO_SOON) throw truncated_image("GIF");
    throw damaged_image("GIF", "its blocks or its compressed data are corrupt");
  }

  void check(int status) const {
    if (status != GIF_OK) fail(gif_->Error);
  }

  /// Some encoders end a block with a zero too many. False at the end of the file.
  bool skip_padding() {
    while (!rest_.empty() && rest_[0] == 0) rest_ = rest_.subspan(1);
    return !rest_.empty();
  }

  /// Moves to the next frame's pixels, if there is one.
  bool find_frame() {
    control_ = {.TransparentColor = NO_TRANSPARENT_COLOR};
    while (true) {
      skip_padding();
      GifRecordType record = UNDEFINED_RECORD_TYPE;
      check(DGifGetRecordType(gif_.get(), &record));
      if (record == TERMINATE_RECORD_TYPE) return false;
      if (record == IMAGE_DESC_RECORD_TYPE) {
        check(DGifGetImageHeader(gif_.get()));
        return true;
      }
      int code = 0;
      GifByteType* block = nullptr;
      check(DGifGetExtension(gif_.get(), &code, &block));
      if (code == GRAPHICS_EXT_FUNC_CODE && block != nullptr) DGifExtensionToGCB(block[0], block + 1, &control_);
      while (block != nullptr) check(DGifGetExtensionNext(gif_.get(), &block));
    }
  }

  Palette read_palette(bool needs_alpha) const {
    const ColorMapObject* map = gif_->Image.ColorMap != nullptr ? gif_->Image.ColorMap : gif_->SColorMap;
    if (map == nullptr) throw damaged_image("GIF", "it has no palette");
    const int clear = control_.TransparentColor;
    Palette palette{.size = std::max(map->ColorCount, clear + 1), .channels = needs_alpha || clear >= 0 ? 4 : 3};
    for (int i = 0; i < map->ColorCount; ++i) {
      const GifColorType& color = map->Colors[i];
      palette.colors[i] = {color.Red, color.Green, color.Blue, static_cast<std::uint8_t>(i == clear ? 0 : 255)};
    }
    return palette;
  }

  ByteView rest_;
  std::unique_ptr<GifFileType, Close> gif_;
  GraphicsControlBlock control_{};
  int width_ = 0;
  int height_ = 0;
  Image canvas_;  ///< What the next frame is drawn on.
};

}  // namespace

Image decode_gif(ByteView file) {
  return GifReader(file).first_frame();
}

std::optional<Frames> gif_frames(ByteView file) {
  const int count = GifReader(file).count_frames();
  if (count < 2) return std::nullopt;
  return Frames{count, [reader = std::make_shared<GifReader>(file)] { return reader->next_frame(); }};
}

}  // namespace texrender
