#pragma once

#include <cstddef>
#include <cstdint>

// PNG's row filters, which store each byte as its difference from a prediction by its neighbours.
namespace texrender::png {

enum class Filter : std::uint8_t { None, Sub, Up, Average, Paeth };

/// The bytes past the end of each of its rows that `unfilter_row` may read or write.
constexpr std::size_t row_slack = 8;

/// A row of `size` bytes, `step` to a pixel, with the row above it, which is zeros at the top.
struct RowPair {
  const std::uint8_t* row;
  const std::uint8_t* above;
  int size;
  int step;
};

void filter_row(Filter filter, const RowPair& rows, std::uint8_t* out);

/// The filter that is likely to compress best. `scratch` has room for the row.
Filter choose_filter(const RowPair& rows, std::uint8_t* scratch);

/// `rows.row` is filtered and `rows.above` is not.
void unfilter_row(Filter filter, const RowPair& rows, std::uint8_t* out);

}  // namespace texrender::png
