#pragma once

#include <map>

#include "base/file_reader.hpp"
#include "base/ranges.hpp"
#include "base/text.hpp"
#include "base/warnings.hpp"
#include "format/node.hpp"
#include "scene/material.hpp"

namespace texrender {

/// What a scene shares with the scenes nested in it while it is read.
struct Reading {
  FileReader& files;
  std::optional<double> time;
  std::vector<std::string> open_files;                         ///< Real paths, outermost first.
  std::map<std::pair<std::string, int>, ScenePtr> read_files;  ///< By path and depth.
  int scene_depth = 0;
  int texture_depth = 0;
  int object_count = 0;
  bool has_keys = false;
  bool has_noise = false;
  Warnings warnings;
};

/// One of a scene's tables of named things. An entry is read when it is first used, and only once.
template <class Pointer>
class NameTable {
public:
  using Read = Pointer (*)(const Node&);

  explicit NameTable(Read read) : read_(read) {}

  void open(const Node& table) {
    if (table.members() == nullptr) table.fail_expecting("an object of named entries");
    table_ = table;
    for (const JsonMember& member : *table.members()) entries_[member.key].member = &member;
  }

  /// Reports the faults of entries that nothing uses, too. Entries that `other` has read are skipped.
  void read_all(const NameTable* other = nullptr) {
    for (auto& [name, entry] : entries_) {
      if (other == nullptr || !other->entries_.at(name).value) resolve(entry);
    }
  }

  /// The entry that the text of `use` names, if any. Within its own definition, a name that `is_built_in`
  /// keeps that meaning.
  Pointer find(const Node& use, bool is_built_in) {
    const auto found = entries_.find(*use.text());
    if (found == entries_.end()) return nullptr;
    if (!found->second.is_open) {
      if (open_.size() >= longest_chain) {
        use.fail("names refer to names deeper than the limit of " + std::to_string(longest_chain));
      }
      return resolve(found->second);
    }
    if (is_built_in && open_.back() == found->first) return nullptr;
    std::string cycle;
    for (const std::string& name : open_) cycle += excerpt(name) + " -> ";
    use.fail("a cycle of names: " + cycle + excerpt(found->first));
  }

  /// After `read_all`.
  std::map<std::string, Pointer> values() const {
    std::map<std::string, Pointer> all;
    for (const auto& [name, entry] : entries_) all[name] = entry.value;
    return all;
  }

  std::vector<std::string> names() const {
    return vector_of(entries_, [](const auto& entry) { return entry.first; });
  }

private:
  static constexpr std::size_t longest_chain = 100;

  struct Entry {
    const JsonMember* member = nullptr;
    Pointer value;
    bool is_open = false;
  };

  Pointer resolve(Entry& entry) {
    if (!entry.value && table_) {
      entry.is_open = true;
      open_.push_back(entry.member->key);
      entry.value = read_(table_->child(*entry.member));
      open_.pop_back();
      entry.is_open = false;
    }
    return entry.value;
  }

  Read read_;
  std::optional<Node> table_;
  std::map<std::string, Entry> entries_;
  std::vector<std::string> open_;
};

TexturePtr read_texture(const Node& node);
MaterialPtr read_material(const Node& node);
EnvironmentPtr read_environment(const Node& node);
/// A scene inside a scene: an object, or the path of a file.
ScenePtr read_nested_scene(const Node& node);

struct SceneContext {
  const Document& document;
  Reading& reading;
  NameTable<TexturePtr> textures{read_texture};
  NameTable<TexturePtr> quantities{read_texture};  ///< The same table, as it reads in a quantity.
  NameTable<MaterialPtr> materials{read_material};
  NameTable<EnvironmentPtr> environments{read_environment};
  std::vector<std::string> buffer_names;  ///< Of the shader that is being read.
  bool is_in_quantity = false;            ///< A number is then no grey, and may have any size.
};

}  // namespace texrender
