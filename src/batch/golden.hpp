#pragma once

#include "batch/scene_runs.hpp"

// Holding a picture to its golden, for `test` and `compare` alike.
namespace texrender {

struct GoldenTest {
  std::string golden_folder;
  Tolerance tolerance;  ///< Used where a scene sets no tolerance of its own.
  bool update = false;
  std::string report_folder;  ///< Where the pictures of failures go, if anywhere.
  std::string root;           ///< Outside which `compare` reads no picture.
};

/// The picture to be judged, which is a render or a file.
struct Candidate {
  Tolerance tolerance;  ///< Its own.
  ByteView stored;      ///< Empty for a render.
  std::function<Frames()> frames;
  std::function<void(const std::string& golden)> write;
  std::vector<std::string> accepting_arguments;  ///< The arguments of the command that would write the golden.
};

/// Judges the candidate against the golden at `result.output`, and fills in the rest of `result`. Where they
/// differ, it saves the pictures for the report, and updates the golden if asked to.
Comparison hold_to_golden(const Candidate& candidate, const GoldenTest& test, Result& result);

/// The work of `test`: an input's output is its golden.
SceneWork golden_work(const GoldenTest& test, const RenderOptions& options, bool skip_unchanged);

/// Where a run on a folder higher up keeps this scene's golden: under the names of the folders between.
std::optional<std::string> golden_from_higher_up(const Input& input, const std::string& golden_folder);

/// Holds the file at `result.input` to the one at `result.output`. Throws if a file cannot be read.
Comparison compare_files(const GoldenTest& test, Result& result);

/// The inputs are those of `find_picture_pairs`.
RunResults compare_folders(const RunPlan& plan, const GoldenTest& test, const std::string& actual_folder);

/// A file, or "-" for standard input.
Bytes read_picture_file(const std::string& path);
std::string picture_file_name(const std::string& path);

/// The limits as command-line arguments.
std::vector<std::string> arguments_of(const Tolerance& tolerance);
/// A path as an argument that cannot be taken for an option.
std::string path_argument(const std::string& path);
/// For a shell: the command that rewrites a golden if it fails under these limits.
std::string update_command(std::vector<std::string> arguments, const Tolerance& tolerance);

}  // namespace texrender
