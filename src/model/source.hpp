#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "model/model.hpp"

namespace texrender::models {

/// One model file while it is loaded: the way to the files that it names, and the notes made about it.
class Source {
public:
  Source(std::string path, FileReader& files, const BadImages& bad_images)
      : path_(std::move(path)), files_(files), bad_images_(bad_images) {}

  const std::string& path() const { return path_; }
  Bytes read(const std::string& path);
  /// The file that the model means by `name`, written in a file in `folder`. Names are often those of the author's
  /// machine, so letter case may differ, and failing all else the bare file name is looked for.
  std::optional<std::string> locate(const std::string& folder, const std::string& name);

  /// The same for a name with a UDIM mark.
  std::map<int, std::string> locate_tiles(const std::string& folder, const std::string& name);

  /// An image that cannot be decoded is reported as missing.
  bool is_decodable(const std::string& image);

  void warn(const std::string& message);
  /// Warns that the line in which `part` of the `text` lies has this fault. `file` is empty for the model's own.
  void warn_of_line(std::string_view text, std::string_view part,
                    std::string_view fault = "is not understood, and is left out", const std::string& file = {});
  void ignore_extension(const std::string& name);
  void report_missing(const std::string& message);
  /// Gives the model its warnings, and its lists of what is missing and of files.
  void hand_notes_to(Model& model) const;

  /// Call before decoding `count` things of `size` bytes. Compression and shared data let a small file ask for any
  /// amount, so the total must stay in proportion to what was read.
  void spend(std::uint64_t count, std::uint64_t size);

  bool to_edit = false;  ///< See `load_model`.

private:
  FileStamp::Kind kind_of(const std::string& path);
  std::optional<std::string> find_ignoring_case(std::string folder, const std::string& name);

  std::string path_;
  FileReader& files_;
  const BadImages& bad_images_;
  std::map<std::string, FileStamp> stamps_;
  std::map<std::string, std::map<std::string, std::string>> listings_;  ///< Names by their lower case, by folder.
  std::set<std::string> warnings_;
  std::set<std::string> ignored_extensions_;
  std::set<std::string> missing_;
  int faulty_lines_ = 0;
  std::uint64_t allowance_ = 256ULL << 20;
};

/// Refuses more triangles, or as many lines and points, than the limit.
void check_triangle_count(std::uint64_t count);
/// Refuses more vertices than the most triangles could use.
void check_vertex_count(std::uint64_t count);
void check_part_count(std::uint64_t count);

/// Less any byte-order mark, and in UTF-8 if it was in UTF-16 or UTF-32. Other bytes stay as they are.
Bytes as_narrow_text(Bytes file);

/// Text from a file, fit to quote in a message.
std::string excerpt(std::string_view text);

}  // namespace texrender::models
