#include "base/file_reader.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>

#include "base/descriptor.hpp"
#include "base/error.hpp"
#include "base/path.hpp"
#include "base/retry.hpp"
#include "base/text.hpp"

namespace texrender {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> names_in(const fs::path& folder, std::error_code& error) {
  std::vector<std::string> names;
  for (fs::directory_iterator entry(folder.empty() ? "." : folder, error), end; !error && entry != end;
       entry.increment(error)) {
    names.push_back(entry->path().filename().string());
  }
  std::sort(names.begin(), names.end());
  return names;
}

/// The existing path that differs from `path` only in letter case, or nothing.
std::string find_ignoring_case(const std::string& path) {
  fs::path found;
  for (const fs::path& part : fs::path(path)) {
    std::error_code error;
    if (fs::exists(found / part, error)) {
      found /= part;
      continue;
    }
    const auto names = names_in(found, error);
    const auto match = std::find_if(names.begin(), names.end(),
                                    [&](const auto& name) { return equal_ignoring_case(name, part.string()); });
    if (match == names.end()) return {};
    found /= *match;
  }
  return found.string();
}

bool is_inside(const std::string& real, const std::string& root) {
  return root.empty() || (real + "/").starts_with(root);
}

Error too_large(const std::string& name, std::uint64_t max_bytes) {
  return input_error("{}: the file is larger than the limit of {} MB", name, max_bytes >> 20);
}

}  // namespace

FileStamp stamp_of(const std::string& path) {
  std::error_code error;
  FileStamp stamp{.path = fs::absolute(path.empty() ? "." : path, error).string()};
  struct stat status{};
  if (stat(stamp.path.c_str(), &status) != 0) return stamp;
  stamp.kind = S_ISREG(status.st_mode)   ? FileStamp::Kind::File
               : S_ISDIR(status.st_mode) ? FileStamp::Kind::Folder
                                         : FileStamp::Kind::Other;
  stamp.size = status.st_size;
  stamp.inode = status.st_ino;
  stamp.changed_ns = status.st_ctim.tv_sec * 1'000'000'000 + status.st_ctim.tv_nsec;
  return stamp;
}

FileReader::FileReader(const std::string& root) {
  if (root.empty()) return;
  if (stamp_of(root).kind != FileStamp::Kind::Folder) throw input_error("--root {}: no such folder", root);
  root_ = real_path(root);
  if (!root_.ends_with('/')) root_ += '/';
}

void FileReader::confine(const std::string& path, const std::string& real) const {
  if (!is_inside(real, root_)) throw input_error("{}: outside {}, to which --root confines reading", path, root_);
}

FileStamp FileReader::stamp(const std::string& path) {
  if (path.contains('\0')) throw input_error("{}: a path cannot hold a NUL", printable(path));
  if (!root_.empty()) confine(path, real_path(path));
  FileStamp found = stamp_of(path);
  const std::lock_guard lock(mutex_);
  touched_.try_emplace(found.path, found);
  return found;
}

FileStamp FileReader::require(const std::string& path) {
  FileStamp found = stamp(path);
  if (found.kind != FileStamp::Kind::Missing) return found;
  if (access(path.c_str(), F_OK) != 0 && errno != ENOENT) throw input_error("{}: {}", path, std::strerror(errno));
  const std::string other = find_ignoring_case(path);
  if (other.empty() || other == path || !is_inside(real_path(other), root_)) {
    throw input_error("{}: no such file", path);
  }
  throw input_error("{}: no such file, but {} differs only in letter case; use that spelling", path, other);
}

Bytes FileReader::read(const std::string& path, std::uint64_t max_bytes) {
  const FileStamp found = require(path);
  if (found.kind == FileStamp::Kind::Folder) throw input_error("{}: is a folder, but a file is needed", path);
  if (found.kind != FileStamp::Kind::File) throw input_error("{}: is not a regular file", path);
  const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  if (!file) throw input_error("{}: cannot be opened: {}", path, std::strerror(errno));
  if (!root_.empty()) {
    // Checks what was really opened, in case a link was swapped since `stamp`.
    std::error_code error;
    const fs::path opened = fs::read_symlink(fmt::format("/proc/self/fd/{}", file.get()), error);
    if (!error) confine(path, opened.string());
  }
  return read_stream(file.get(), path, max_bytes);
}

std::vector<std::string> FileReader::list(const std::string& folder) {
  require(folder);
  std::error_code error;
  auto names = names_in(folder, error);
  if (error) throw input_error("{}: cannot be listed: {}", folder, error.message());
  return names;
}

std::vector<FileStamp> FileReader::touched() const {
  const std::lock_guard lock(mutex_);
  std::vector<FileStamp> stamps;
  stamps.reserve(touched_.size());
  for (const auto& [path, found] : touched_) stamps.push_back(found);
  return stamps;
}

Bytes read_stream(int descriptor, const std::string& name, std::uint64_t max_bytes) {
  struct stat status{};
  const std::uint64_t expected = fstat(descriptor, &status) == 0 ? status.st_size : 0;
  if (expected > max_bytes) throw too_large(name, max_bytes);
  Bytes bytes(expected + 1);
  std::size_t filled = 0;
  while (true) {
    if (filled == bytes.size()) bytes.resize(filled + filled / 2 + 65536);
    const ssize_t count = ::read(descriptor, bytes.data() + filled, bytes.size() - filled);
    if (count == 0) break;
    if (count < 0 && should_retry(descriptor, POLLIN)) continue;
    if (count < 0) throw input_error("{}: cannot be read: {}", name, std::strerror(errno));
    filled += count;
    if (filled > max_bytes) throw too_large(name, max_bytes);
  }
  bytes.resize(filled);
  return bytes;
}

}  // namespace texrender
