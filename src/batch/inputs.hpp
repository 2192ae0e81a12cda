#pragma once

#include <string>
#include <vector>

#include "report/result.hpp"

namespace texrender {

struct Input {
  std::string path;
  std::string name;       ///< From the folder that it was found in, without the extension.
  std::string output;     ///< Its picture, or its golden.
  bool is_named = false;  ///< By the user, rather than found in a folder.
};

struct InputSearch {
  std::vector<std::string> paths;
  std::string output_folder;
  std::string extension = ".png";
  std::string pattern;  ///< If not empty, each output's path, with {name} for the input's name.
  std::string report_folder;
  std::string root;
  std::vector<std::string>
      kinds;  ///< Of `input_kinds`. None, or "converted" alone, stands for scenes and models too.
  std::vector<std::string>* passed_over = nullptr;  ///< Gets the models that are found and not taken.
};

inline const std::vector<std::string> input_kinds{"scenes", "models", "maps", "shaders", "converted"};

/// The named files, and the inputs of the wanted kinds under the named folders, sorted by name. Hidden files and
/// the output and report folders are passed over. Refuses finding nothing.
std::vector<Input> find_scenes(const InputSearch& search);

/// As `find_scenes`, for a run that writes: it also refuses two inputs with one output.
std::vector<Input> find_inputs(const InputSearch& search);

/// One input for each relative path at which either folder has an image: its `path` is the actual picture, and its
/// `output` the expected one. A name keeps its extension only where two would be alike without. `passed_over` gets
/// the other files, and hidden folders.
std::vector<Input> find_picture_pairs(const std::string& expected, const std::string& actual,
                                      const std::string& report_folder, std::vector<std::string>& passed_over);

/// What to say of the models that a search has left out.
std::string passed_over_text(const std::vector<std::string>& paths);

/// Globs over names, in which `*` also matches a slash.
struct NameFilter {
  std::vector<std::string> only;
  std::vector<std::string> skip;
};

/// Refuses a glob that matches nothing, and leaving nothing.
std::vector<Input> chosen_inputs(std::vector<Input> inputs, const NameFilter& filter);

/// "I/N".
Shard parse_shard(const std::string& text);

/// Every Nth input, so that shards differ by one at most and runs of slow neighbours are spread out.
std::vector<Input> inputs_of_shard(const std::vector<Input>& inputs, const Shard& shard);

/// The files in the folders below `folder` that are called `file_name`.
std::vector<std::string> namesakes_below(const std::string& folder, const std::string& file_name);

/// The PNG files under the output folder that are no input's output.
std::vector<std::string> unused_outputs(const InputSearch& search, const std::vector<Input>& inputs);

}  // namespace texrender
