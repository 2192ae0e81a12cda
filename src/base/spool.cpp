#include "base/spool.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>

#include "base/error.hpp"
#include "base/file_writer.hpp"

namespace texrender {
namespace {

std::string spool_folder() {
  const char* folder = std::getenv("TMPDIR");
  return folder != nullptr && *folder != 0 ? folder : "/tmp";
}

Error spool_failure(int error) {
  return machine_error("cannot use a temporary file in {}: {}; TMPDIR names another folder", spool_folder(),
                       std::strerror(error));
}

}  // namespace

Spool::Spool() {
  std::string name = spool_folder() + "/texrender-XXXXXX";
  file_ = Descriptor(mkostemp(name.data(), O_CLOEXEC));
  if (file_) unlink(name.c_str());
  if (!file_) file_ = Descriptor(memfd_create("texrender", MFD_CLOEXEC));  // A container may have no such folder.
  if (!file_) throw spool_failure(errno);
}

std::uint64_t Spool::size() const {
  struct stat status{};
  if (fstat(file_.get(), &status) != 0) throw spool_failure(errno);
  return status.st_size;
}

void Spool::write_at(std::uint64_t offset, ByteView bytes) {
  lseek(file_.get(), static_cast<off_t>(offset), SEEK_SET);
  if (const int error = write_stream(file_.get(), bytes)) throw spool_failure(error);
}

Bytes Spool::read(std::uint64_t offset, std::size_t count) const {
  Bytes bytes(count);
  for (std::size_t done = 0; done < count;) {
    const ssize_t got = pread(file_.get(), bytes.data() + done, count - done, static_cast<off_t>(offset + done));
    if (got <= 0) throw spool_failure(got == 0 ? EIO : errno);
    done += got;
  }
  return bytes;
}

void Spool::pour(const std::function<void(ByteView)>& take) const {
  constexpr std::uint64_t piece = 1U << 20;
  for (std::uint64_t offset = 0, end = size(); offset < end; offset += piece)
    take(read(offset, std::min(piece, end - offset)));
}

}  // namespace texrender
