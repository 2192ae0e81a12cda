#pragma once

#include <string>

namespace texrender {

/// A bar with the time left, on standard error. It draws nothing unless that is a terminal.
class ProgressBar {
public:
  /// `noun` is what is counted, in the plural.
  explicit ProgressBar(std::string noun);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { clear(); }

  bool on_terminal() const { return on_terminal_; }
  void update(double done, int total);
  /// Makes room for other text, until the next `update`.
  void clear();

private:
  std::string noun_;
  bool on_terminal_;
  double started_at_;
  double drawn_at_ = 0;
  bool shown_ = false;
};

/// "0.25 s", "42 s", "3 min 5 s" or "2 h 10 min".
std::string duration_text(double seconds);

}  // namespace texrender
