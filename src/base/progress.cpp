#include "base/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>

#include "base/file_writer.hpp"
#include "base/stopwatch.hpp"

namespace texrender {
namespace {

constexpr std::string_view erase_line = "\r\x1b[K";

bool can_redraw() {
  const char* terminal = std::getenv("TERM");
  return isatty(STDERR_FILENO) == 1 && (terminal == nullptr || std::string_view(terminal) != "dumb");
}

int terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

ProgressBar::ProgressBar(std::string noun)
    : noun_(std::move(noun)), on_terminal_(can_redraw()), started_at_(seconds_now()) {}

void ProgressBar::update(double done, int total) {
  constexpr double seconds_between_draws = 0.1;
  const double now = seconds_now();
  if (!on_terminal_ || total <= 0 || (shown_ && now - drawn_at_ < seconds_between_draws)) return;

  const int columns = terminal_columns();
  const int length = std::clamp(columns - 50, 5, 30);
  const int filled = static_cast<int>(length * std::clamp(done / total, 0.0, 1.0));
  std::string line =
      fmt::format("[{:<{}}] {}/{} {}", std::string(filled, '='), length, static_cast<int>(done), total, noun_);
  if (done > 0 && done < total) {
    line += fmt::format(", {} left", duration_text(std::ceil((now - started_at_) / done * (total - done))));
  }
  // A line that wrapped could not be erased.
  write_stream(STDERR_FILENO, as_bytes(std::string(erase_line) + line.substr(0, columns - 1)));
  drawn_at_ = now;
  shown_ = true;
}

void ProgressBar::clear() {
  if (shown_) write_stream(STDERR_FILENO, as_bytes(erase_line));
  shown_ = false;
}

std::string duration_text(double seconds) {
  const long whole = std::lround(seconds);
  if (whole >= 3600) return fmt::format("{} h {} min", whole / 3600, whole / 60 % 60);
  if (whole >= 60) return fmt::format("{} min {} s", whole / 60, whole % 60);
  if (whole >= 10 || seconds == static_cast<double>(whole)) return fmt::format("{} s", whole);
  return fmt::format("{:.2f} s", seconds);
}

}  // namespace texrender
