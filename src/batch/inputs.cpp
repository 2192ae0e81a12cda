#include "batch/inputs.hpp"

#include <algorithm>
#include <charconv>
#include <functional>
#include <map>
#include <set>
#include <tuple>

#include "base/file_reader.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "format/texture_set.hpp"
#include "image/decode.hpp"
#include "job/output_files.hpp"
#include "job/source.hpp"
#include "model/model.hpp"

namespace texrender {
namespace {

bool is_folder(const std::string& path) {
  return stamp_of(path).kind == FileStamp::Kind::Folder;
}

/// Visits the files under a folder, following links to folders but never round in a circle.
class Walk {
public:
  using Visit = std::function<void(const std::string& path, const std::string& name)>;

  Walk(const std::string& root, const std::vector<std::string>& skipped_folders, Visit visit)
      : files_(root), visit_(std::move(visit)) {
    for (const std::string& folder : skipped_folders) {
      if (!folder.empty()) closed_.insert(real_path(folder));
    }
  }

  void enter(const std::string& folder, const std::string& prefix = {}) {
    const auto closed = closed_.insert(real_path(folder));
    if (visit_folder)
      visit_folder(folder, prefix.empty() ? name_of_input(folder) : prefix.substr(0, prefix.size() - 1));
    for (const std::string& name : files_.list(folder)) {
      const std::string path = path_in(folder, name);
      if (name.starts_with('.') && visit_hidden) visit_hidden(path, name);
      if (name.starts_with('.')) continue;
      if (!is_folder(path)) {
        visit_(path, prefix + stem_of(name));
      } else if (!closed_.contains(real_path(path))) {
        enter(path, prefix + name + "/");
      }
    }
    closed_.erase(closed);
  }

