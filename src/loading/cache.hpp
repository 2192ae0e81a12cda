#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <unordered_map>

namespace texrender {

/// Keeps what was costly to make, for later frames and scenes. A key must cover everything that its value
/// depends on, so that no picture depends on what was cached. Thread-safe.
class Cache {
public:
  /// The value under `key`, from `make` if need be. `source` is kept alive with it, so its address can be in the
  /// key.
  template <class Make>
  auto get(const std::string& key, const Make& make, std::shared_ptr<const void> source = nullptr) {
    using Pointer = decltype(make());
    using Value = typename Pointer::element_type;
    if (auto found = find(key)) return std::const_pointer_cast<Value>(std::static_pointer_cast<const Value>(found));
    Pointer value = make();
    insert(key, {value, std::move(source), value->byte_size()});
    return value;
  }

  /// Lets this one entry stay even if it is past the bounds, in place of the entry pinned before. An environment
  /// may be that large, and a batch often has one for all its scenes.
  void pin(const std::string& key);
  void erase(const std::string& key);

  /// Drops the least recently used entries until the rest are within the bounds. It is called between pictures,
  /// so nothing is made twice for one. `spare_latest` keeps all that the last picture used, for the next frame.
  void trim(bool spare_latest);

private:
  struct Entry {
    std::shared_ptr<const void> value;
    std::shared_ptr<const void> source;
    std::size_t bytes = 0;
    std::uint64_t last_use = 0;
  };

  std::shared_ptr<const void> find(const std::string& key);
  void insert(const std::string& key, Entry entry);

  std::mutex mutex_;
  std::unordered_map<std::string, Entry> entries_;
  std::string pinned_;
  std::uint64_t clock_ = 0;
  std::uint64_t last_trim_ = 0;
};

}  // namespace texrender
