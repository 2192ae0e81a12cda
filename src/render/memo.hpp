#pragma once

#include <any>
#include <functional>
#include <map>

#include "render/context.hpp"
#include "render/raster/draw_list.hpp"

namespace texrender {

/// All that some drawing depends on, by content. Equal fingerprints give equal pixels.
class Fingerprint {
public:
  explicit Fingerprint(Memo& memo) : memo_(memo) {}

  /// Numbers, and types of numbers that have no padding.
  template <class... Plain>
  void add(const Plain&... values) {
    (bytes_.append(reinterpret_cast<const char*>(&values), sizeof values), ...);
  }
  void add_view(const ProjectiveCamera& view);
  void add_list(const DrawList& list);
  void add_triangles(const MeshPtr& mesh);
  std::string digest() const;

private:
  void add_shader(const ShaderPtr& shader);
  void add_instance(const Instance& instance);

  Memo& memo_;
  std::string bytes_;
};

/// Keeps what the last picture drew off screen, for a next one that would draw the same.
class Memo {
public:
  /// Forgets what the picture before did not use.
  void begin_picture();

  /// What `draw` makes, or made for the same fingerprint. `bytes_of` tells what keeping it costs.
  template <class Draw, class Size>
  static auto recall(const RenderContext& context, const std::function<void(Fingerprint&)>& describe,
                     const Draw& draw, const Size& bytes_of) {
    using Value = decltype(draw());
    if (context.memo == nullptr) return draw();
    Fingerprint fingerprint(*context.memo);
    describe(fingerprint);
    const std::string key = fingerprint.digest();
    if (const std::any* kept = context.memo->find(key)) return std::any_cast<Value>(*kept);
    Value value = draw();
    context.memo->keep(key, value, bytes_of(value));
    return value;
  }

  /// The digest of something that never changes, which `describe` is asked for only once.
  const std::string& digest_of_shared(const std::shared_ptr<const void>& thing,
                                      const std::function<void(Fingerprint&)>& describe);

  int recalled() const { return recalled_; }

private:
  struct Entry {
    std::any value;
    std::size_t bytes;
    bool is_in_use;
  };

  const std::any* find(const std::string& key);
  void keep(const std::string& key, std::any value, std::size_t bytes);

  std::map<std::string, Entry> entries_;
  std::size_t bytes_ = 0;
  std::map<std::weak_ptr<const void>, std::string, std::owner_less<>> digests_;
  int recalled_ = 0;
};

}  // namespace texrender
