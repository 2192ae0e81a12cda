#pragma once

#include <map>
#include <string>
#include <vector>

#include "base/file_reader.hpp"
#include "batch/inputs.hpp"

namespace texrender {

/// Remembers what each picture was made from, so that `--skip-unchanged` can tell whether it would come out the
/// same. Files count by their contents, which a fresh checkout keeps. Each picture has a record of its own, so
/// workers and shards need no lock; a damaged or missing record only costs a render.
class Ledger {
public:
  /// The running program counts along with the driver and the arguments.
  Ledger(const std::string& output_folder, const std::string& driver, const std::vector<std::string>& arguments);

  bool is_unchanged(const Input& input);
  /// `read` is the state in which the render found each file.
  void record(const Input& input, const std::vector<FileStamp>& read, std::vector<std::string> written);
  /// For records that lie in a folder under version control.
  void hide_from_git() const;

private:
  std::string record_path(const Input& input) const;
  std::string digest_of_all(const Input& input, const std::vector<std::string>& paths);
  const std::string& digest_of_file(const std::string& path);

  struct Known {
    FileStamp stamp;
    std::string digest;
  };

  std::string folder_;
  std::string recipe_;
  std::map<std::string, Known> known_;  ///< Many scenes share their largest files.
};

}  // namespace texrender
