#pragma once

#include <cstdint>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "base/bytes.hpp"

namespace texrender {

/// Identifies one state of a file, cheaply.
struct FileStamp {
  enum class Kind { Missing, File, Folder, Other };

  std::string path;  ///< Absolute, with symbolic links left in place, so that retargeting one shows.
  Kind kind = Kind::Missing;
  std::uint64_t size = 0;
  std::uint64_t inode = 0;
  std::int64_t changed_ns = 0;

  bool operator==(const FileStamp&) const = default;
};

FileStamp stamp_of(const std::string& path);

/// The one door through which a job's input is read. It confines reads to a root folder, if it has one, and
/// remembers what was asked for, found or not. Failures are Errors that name the path. Thread-safe.
class FileReader {
public:
  static constexpr std::uint64_t no_limit = ~0ULL;

  explicit FileReader(const std::string& root = {});

  /// Throws only for a path outside the root.
  FileStamp stamp(const std::string& path);
  /// As `stamp`, but a missing file is an error, which points out a near miss in letter case.
  FileStamp require(const std::string& path);
  /// Regular files only: a device or a pipe named by a scene could block for ever.
  Bytes read(const std::string& path, std::uint64_t max_bytes = no_limit);
  /// The names in a folder, sorted.
  std::vector<std::string> list(const std::string& folder);

  std::vector<FileStamp> touched() const;
  bool is_confined() const { return !root_.empty(); }

private:
  void confine(const std::string& path, const std::string& real) const;

  std::string root_;
  mutable std::mutex mutex_;
  std::map<std::string, FileStamp> touched_;
};

/// Reads a descriptor to its end. `name` is for messages.
Bytes read_stream(int descriptor, const std::string& name, std::uint64_t max_bytes);

}  // namespace texrender
