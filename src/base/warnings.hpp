#pragma once

#include <algorithm>
#include <string>
#include <vector>

namespace texrender {

/// What one job has to tell the user, each message once. Not thread-safe.
class Warnings {
public:
  /// An empty message is none.
  void add(const std::string& message) {
    if (!message.empty() && !std::ranges::contains(all_, message)) all_.push_back(message);
  }
  const std::vector<std::string>& all() const { return all_; }

private:
  std::vector<std::string> all_;
};

}  // namespace texrender
