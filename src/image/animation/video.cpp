// H.264 and VP9, through the ffmpeg program.
#include <fcntl.h>

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "base/error.hpp"
#include "base/file_writer.hpp"
#include "base/process.hpp"
#include "base/text.hpp"
#include "image/codec/codecs.hpp"
#include "image/pixels.hpp"

namespace texrender {
namespace {

class Video : public AnimationEncoder {
public:
  Video(ImageFormat format, AnimationPlan plan, Spool& file)
      : is_mp4_(format == ImageFormat::Mp4),
        keeps_alpha_(plan.alpha && !is_mp4_),
        plan_(std::move(plan)),
        file_(file) {}

  void add(const Image& frame) override {
    // H.264 halves the colour's resolution, and browsers take no other kind; the last row and column are repeated.
    const int padding_x = is_mp4_ ? frame.width % 2 : 0, padding_y = is_mp4_ ? frame.height % 2 : 0;
    Image sent = keeps_alpha_ ? with_alpha(frame) : Image(frame.width + padding_x, frame.height + padding_y, 3);
    for (int y = 0; y < sent.height && !keeps_alpha_; ++y) {
      flatten_row(frame, std::min(y, frame.height - 1), sent.row(y));
      std::memmove(sent.row(y) + 3 * (sent.width - 1), sent.row(y) + 3 * (frame.width - 1), 3);
    }
    if (!ffmpeg_) start(arguments_for(sent));
    if (write_stream(frames_.get(), sent.bytes) != 0) throw failure();
  }

  void finish() override {
    if (!wait_for_ffmpeg() || file_.size() == 0) throw failure();
  }

private:
  std::vector<std::string> arguments_for(const Image& frame) const {
    const int loss = 100 - plan_.options.quality.value_or(80);
    const std::string codec =
        is_mp4_ ? fmt::format("-c:v libx264 -crf {} -movflags +faststart -f mp4", 10 + loss * 2 / 5)
                : fmt::format("-c:v libvpx-vp9 -b:v 0 -crf {} -cpu-used 3 -row-mt 1 -f webm", 14 + loss * 49 / 100);
    // Untagged, a player guesses the colours from the picture's size; from 7.1 on, ffmpeg takes the tags from the
    // frames. The bytes depend on the number of threads. Its standard output is a file, which it opens anew so that
    // it can seek.
    return split(
        fmt::format("ffmpeg -nostdin -loglevel error -filter_threads 1 -y -f rawvideo -pix_fmt {} -s {}x{} "
                    "-framerate {} -i pipe:0 "
                    "-vf scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd,format={},"
                    "setparams=range=tv:colorspace=bt709:color_primaries=bt709:color_trc=iec61966-2-1 "
                    "-color_range tv -colorspace bt709 "
                    "-color_primaries bt709 -color_trc iec61966-2-1 -fflags +bitexact -threads 4 {} /dev/fd/1",
                    keeps_alpha_ ? "rgba" : "rgb24", frame.width, frame.height, plan_.fps,
                    keeps_alpha_ ? "yuva420p" : "yuv420p", codec),
        ' ');
  }

  void start(std::vector<std::string> arguments) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) throw machine_error("cannot start ffmpeg: {}", std::strerror(errno));
    const Descriptor far_end(ends[0]);
    frames_ = Descriptor(ends[1]);
    ffmpeg_.emplace(std::move(arguments), std::vector{far_end.get(), file_.descriptor(), -1}, "video needs ffmpeg",
                    "install it, as with `apt install ffmpeg`, or write a .webp, .gif or .png");
  }

  /// Whether it ended well.
  bool wait_for_ffmpeg() {
    frames_ = Descriptor();
    return ffmpeg_ && ffmpeg_->wait() == true;
  }

  Error failure() {
    wait_for_ffmpeg();
    const std::string said = ffmpeg_ ? ffmpeg_->last_words() : "";
    return machine_error("ffmpeg, which needs {}, failed{}{}", is_mp4_ ? "libx264" : "libvpx",
                         said.empty() ? "" : ": ", said);
  }

  bool is_mp4_;
  bool keeps_alpha_;
  AnimationPlan plan_;
  Spool& file_;
  Descriptor frames_;
  std::optional<Process> ffmpeg_;
};

}  // namespace

std::unique_ptr<AnimationEncoder> start_video(ImageFormat format, const AnimationPlan& plan, Spool& file) {
  return std::make_unique<Video>(format, plan, file);
}

}  // namespace texrender
