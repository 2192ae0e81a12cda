#pragma once

#include <cstdint>
#include <functional>

#include "base/bytes.hpp"
#include "base/descriptor.hpp"

namespace texrender {

/// Bytes that wait on the disk and not in memory, in a file that has no name and so cannot be left behind.
class Spool {
public:
  Spool();

  int descriptor() const { return file_.get(); }
  std::uint64_t size() const;
  void append(ByteView bytes) { write_at(size(), bytes); }
  /// Over what is there, or past the end.
  void write_at(std::uint64_t offset, ByteView bytes);
  Bytes read(std::uint64_t offset, std::size_t count) const;
  /// Gives all of it to `take`, piece by piece.
  void pour(const std::function<void(ByteView)>& take) const;

private:
  Descriptor file_;
};

}  // namespace texrender
