#include "base/file_writer.hpp"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <atomic>
#include <cerrno>
#include <chrono>
#include <climits>
#include <csignal>
#include <cstring>
#include <filesystem>

#include "base/error.hpp"
#include "base/machine.hpp"
#include "base/path.hpp"
#include "base/retry.hpp"
#include "base/text.hpp"

namespace texrender {
namespace {

std::string temporary_prefix(int process_id) {
  return fmt::format(".texrender-{}-{}-", machine_tag(), process_id);
}

std::string temporary_name(const std::string& folder) {
  static std::atomic<int> counter = 0;
  // The clock tells it from what an earlier process of this number left.
  return fmt::format("{}/{}{}-{:x}.tmp", folder, temporary_prefix(getpid()), counter++,
                     std::chrono::system_clock::now().time_since_epoch().count());
}

/// Holds back Ctrl-C and the like on this thread for the moment in which a temporary name exists.
class SignalsHeld {
public:
  SignalsHeld() {
    sigset_t held;
    sigfillset(&held);
    pthread_sigmask(SIG_BLOCK, &held, &before_);
  }
  SignalsHeld(const SignalsHeld&) = delete;
  SignalsHeld& operator=(const SignalsHeld&) = delete;
  ~SignalsHeld() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

private:
  sigset_t before_{};
};

}  // namespace

AtomicFile::AtomicFile(std::string path, Durability durability) : path_(std::move(path)), durability_(durability) {
  struct stat existing{};
  const bool exists = path_ != "-" && stat(path_.c_str(), &existing) == 0;
  if (path_ != "-" && !exists && errno == ELOOP) fail(errno);
  if (path_ == "-" || (exists && !S_ISREG(existing.st_mode))) {
    file_ = Descriptor(path_ == "-" ? dup(STDOUT_FILENO) : open(path_.c_str(), O_WRONLY | O_CLOEXEC));
    if (!file_) fail(errno);
    return;
  }

  // A rename asks only for the folder's permission.
  if (exists && ((existing.st_mode & 0222) == 0 || (access(path_.c_str(), W_OK) != 0 && errno == EACCES)))
    throw machine_error("cannot write {}: it is read-only; make it writable, or delete it", path_);
  target_ = real_path(path_);
  const std::string folder = folder_of(target_);
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) fail(error.value());
  // A file with no name leaves nothing behind after a kill. Naming it later needs /proc.
  if (access("/proc/self/fd", X_OK) == 0) {
    file_ = Descriptor(open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666));
  }
  if (!file_) {
    temporary_ = temporary_name(folder);
    file_ = Descriptor(open(temporary_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, 0666));
  }
  if (!file_) fail(errno);
  if (exists) fchmod(file_.get(), existing.st_mode & 0777);
}

AtomicFile::~AtomicFile() {
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void AtomicFile::write(ByteView bytes) {
  if (const int error = write_stream(file_.get(), bytes)) fail(error);
}

void AtomicFile::prepare() {
  if (target_.empty() || !file_) return;
  if (durability_ == Durability::OnDisk && fsync(file_.get()) != 0 && errno != EINVAL) fail(errno);
  // Network file systems report a full disk only when a descriptor is closed.
  if (close(dup(file_.get())) != 0) fail(errno);
  if (temporary_.empty()) {
    temporary_ = temporary_name(folder_of(target_));
    const std::string unnamed = fmt::format("/proc/self/fd/{}", file_.get());
    if (linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, temporary_.c_str(), AT_SYMLINK_FOLLOW) != 0) fail(errno);
  }
  file_ = Descriptor();
}

void AtomicFile::commit() {
  const SignalsHeld held;
  prepare();
  if (!target_.empty() && rename(temporary_.c_str(), target_.c_str()) != 0) fail(errno);
  temporary_.clear();
}

AtomicFile& FileSet::add(const std::string& path) {
  // Each unnamed file holds a descriptor open. When descriptors run short, a file must get a temporary name, which
  // a kill would leave behind.
  rlimit descriptors{};
  getrlimit(RLIMIT_NOFILE, &descriptors);
  if (files_.size() >= descriptors.rlim_cur / 2) {
    descriptors.rlim_cur = descriptors.rlim_max;
    setrlimit(RLIMIT_NOFILE, &descriptors);
  }
  if (files_.size() >= descriptors.rlim_cur / 2) files_.back().prepare();
  return files_.emplace_back(path, durability_);
}

void FileSet::commit() {
  const SignalsHeld held;
  for (AtomicFile& file : files_) file.prepare();
  for (AtomicFile& file : files_) file.commit();
  files_.clear();
}

void check_writable(const std::string& path) {
  struct stat existing{};
  if (path == "-" ||
      (stat(path.c_str(), &existing) == 0 && !S_ISREG(existing.st_mode) && !S_ISDIR(existing.st_mode)))
    return;
  // If folders are missing, try to create a file in place of the outermost missing one.
  std::string first = path;
  for (; file_name_of(first).size() <= NAME_MAX; first = folder_of(first)) {
    const std::string folder = folder_of(first);
    if (folder.empty() || folder == first || lstat(folder.c_str(), &existing) == 0 || errno != ENOENT) break;
  }
  try {
    const AtomicFile probe(first);
  } catch (const Error& error) {
    throw Error(error.code(), replace_all(error.what(), first + ":", path + ":"));
  }
  if (file_name_of(first).size() > NAME_MAX)
    throw input_error("cannot write {}: {}", path, std::strerror(ENAMETOOLONG));
}

void AtomicFile::fail(int error) const {
  const bool bad_path =
      error == EISDIR || error == ENOTDIR || error == ENAMETOOLONG || error == EEXIST || error == ELOOP;
  throw Error(
      bad_path ? ExitCode::BadInput : ExitCode::MachineFailed,
      fmt::format("cannot write {}: {}", path_ == "-" ? "to standard output" : path_, std::strerror(error)));
}

void write_file(const std::string& path, ByteView bytes, Durability durability) {
  AtomicFile file(path, durability);
  file.write(bytes);
  file.commit();
}

void remove_unfinished_files(const std::string& folder, int process_id) {
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    if (entry->path().filename().string().starts_with(temporary_prefix(process_id))) unlink(entry->path().c_str());
  }
}

int write_stream(int descriptor, ByteView bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && !should_retry(descriptor, POLLOUT)) return errno;
    if (count > 0) bytes = bytes.subspan(count);
  }
  return 0;
}

}  // namespace texrender
