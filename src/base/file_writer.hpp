#pragma once

#include <deque>
#include <string>

#include "base/bytes.hpp"
#include "base/descriptor.hpp"

namespace texrender {

/// `OnDisk` also outlasts a power cut, and costs a wait for the disk.
enum class Durability { InCache, OnDisk };

/// A file that appears whole or not at all: until `commit`, whatever is at the path stays as it was, even if the
/// process is killed. Missing folders are created. Links are followed, and a read-only file is refused. "-" is
/// standard output, and devices and pipes are written to directly.
class AtomicFile {
public:
  explicit AtomicFile(std::string path, Durability durability = Durability::InCache);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  void write(ByteView bytes);
  /// Does all that can fail for want of room, and gives the file a temporary name.
  void prepare();
  void commit();

private:
  [[noreturn]] void fail(int error) const;

  std::string path_;
  Durability durability_;
  std::string target_;     ///< The real path to replace; empty when writing directly.
  std::string temporary_;  ///< The name that the file has until `commit`, once it has one.
  Descriptor file_;
};

/// Files that replace the old ones together, or not at all.
class FileSet {
public:
  explicit FileSet(Durability durability = Durability::InCache) : durability_(durability) {}

  AtomicFile& add(const std::string& path);
  void commit();

private:
  Durability durability_;
  std::deque<AtomicFile> files_;
};

/// Throws what writing the file would, except for a full disk. Leaves nothing behind.
void check_writable(const std::string& path);

void write_file(const std::string& path, ByteView bytes, Durability durability = Durability::InCache);

/// Deletes what a killed process of this machine left unfinished in a folder, on a file system that has no unnamed
/// files.
void remove_unfinished_files(const std::string& folder, int process_id);

/// Writes all of `bytes`, and returns 0 or the `errno` that stopped it.
int write_stream(int descriptor, ByteView bytes);

}  // namespace texrender
