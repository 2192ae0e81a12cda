#include "image/png/filter.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <cstring>
#include <limits>

#include "base/parallel.hpp"

namespace texrender::png {
namespace {

/// One pixel of up to 8 bytes, widened. The compiler maps it to a register of SSE2 or NEON.
using Lanes = std::int16_t __attribute__((vector_size(16)));
using ByteLanes = std::uint8_t __attribute__((vector_size(8)));

Lanes load(const std::uint8_t* bytes) {
  ByteLanes narrow;
  std::memcpy(&narrow, bytes, sizeof narrow);
  return __builtin_convertvector(narrow, Lanes);
}

void store(Lanes lanes, std::uint8_t* bytes) {
  const ByteLanes narrow = __builtin_convertvector(lanes, ByteLanes);
  std::memcpy(bytes, &narrow, sizeof narrow);
}

/// Paeth's predictor: whichever neighbour is nearest to left + above - corner. With the first two in order, that
/// is a matter of two comparisons, which keeps the chain from one pixel to the next short.
template <class Number>
Number paeth(Number left, Number above, Number corner) {
  const Number low = left < above ? left : above;
  const Number high = left < above ? above : left;
  const Number threshold = static_cast<Number>(corner + corner + corner - above - left);
  const Number unless_high = high > threshold ? corner : low;
  return threshold > low ? unless_high : high;
}

template <class Predict>
void subtract(const RowPair& rows, std::uint8_t* out, Predict predict) {
  const std::uint8_t* row = rows.row;
  const std::uint8_t* above = rows.above;
  const int size = rows.size;
  const int step = rows.step;
  for (int i = 0; i < step; ++i) out[i] = static_cast<std::uint8_t>(row[i] - predict(0, above[i], 0));
#pragma omp simd
  for (int i = step; i < size; ++i) {
    out[i] = static_cast<std::uint8_t>(row[i] - predict(row[i - step], above[i], above[i - step]));
  }
}

/// Each pixel needs the one before, so the vector holds one pixel's bytes; what spills past them is overwritten.
template <class Predict>
void add(const RowPair& rows, std::uint8_t* out, Predict predict) {
  const auto [row, row_above, size, step] = rows;
  Lanes left{};
  Lanes corner{};
  for (int i = 0; i < size; i += step) {
    const Lanes above = load(row_above + i);
    left = (load(row + i) + predict(left, above, corner)) & 255;
    corner = above;
    store(left, out + i);
  }
}

/// The sum of the residuals' magnitudes: the heuristic that the PNG specification recommends.
TEXRENDER_VECTORISED int cost_of(const std::uint8_t* residuals, int size) {
  int sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int i = 0; i < size; ++i) sum += std::abs(static_cast<std::uint8_t>(residuals[i] ^ 128) - 128);
  return sum;
}

}  // namespace

TEXRENDER_VECTORISED void filter_row(Filter filter, const RowPair& rows, std::uint8_t* out) {
  using Wide = std::int16_t;
  switch (filter) {
    case Filter::None: std::memcpy(out, rows.row, rows.size); break;
    case Filter::Sub: subtract(rows, out, [](Wide left, Wide, Wide) { return left; }); break;
    case Filter::Up: subtract(rows, out, [](Wide, Wide above, Wide) { return above; }); break;
    case Filter::Average:
      subtract(rows, out, [](Wide left, Wide above, Wide) { return (left + above) >> 1; });
      break;
    case Filter::Paeth:
      subtract(rows, out, [](Wide left, Wide above, Wide corner) { return paeth(left, above, corner); });
      break;
  }
}

Filter choose_filter(const RowPair& rows, std::uint8_t* scratch) {
  Filter best = Filter::None;
  int lowest = std::numeric_limits<int>::max();
  for (const Filter filter : {Filter::None, Filter::Up, Filter::Sub, Filter::Average, Filter::Paeth}) {
    filter_row(filter, rows, scratch);
    const int cost = cost_of(scratch, rows.size);
    if (cost < lowest) {
      lowest = cost;
      best = filter;
    }
  }
  return best;
}

TEXRENDER_VECTORISED void unfilter_row(Filter filter, const RowPair& rows, std::uint8_t* out) {
  const std::uint8_t* row = rows.row;
  const std::uint8_t* row_above = rows.above;
  const int size = rows.size;
  switch (filter) {
    case Filter::None: std::memcpy(out, row, size); break;
    case Filter::Sub: add(rows, out, [](Lanes left, Lanes, Lanes) { return left; }); break;
    case Filter::Up:
#pragma omp simd
      for (int i = 0; i < size; ++i) out[i] = static_cast<std::uint8_t>(row[i] + row_above[i]);
      break;
    case Filter::Average: add(rows, out, [](Lanes left, Lanes above, Lanes) { return (left + above) >> 1; }); break;
    case Filter::Paeth:
      add(rows, out, [](Lanes left, Lanes above, Lanes corner) { return paeth(left, above, corner); });
      break;
  }
}

}  // namespace texrender::png
