#pragma once

#include <functional>
#include <optional>
#include <string>

#include "compare/difference.hpp"
#include "image/decode.hpp"

namespace texrender {

/// `preferred`, with what it leaves open taken from `fallback`. The rectangles of both are ignored.
Tolerance combined(Tolerance preferred, const Tolerance& fallback);

struct Verdict {
  PictureSize expected_size;
  PictureSize actual_size;
  int frame = 0;                         ///< The worst one, which the rest describes.
  std::optional<Difference> difference;  ///< None if the sizes differ.
  std::string failure;                   ///< Why the pictures do not match; empty if they do.
  std::vector<Rectangle> ignored;
  double limit = 0;  ///< The lower of the two limits on the FLIP error, which is 0 for an exact match.

  bool match() const { return failure.empty(); }
};

/// A verdict, with the frames that it describes.
struct Comparison {
  Verdict verdict;
  Image expected;
  Image actual;
  Image errors;

  /// The FLIP errors, from black through purple and orange to pale yellow. Needs a `difference`. An error of
  /// `middle` gets the middle colour.
  Image heat_map(double middle = 0.5) const;
};

Comparison compare(Image expected, Image actual, const Tolerance& tolerance = {});
/// Every frame must match. If either has several, `on_failed_frame` gets each that does not, or that the other
/// lacks.
Comparison compare(const Frames& expected, const Frames& actual, const Tolerance& tolerance = {},
                   const std::function<void(const Comparison&)>& on_failed_frame = {});

/// The measures, as one line of text.
std::string describe(const Difference& difference);

}  // namespace texrender
