#include "report/report.hpp"
#include "report/formats.hpp"

#include <unistd.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/file_reader.hpp"
#include "base/file_writer.hpp"
#include "base/text.hpp"
#include "report/pictures.hpp"

namespace texrender {

std::string_view report_page_file(std::string_view name);

namespace {

constexpr const char* page_name = "/index.html";
constexpr const char* results_name = "/results.json";

std::string page_of(const std::string& json) {
  std::string page(report_page_file("report.html"));
  for (const char* name : {"report.css", "viewer.js", "stepper.js", "report.js"})
    page = replace_all(page, fmt::format("/* {} */", name), report_page_file(name));
  // With no "<" in it, no text can end the script element.
  return replace_all(page, "/* results.json */", join(split(json, '<'), "\\u003c"));
}

Result missing_results(const std::string& name, const std::string& message) {
  Result result{.name = name};
  result.fail(input_error("{}", message));
  return result;
}

class Merger {
public:
  void add(const std::string& folder) {
    const std::string path = folder + results_name;
    if (stamp_of(path).kind == FileStamp::Kind::Missing) {
      unfinished_.push_back(folder);
      return;
    }
    const Bytes file = FileReader().read(path, 1ULL << 30);
    RunResults part = within(path, [&] { return run_from_json(as_text(file)); });
    if (part.shard) add_shard(*part.shard, folder);
    for (Result& result : part.results) {
      const auto [other, is_new] = folders_.try_emplace(result.name, folder);
      if (!is_new) {
        throw input_error("the scene {} is in both {} and {}; merge the shards of one run, each once", result.name,
                          other->second, folder);
      }
      run_.results.push_back(std::move(result));
    }
    passed_over_.insert(part.passed_over.begin(), part.passed_over.end());
    unused_goldens_.insert(part.unused_goldens.begin(), part.unused_goldens.end());
    run_.seconds += part.seconds;
    run_.is_of_pictures = part.is_of_pictures;
  }

  RunResults finish(const std::string& output) {
    for (Result& result : run_.results)
      for_each_picture_set(
          result, [&](auto& roles, std::optional<int> frame) { copy_pictures(result, roles, frame, output); });
    for (const std::string& folder : unfinished_)
      run_.results.push_back(missing_results(folder, no_results(folder)));
    if (static_cast<int>(shards_.size()) < shard_count_) {
      run_.results.push_back(missing_results("missing shards", missing_shards()));
    }
    run_.passed_over.assign(passed_over_.begin(), passed_over_.end());
    run_.unused_goldens.assign(unused_goldens_.begin(), unused_goldens_.end());
    run_.sort();
    return std::move(run_);
  }

  bool found_nothing(std::size_t folder_count) const { return unfinished_.size() == folder_count; }

  static std::string no_results(const std::string& folder) {
    return folder +
           " has no results.json: it is not from `texrender test --report` or `compare --report`, or that run did "
           "not finish";
  }

private:
  void add_shard(const Shard& shard, const std::string& folder) {
    if (shard_count_ != 0 && shard.count != shard_count_) {
      throw input_error("{} is one of {} shards, but the others are of {}; merge the shards of one run", folder,
                        shard.count, shard_count_);
    }
    shard_count_ = shard.count;
    shards_.insert(shard.index);
  }

  std::string missing_shards() const {
    constexpr std::size_t most_named = 20;
    std::vector<std::string> names;
    for (int before = 0; before < shard_count_ && names.size() <= most_named; ++before) {
      if (shards_.contains(before + 1)) continue;
      names.push_back(names.size() < most_named ? fmt::format("{}/{}", before + 1, shard_count_) : "...");
    }
    return fmt::format("there are no results of shard {}, so those scenes are untested", join(names, ", "));
  }

  void copy_pictures(Result& result, std::vector<std::string>& roles, std::optional<int> frame,
                     const std::string& output) const {
    const std::string& folder = folders_.at(result.name);
    FileReader files(folder);
    for (const std::string& role : std::exchange(roles, {})) {
      const std::string path = "/" + picture_path(result.name, role, frame);
      Bytes picture;
      try {
        picture = files.read(folder + path);
      } catch (const Error& error) {
        result.warnings.emplace_back(error.what());
        continue;
      }
      write_file(output + path, picture);
      roles.push_back(role);
    }
  }

  RunResults run_;
  std::map<std::string, std::string> folders_;  ///< By scene name.
  std::vector<std::string> unfinished_;
  std::set<std::string> unused_goldens_;
  std::set<std::string> passed_over_;
  std::set<int> shards_;
  int shard_count_ = 0;
};

}  // namespace

void withdraw_report(const std::string& folder) {
  for (const char* name : {page_name, results_name}) unlink((folder + name).c_str());
}

void write_report(const std::string& folder, const RunResults& run) {
  const std::string json = to_json(run);
  write_file(folder + page_name, as_bytes(page_of(json)));
  write_file(folder + results_name, as_bytes(json));
  remove_other_pictures(folder, run);
}

RunResults merge_reports(const std::vector<std::string>& folders, const std::string& output) {
  Merger merger;
  for (const std::string& folder : folders) merger.add(folder);
  if (merger.found_nothing(folders.size())) throw input_error("{}", Merger::no_results(join(folders, ", ")));
  return merger.finish(output);
}

}  // namespace texrender
