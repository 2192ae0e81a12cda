#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/error.hpp"
#include "base/stopwatch.hpp"
#include "compare/compare.hpp"
#include "scene/shot_record.hpp"

namespace texrender {

/// In the order in which reports list them.
enum class Status { Failed, Missing, Error, Updated, Passed, Rendered, Skipped };

std::string_view name_of(Status status);
std::optional<Status> status_named(std::string_view name);

/// A frame of an animation that differs, or that only one side has.
struct FailedFrame {
  int frame = 0;
  std::string reason;
  std::vector<Rectangle> regions;
  std::vector<std::string> pictures;  ///< As a result's.
};

/// What became of one scene in `batch` or `test`, or of one pair in `compare`.
struct Result {
  std::string name;  ///< "a/b" for folder/a/b.json.
  std::string input;
  std::string output;  ///< The picture, or the golden.
  Status status = Status::Error;
  ExitCode code = ExitCode::Done;
  std::string message;  ///< What went wrong.
  std::vector<std::string> warnings;
  double seconds = 0;
  std::vector<Stopwatch::Stage> stages;
  std::string device;
  std::string golden_device;  ///< What the golden says drew it.
  std::optional<Verdict> verdict;
  std::string accept_command;
  std::vector<std::string> pictures;  ///< Which of "expected", "actual" and "heat" the report holds.
  std::vector<ShotRecord> outputs;
  std::vector<FailedFrame> failed_frames;

  void fail(const Error& error);
};

struct Shard {
  int index = 1;  ///< From 1.
  int count = 1;
};

/// The results of one command, or of several shards together.
struct RunResults {
  std::vector<Result> results;
  std::vector<std::string> unused_goldens;
  std::optional<Shard> shard;
  double seconds = 0;
  bool is_of_pictures = false;           ///< Files were compared, and no scene was drawn.
  std::vector<std::string> passed_over;  ///< Models that the search left out, or files that were not compared.
  std::vector<std::string> pruned_goldens;

  /// Failures first, then by name.
  void sort();
  int count(Status status) const;
  ExitCode exit_code() const;
  /// "12 scenes: 1 failed, 11 passed".
  std::string summary() const;
};

/// The message, and what else helps to act on it, as lines of text.
std::string explanation(const Result& result);

}  // namespace texrender
