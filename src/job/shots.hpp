#pragma once

#include <memory>

#include "base/error.hpp"
#include "base/warnings.hpp"
#include "format/format.hpp"
#include "job/options.hpp"
#include "job/source.hpp"
#include "job/views.hpp"
#include "scene/shot_record.hpp"

namespace texrender {

using SceneEdit = std::function<void(Scene&)>;

/// The cells of one picture: a single one, or a sheet of those that differ only along some axes.
struct Page {
  std::vector<int> cells;
  std::vector<SheetAxis> axes;
};

/// The list of changed scenes that one input stands for. Each combination of varied values is a *variant*, whose
/// *moments* share one framing. The moments are the frames of one cell or, with views, a cell each.
class Shots {
public:
  struct Shot {
    int variant = 0;
    int moment = 0;
  };

  /// Reads every variant, so that a fault in the last shows before the first is drawn. The `edits` are made to
  /// each scene once it is read.
  Shots(SceneSource source, const RenderOptions& options, FileReader& files, Warnings& warnings,
        std::vector<SceneEdit> edits = {});

  const std::string& name() const { return name_; }
  /// Empty unless there are variations or views.
  const std::vector<SheetAxis>& axes() const { return axes_; }
  int cell_count() const { return static_cast<int>(variants_.size()) * cells_per_variant(); }
  const std::vector<View>& views() const { return views_; }
  int variant_count() const { return static_cast<int>(variants_.size()); }
  Shot shot_at(int cell, int frame) const;

  /// One for each combination of the axes that are `split`.
  std::vector<Page> pages(const std::vector<bool>& split) const;
  Page whole() const { return pages(std::vector<bool>(axes_.size())).front(); }

  bool is_animated(int cell) const;
  double fps(int cell) const;
  const Output& output(int cell) const { return variant_of(cell).output; }
  /// Its cells must agree on their timing.
  int frame_count(const Page& page) const;
  ivec2 picture_size(const Page& page) const;
  /// Needs a page with axes. One that is past the limits is refused.
  Sheet sheet(const Page& page) const;
  const Tolerance& tolerance() const { return tolerance_; }

  /// Those that the variant's framing must hold for, also when `--time` picks one: all or, of a long animation,
  /// some that are spread evenly from the first to the last. None for a still.
  std::vector<int> framed_moments(int variant) const;
  Scene moment(const Shot& shot);
  /// What is drawn: that moment, unless `--time` picks one.
  Scene scene(const Shot& shot);
  /// All but the camera and the path.
  ShotRecord record(const Shot& shot, const Scene& scene) const;

  /// Runs `work`. Faults that show only after reading do not know the scene's name, so it is added.
  template <class Work>
  auto naming_the_scene(const Work& work) const {
    try {
      return work();
    } catch (const Error& error) {
      const std::string_view message = error.what();
      if (error.code() != ExitCode::BadInput || message.starts_with(name_) || message.starts_with("--")) throw;
      throw input_error("{}: {}", name_, message);
    }
  }

private:
  struct Variant {
    Output output;
    std::optional<Animation> animation;
  };

  void gather_variations();
  void vary_model(Warnings& warnings);
  void open(int variant);
  Scene read(std::optional<double> time);
  const Variant& variant_of(int cell) const;
  int cells_per_variant() const { return std::max(static_cast<int>(views_.size()), 1); }
  std::optional<int> turns() const { return views_.empty() ? options_.turntable : cells_per_variant(); }
  bool holds_time() const { return !views_.empty() || (options_.turntable && options_.time); }
  ivec2 size_of(const Shot& shot) const;
  double rate_of(const Variant& variant) const;
  int moment_count(const Variant& variant) const;
  void warn_of_idle_settings(Warnings& warnings) const;

  SceneSource source_;
  const RenderOptions& options_;
  FileReader& files_;
  std::vector<SceneEdit> edits_;
  std::vector<View> views_;
  std::string name_;
  std::vector<Variation> variations_;
  std::vector<SheetAxis> axes_;
  std::vector<Variant> variants_;
  Tolerance tolerance_;

  int open_variant_ = -1;
  std::optional<SceneSource> varied_;
  Scene still_;  ///< Of the open variant: at `--time`, or else at its start.
};

}  // namespace texrender
