#include "loading/cache.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace texrender {

namespace {

constexpr std::size_t most_bytes = std::size_t{256} << 20;

}  // namespace

void Cache::pin(const std::string& key) {
  const std::lock_guard lock(mutex_);
  const auto last = entries_.find(std::exchange(pinned_, key));
  // Its successor is about to be made, and needs the room.
  if (last != entries_.end() && last->first != key && last->second.bytes > most_bytes &&
      last->second.last_use <= last_trim_)
    entries_.erase(last);
}

std::shared_ptr<const void> Cache::find(const std::string& key) {
  const std::lock_guard lock(mutex_);
  const auto found = entries_.find(key);
  if (found == entries_.end()) return nullptr;
  found->second.last_use = ++clock_;
  return found->second.value;
}

void Cache::insert(const std::string& key, Entry entry) {
  const std::lock_guard lock(mutex_);
  entry.last_use = ++clock_;
  entries_[key] = std::move(entry);
}

void Cache::erase(const std::string& key) {
  const std::lock_guard lock(mutex_);
  entries_.erase(key);
}

void Cache::trim(bool spare_latest) {
  constexpr std::size_t most_entries = 64;
  const std::lock_guard lock(mutex_);
  std::vector<decltype(entries_)::iterator> newest_first;
  for (auto entry = entries_.begin(); entry != entries_.end(); ++entry) newest_first.push_back(entry);
  std::sort(newest_first.begin(), newest_first.end(),
            [](auto a, auto b) { return a->second.last_use > b->second.last_use; });
  std::size_t bytes = 0;
  for (std::size_t rank = 0; rank < newest_first.size(); ++rank) {
    const Entry& entry = newest_first[rank]->second;
    if (newest_first[rank]->first == pinned_ && entry.bytes > most_bytes) continue;
    bytes += entry.bytes;
    const bool is_spared = spare_latest && entry.last_use > last_trim_;
    if (!is_spared && (bytes > most_bytes || rank >= most_entries)) entries_.erase(newest_first[rank]);
  }
  last_trim_ = clock_;
}

}  // namespace texrender
