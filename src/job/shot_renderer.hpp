#pragma once

#include "image/encode.hpp"
#include "job/session.hpp"
#include "job/shots.hpp"
#include "plan/sequence.hpp"
#include "render/memo.hpp"

namespace texrender {

/// One shot, or a sheet of them.
struct RenderedShots {
  Image image;
  std::vector<ShotRecord> records;  ///< One for each cell.
};

/// Draws a list of shots. They share what is loaded, and the shadows and probes that come out the same.
class ShotRenderer {
public:
  /// `context` comes with no memo.
  ShotRenderer(Shots& shots, const RenderContext& context, Session& session);

  /// In the samples that a file of that format holds. `on_shot` is called after
  /// each cell.
  RenderedShots draw(const Page& page, int frame, ImageFormat format, const std::function<void()>& on_shot = {});

  /// How many shadows and probes were taken over from an earlier picture.
  int reuses() const { return memo_.recalled(); }

private:
  RenderedShots draw_shot(const Shots::Shot& shot, SampleType samples, bool may_be_grey);
  const SequenceFits& fits_of(int variant);

  Shots& shots_;
  RenderContext context_;
  Session& session_;
  Memo memo_;
  std::map<int, SequenceFits> fits_;
};

}  // namespace texrender
