#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "base/file_reader.hpp"
#include "format/json.hpp"

namespace texrender {

bool is_shader_path(const std::string& path);
/// A file's stem, or a folder's name.
std::string name_of_input(const std::string& input);

/// The scene that an input stands for, while changes are made to it.
class SceneSource {
public:
  using Change = std::function<void(Document&)>;

  /// A scene, a model, a shader or a folder of maps, or "-" for a scene on standard input.
  SceneSource(const std::string& input, FileReader& files);
  explicit SceneSource(Document document) : document_(std::move(document)) {}

  void change(const Change& change);
  /// With all changes so far.
  const Document& document();

private:
  Document document_;
  /// Makes the built-in scene around a model or a folder of maps. That scene differs when the user gives an
  /// environment or tracing, so `changes_` are then replayed on a new one.
  std::function<Document(bool has_environment, bool is_traced)> showcase_;
  std::optional<Document> other_showcase_;
  std::vector<Change> changes_;
};

}  // namespace texrender
