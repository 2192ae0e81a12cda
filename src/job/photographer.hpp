#pragma once

#include "job/bake.hpp"
#include "job/session_state.hpp"
#include "job/shots.hpp"
#include "plan/sequence.hpp"
#include "render/baker.hpp"
#include "render/memo.hpp"

namespace texrender {

/// Draws a list of shots. They share what is loaded, and the shadows and probes that come out the same.
class Photographer {
public:
  struct Picture {
    Image image;
    std::vector<ShotRecord> records;  ///< One for each cell.
  };

  /// `context` comes with no memo.
  Photographer(Shots& shots, const RenderContext& context, Cache& cache);

  /// Loads and plans everything, without GL.
  void check();
  /// One cell or, with none, the whole. `on_shot` is called after each one.
  Picture take(std::optional<int> cell, int frame, SampleType samples, const std::function<void()>& on_shot = {});

  /// Of the first shot.
  BakedMaps bake(const BakeOptions& options);

  int reuses() const { return memo_.recalled(); }

private:
  Picture take_shot(const Shots::Shot& shot, SampleType samples);
  const SequenceFits& fits_of(int variant);

  Shots& shots_;
  RenderContext context_;
  Cache& cache_;
  Memo memo_;
  std::map<int, SequenceFits> fits_;
};

}  // namespace texrender