  Visit visit_folder;  ///< Before what is in it.
  Visit visit_hidden;

private:
  FileReader files_;
  Visit visit_;
  std::multiset<std::string> closed_;  ///< The skipped folders, and those that the walk is in.
};

/// An input that was named twice is kept once.
std::vector<Input> without_collisions(const std::vector<Input>& inputs) {
  std::vector<Input> kept;
  std::map<std::string, const Input*> writers;
  for (const Input& input : inputs) {
    const auto [writer, is_first] = writers.try_emplace(real_path(input.output), &input);
    const Input& first = *writer->second;
    if (is_first) {
      kept.push_back(input);
    } else if (first.name != input.name || real_path(first.path) != real_path(input.path)) {
      throw input_error("{} and {} would both become {}; rename one, or run them separately", first.path,
                        input.path, input.output);
    }
  }
  for (const Input& input : kept) {
    if (const auto writer = writers.find(real_path(input.path)); writer != writers.end()) {
      throw input_error("{} is an input, but {} would overwrite it; choose another folder", input.path,
                        writer->second->path);
    }
  }
  return kept;
}

std::string some_of(const std::vector<std::string>& paths) {
  constexpr std::ptrdiff_t most = 20;
  if (std::ssize(paths) <= most) return join(paths, ", ");
  return fmt::format("{} and {} more", join({paths.begin(), paths.begin() + most}, ", "), paths.size() - most);
}

int whole_number(const std::string& text) {
  int number = 0;
  const char* end = text.data() + text.size();
  return std::from_chars(text.data(), end, number).ptr == end ? number : 0;
}

}  // namespace

std::vector<Input> find_scenes(const InputSearch& search) {
  std::vector<Input> inputs;
  const auto add = [&](const std::string& path, const std::string& name) {
    inputs.push_back({path, name,
                      search.pattern.empty() ? path_in(search.output_folder, name + search.extension)
                                             : replace_all(search.pattern, "{name}", name)});
  };
  std::vector<std::string> kinds = search.kinds;
  if (std::ranges::count(kinds, "converted") == std::ssize(kinds))
    kinds.insert(kinds.begin(), {"scenes", "models"});
  std::vector<std::string> passed_over;
  const auto wants = [&](const char* kind) { return std::ranges::contains(kinds, kind); };
  Walk walk(search.root, {search.output_folder, search.report_folder},
            [&](const std::string& path, const std::string& name) {
              if (wants(extension_of(path) == ".json" ? "scenes"
                        : is_converted_model(path)    ? "converted"
                        : is_model_path(path)         ? "models"
                        : is_shader_path(path)        ? "shaders"
                                                      : "")) {
                add(path, name);
              } else if (wants("models") && (is_converted_model(path) || is_foreign_model(path))) {
                passed_over.push_back(path);
              }
            });
  FileReader files(search.root);
  std::string last_set;
  walk.visit_folder = [&](const std::string& folder, const std::string& name) {
    if (!wants("maps") || real_path(folder) == last_set) return;
    const TextureSet set = find_texture_set(folder, files);
    if (!set.is_convincing()) return;
    add(folder, name);
    last_set = real_path(set.folder);
  };
  for (const std::string& path : search.paths) {
    if (path == "-" || path.empty())
      throw input_error("\"{}\" is no file or folder; name scenes by their paths", path);
    if (is_folder(path)) {
      walk.enter(path);
    } else {
      add(path, stem_of(path).empty() ? path : stem_of(path));  // If it is missing, it fails by itself.
      inputs.back().is_named = true;
    }
  }
  if (inputs.empty()) {
    throw input_error("no {} in {}; --find chooses among {}{}",
                      replace_all(join(kinds, " or "), "scenes", ".json scenes"), join(search.paths, ", "),
                      join(input_kinds, ", "), passed_over.empty() ? "" : "\n" + passed_over_text(passed_over));
  }
  if (search.passed_over != nullptr) *search.passed_over = passed_over;
  std::sort(inputs.begin(), inputs.end(),
            [](const Input& a, const Input& b) { return std::tie(a.name, a.path) < std::tie(b.name, b.path); });
  return inputs;
}

std::vector<Input> find_inputs(const InputSearch& search) {
  for (const std::string& folder : {search.output_folder, search.report_folder}) require_room_for_folder(folder);
  return without_collisions(find_scenes(search));
}

std::vector<Input> find_picture_pairs(const std::string& expected, const std::string& actual,
                                      const std::string& report_folder, std::vector<std::string>& passed_over) {
  for (const std::string& folder : {expected, actual, report_folder}) require_room_for_folder(folder);
  FileReader().require(actual);
  std::map<std::string, std::set<std::string>> extensions;  // By name.
  Walk walk({}, {expected, actual, report_folder}, [&](const std::string& path, const std::string& name) {
    if (is_image_path(path)) extensions[name].insert(path.substr(path.rfind('.')));
    if (!is_image_path(path)) passed_over.push_back(path);
  });
  walk.visit_hidden = [&](const std::string& path, const std::string& name) {
    const bool is_a_tools = name == ".git" || name == ".texrender" || name.starts_with("._");
    if (!is_a_tools && (is_folder(path) || is_image_path(path))) passed_over.push_back(path);
  };
  if (is_folder(expected)) walk.enter(expected);
  walk.enter(actual);
  std::vector<Input> inputs;
  for (const auto& [name, found] : extensions) {
    for (const std::string& extension : found) {
      const std::string file = name + extension;
      const bool is_ambiguous = found.size() > 1 || is_image_path(name);
      inputs.push_back({path_in(actual, file), is_ambiguous ? file : name, path_in(expected, file)});
    }
  }
  if (inputs.empty())
    throw input_error("no images in {} or {}{}", expected, actual,
                      passed_over.empty() ? "" : "; not compared: " + some_of(passed_over));
  return inputs;
}

std::string passed_over_text(const std::vector<std::string>& paths) {
  return fmt::format("passed over: {}; {}", some_of(paths),
                     std::ranges::any_of(paths, is_converted_model)
                         ? "`--find converted` takes FBX, COLLADA and 3DS files"
                         : "name such a file by itself to learn how to convert it");
}

std::vector<Input> chosen_inputs(std::vector<Input> inputs, const NameFilter& filter) {
  const auto matches = [](const std::string& glob, const Input& input) { return matches_glob(input.name, glob); };
  for (const auto& [flag, globs] : {std::pair("--only", &filter.only), std::pair("--skip", &filter.skip)}) {
    for (const std::string& glob : *globs) {
      if (std::ranges::any_of(inputs, [&](const Input& input) { return matches(glob, input); })) continue;
      throw input_error("{} {}: matches no name; names have no extension, and start below the folder, as {} does",
                        flag, glob, inputs.back().name);
    }
  }
  std::erase_if(inputs, [&](const Input& input) {
    const auto names_it = [&](const std::string& glob) { return matches(glob, input); };
    return std::ranges::any_of(filter.skip, names_it) ||
           (!filter.only.empty() && std::ranges::none_of(filter.only, names_it));
  });
  if (inputs.empty()) throw input_error("--skip leaves nothing to do");
  return inputs;
}

Shard parse_shard(const std::string& text) {
  const std::vector<std::string> parts = split(text, '/');
  const Shard shard{whole_number(parts.front()), whole_number(parts.back())};
  if (parts.size() != 2 || shard.index < 1 || shard.index > shard.count) {
    throw input_error("--shard {}: expected I/N, with I from 1 to N, such as 2/4", text);
  }
  return shard;
}

std::vector<Input> inputs_of_shard(const std::vector<Input>& inputs, const Shard& shard) {
  std::vector<Input> part;
  for (std::size_t i = shard.index - 1; i < inputs.size(); i += shard.count) part.push_back(inputs[i]);
  return part;
}

std::vector<std::string> namesakes_below(const std::string& folder, const std::string& file_name) {
  std::vector<std::string> found;
  Walk walk({}, {}, [&](const std::string& path, const std::string& name) {
    if (name.contains('/') && file_name_of(path) == file_name) found.push_back(path);
  });
  try {
    if (is_folder(folder)) walk.enter(folder);
  } catch (const Error&) {
    // What cannot be listed holds nothing of use.
  }
  return found;
}

std::vector<std::string> unused_outputs(const InputSearch& search, const std::vector<Input>& inputs) {
  std::set<std::string> used;
  for (const Input& input : inputs) used.insert(input.output);
  std::vector<std::string> unused;
  Walk walk({}, {search.report_folder}, [&](const std::string& path, const std::string&) {
    if (extension_of(path) == search.extension && !used.contains(path)) unused.push_back(path);
  });
  if (is_folder(search.output_folder)) walk.enter(search.output_folder);
  return unused;
}

}  // namespace texrender
