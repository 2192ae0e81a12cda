#include "model/source.hpp"

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "model/model.hpp"
#include "model/words.hpp"
#include "scene/udim.hpp"

namespace texrender::models {
namespace {

constexpr std::uint64_t most_expansion = 1'000;

void check_count(std::uint64_t count, std::int64_t limit, std::string_view things) {
  if (count > static_cast<std::uint64_t>(limit)) {
    throw input_error("more {} than the limit of {}; simplify the model", things, with_commas(limit));
  }
}

}  // namespace

FileStamp::Kind Source::kind_of(const std::string& path) {
  const FileStamp stamp = files_.stamp(path);
  stamps_.try_emplace(stamp.path, stamp);
  return stamp.kind;
}

Bytes Source::read(const std::string& path) {
  kind_of(path);
  Bytes bytes = files_.read(path);
  allowance_ += most_expansion * bytes.size();
  return bytes;
}

std::optional<std::string> Source::find_ignoring_case(std::string folder, const std::string& name) {
  for (std::string part : split(name, '/')) {
    if (part.empty()) continue;
    if (kind_of(resolve_path(folder, part)) == FileStamp::Kind::Missing) {
      if (kind_of(folder) != FileStamp::Kind::Folder) return std::nullopt;
      const auto [listing, is_new] = listings_.try_emplace(folder);
      if (is_new) {
        for (const std::string& entry : files_.list(folder)) listing->second.try_emplace(lower_case(entry), entry);
      }
      const auto match = listing->second.find(lower_case(part));
      if (match == listing->second.end()) return std::nullopt;
      part = match->second;
    }
    folder = resolve_path(folder, part);
  }
  return kind_of(folder) == FileStamp::Kind::File ? std::optional(folder) : std::nullopt;
}

std::optional<std::string> Source::locate(const std::string& folder, const std::string& name) {
  constexpr std::size_t longest_path = 4096;
  if (name.size() > longest_path) return std::nullopt;
  const std::string written = replace_all(name, "\\", "/");
  std::exception_ptr refusal;
  try {
    std::string exact = resolve_path(folder, written);
    if (kind_of(exact) == FileStamp::Kind::File) return exact;
    if (auto found = written.starts_with('/') ? std::nullopt : find_ignoring_case(folder, written)) return found;
  } catch (const Error&) {
    refusal = std::current_exception();  // Outside the root, which is no matter if a copy lies beside the model.
  }
  for (const std::string& place : {folder, folder_of(path_)}) {
    if (auto found = find_ignoring_case(place, file_name_of(written))) return found;
  }
  if (refusal) std::rethrow_exception(refusal);
  return std::nullopt;
}

std::map<int, std::string> Source::locate_tiles(const std::string& folder, const std::string& name) {
  const std::string exact = resolve_path(folder, name);
  for (const std::string& path : {resolve_path(folder, file_name_of(exact)), exact}) {
    const std::string place = folder_of(path).empty() ? "." : folder_of(path);
    if (kind_of(place) != FileStamp::Kind::Folder) continue;
    if (auto tiles = tiles_among(files_.list(place), path); !tiles.empty()) return tiles;
  }
  return {};
}

bool Source::is_decodable(const std::string& image) {
  const auto found = bad_images_.find(image);
  if (found != bad_images_.end()) report_missing("a texture cannot be decoded: " + found->second);
  return found == bad_images_.end();
}

void Source::warn(const std::string& message) {
  warnings_.insert(path_ + ": " + message);
}

void Source::warn_of_line(std::string_view text, std::string_view part, std::string_view fault,
                          const std::string& file) {
  constexpr int most_named = 5;
  if (++faulty_lines_ == most_named + 1) warn("more lines are left out than are named here");
  if (faulty_lines_ > most_named) return;
  std::string_view rest = text.substr(
      part.begin() == text.begin() ? 0 : text.find_last_of("\r\n", part.begin() - text.begin() - 1) + 1);
  warnings_.insert(fmt::format("{}: line {}: {} {}", file.empty() ? path_ : file, line_number(text, part),
                               excerpt(trimmed(take_line(rest))), fault));
}

void Source::report_missing(const std::string& message) {
  missing_.insert(path_ + ": " + message);
}

void Source::ignore_extension(const std::string& name) {
  ignored_extensions_.insert(name);
  warn(fmt::format("the extension {} is not supported, and is ignored", excerpt(name)));
}

void Source::hand_notes_to(Model& model) const {
  model.unsupported.assign(ignored_extensions_.begin(), ignored_extensions_.end());
  model.warnings.assign(warnings_.begin(), warnings_.end());
  model.missing.assign(missing_.begin(), missing_.end());
  for (const auto& [path, stamp] : stamps_) model.files.push_back(stamp);
}

void Source::spend(std::uint64_t count, std::uint64_t size) {
  if (size != 0 && count > allowance_ / size) {
    throw input_error("claims more data than the file holds: the limit is {} times its size once decoded",
                      with_commas(most_expansion));
  }
  allowance_ -= count * size;
}

void check_triangle_count(std::uint64_t count) {
  check_count(count, limits::triangles, "triangles");
}

void check_vertex_count(std::uint64_t count) {
  check_count(count, 3 * limits::triangles, "vertices");
}

void check_part_count(std::uint64_t count) {
  check_count(count, limits::objects, "objects");
}

Bytes as_narrow_text(Bytes file) {
  const std::string_view text = as_text(file);
  if (text.starts_with("\xEF\xBB\xBF")) return {file.begin() + 3, file.end()};
  const bool is_wide =
      text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF") || text.substr(0, 2).contains('\0');
  if (!is_wide) return file;
  const std::string narrow = to_utf8(text);
  return {narrow.begin(), narrow.end()};
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t longest = 200;
  return '"' + replace_all(printable(text.substr(0, longest)), "\n", " ") +
         (text.size() > longest ? "...\"" : "\"");
}

}  // namespace texrender::models
