#pragma once

#include <functional>
#include <optional>
#include <string>

#include "compare/difference.hpp"
#include "image/decode.hpp"

namespace texrender {

/// Just above the 0.07 that one level in every channel of every pixel can reach.
constexpr double default_flip_mean = 0.08;
/// Below the 0.03 of one grey level: hardly any change that is not driver noise passes.
constexpr double default_flip_local = 0.02;

/// `preferred`, with what it leaves open taken from `fallback`. The rectangles of both are ignored.
Tolerance combined(Tolerance preferred, const Tolerance& fallback);

struct Verdict {
  PictureSize expected_size;
  PictureSize actual_size;
  int frame = 0;                         ///< The worst one, which the rest describes.
  std::optional<Difference> difference;  ///< None if the sizes differ.
  std::string failure;                   ///< Why the pictures do not match; empty if they do.

  bool match() const { return failure.empty(); }
};

/// A verdict, with the frames that it describes.
struct Comparison {
  Verdict verdict;
  Image expected;
  Image actual;
  Image errors;

  /// The FLIP errors, from black through purple and orange to pale yellow. Needs a `difference`.
  Image heat_map() const;
};

Comparison compare(Image expected, Image actual, const Tolerance& tolerance = {});
/// Every frame must match.
Comparison compare(const Frames& expected, const Frames& actual, const Tolerance& tolerance = {});

/// The measures, as one line of text.
std::string describe(const Difference& difference);

}  // namespace texrender
