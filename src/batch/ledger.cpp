#include "batch/ledger.hpp"

#include <algorithm>

#include "base/digest.hpp"
#include "base/file_writer.hpp"
#include "base/machine.hpp"
#include "base/text.hpp"
#include "base/version.hpp"

namespace texrender {
namespace {

// A record is a list of paths and then one digest of them all, with NULs between.
constexpr std::string_view separator("\0", 1);

std::string contents_digest(const FileStamp& stamp) {
  try {
    switch (stamp.kind) {
      case FileStamp::Kind::File: return digest_of(as_text(FileReader().read(stamp.path)));
      case FileStamp::Kind::Folder: return "folder " + digest_of(join(FileReader().list(stamp.path), separator));
      case FileStamp::Kind::Missing: return "missing";
      case FileStamp::Kind::Other: return "special";
    }
  } catch (const Error&) {
    // Being unreadable is a state like any other; a render that needs the file will say what is wrong.
  }
  return "unreadable";
}

}  // namespace

Ledger::Ledger(const std::string& output_folder, const std::string& driver,
               const std::vector<std::string>& arguments)
    : folder_(output_folder + "/.texrender") {
  recipe_ =
      join({driver, join(arguments, separator), std::string(version()), digest_of_file(program_path())}, separator);
}

bool Ledger::is_unchanged(const Input& input) {
  Bytes record;
  try {
    record = FileReader().read(record_path(input), 1 << 28);
  } catch (const Error&) {
    return false;
  }
  std::vector<std::string> paths = split(as_text(record), '\0');
  const std::string recorded = paths.back();
  paths.pop_back();
  return digest_of_all(input, paths) == recorded;
}

void Ledger::record(const Input& input, const std::vector<FileStamp>& read, std::vector<std::string> written) {
  std::vector<std::string> fields = std::move(written);
  for (const FileStamp& stamp : read) fields.push_back(stamp.path);
  fields.push_back(digest_of_all(input, fields));
  // If a file was edited during the render, the picture is not of what was just digested.
  if (std::all_of(read.begin(), read.end(), [](const FileStamp& stamp) { return stamp_of(stamp.path) == stamp; })) {
    write_file(record_path(input), as_bytes(join(fields, separator)));
  }
}

void Ledger::hide_from_git() const {
  const std::string path = folder_ + "/.gitignore";
  if (stamp_of(path).kind == FileStamp::Kind::Missing) write_file(path, as_bytes(std::string_view("*\n")));
}

std::string Ledger::record_path(const Input& input) const {
  return folder_ + "/" + digest_of(input.output);
}

std::string Ledger::digest_of_all(const Input& input, const std::vector<std::string>& paths) {
  std::vector<std::string> parts{recipe_, stamp_of(input.path).path};
  for (const std::string& path : paths) parts.insert(parts.end(), {path, digest_of_file(path)});
  return digest_of(join(parts, separator));
}

const std::string& Ledger::digest_of_file(const std::string& path) {
  constexpr std::size_t most_known = 4096;
  if (known_.size() >= most_known) known_.clear();
  const FileStamp stamp = stamp_of(path);
  Known& known = known_[path];
  if (known.stamp != stamp) known = {stamp, contents_digest(stamp)};
  return known.digest;
}

}  // namespace texrender
