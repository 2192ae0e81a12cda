#include "sheet/sheet.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/srgb.hpp"
#include "base/text.hpp"
#include "image/pixels.hpp"
#include "sheet/typeface.hpp"

namespace texrender {
namespace {

/// A short list is one row. A long one is about square, with full rows if it can have them.
int columns_for(int count) {
  if (count <= 6) return count;
  const int square = static_cast<int>(std::ceil(std::sqrt(count)));
  for (int columns = square; columns <= square * 3 / 2 + 1; ++columns) {
    if (count % columns == 0) return columns;
  }
  return square;
}

std::string lead_of(const std::string& name) {
  return name.empty() ? "" : name + " ";
}

void set_grey(Image& image, ivec2 at, float level) {
  for (int i = at.x * image.channels; i < at.x * image.channels + 3; ++i) {
    if (image.type == SampleType::U8) image.row(at.y)[i] = std::lround(255 * level);
    if (image.type == SampleType::U16) image.row<std::uint16_t>(at.y)[i] = std::lround(65535 * level);
    if (image.type == SampleType::F32) image.row<float>(at.y)[i] = decode_srgb(level);
  }
}

float grey_at(const Image& image, ivec2 at) {
  const int i = at.x * image.channels;
  if (image.type == SampleType::F32) return encode_srgb(image.row<float>(at.y)[i]);
  return image.type == SampleType::U8 ? static_cast<float>(image.row(at.y)[i]) / 255
                                      : static_cast<float>(image.row<std::uint16_t>(at.y)[i]) / 65535;
}

}  // namespace

std::vector<std::size_t> indices_of_cell(const std::vector<SheetAxis>& axes, std::size_t cell) {
  std::vector<std::size_t> indices(axes.size());
  for (std::size_t i = axes.size(); i-- > 0; cell /= axes[i].values.size())
    indices[i] = cell % axes[i].values.size();
  return indices;
}

Sheet::Sheet(const std::vector<SheetAxis>& axes, ivec2 cell, const SheetOptions& options)
    : cell_(cell), pitch_(cell) {
  for (const SheetAxis& axis : axes) count_ *= static_cast<int>(axis.values.size());
  for (const SheetAxis& axis : axes) values_.insert(values_.end(), axis.values.begin(), axis.values.end());
  const int across = static_cast<int>(axes.back().values.size());
  columns_ = std::min(options.columns.value_or(axes.size() > 1 ? across : columns_for(count_)), count_);
  const ivec2 grid(columns_, (count_ + columns_ - 1) / columns_);
  const auto refuse_past_limits = [&](const dvec2& size) {
    if (std::max(size.x, size.y) <= limits::output_side && size.x * size.y <= limits::sheet_pixels) return;
    throw input_error(
        "a sheet of {} by {} cells would be {:.0f}x{:.0f}, past the limit of {} pixels a side and {} in all; use a "
        "smaller --size, or --split for a file of each",
        grid.x, grid.y, size.x, size.y, with_commas(limits::output_side), with_commas(limits::sheet_pixels));
  };
  refuse_past_limits(dvec2(grid) * dvec2(cell));
  if (!options.no_labels) {
    text_size_ = std::clamp(std::min(cell.x, 2 * cell.y) / 15, 11, 96);
    gutter_ = text_size_ * 2 / 3;
    origin_ = ivec2(gutter_);
    pitch_ += gutter_;
    axes.size() > 1 && columns_ == across ? label_rows_and_columns(axes) : label_cells(axes);
  }
  size_ = origin_ + pitch_ * grid;
  if (!options.title.empty()) write_title(options.title);
  refuse_past_limits(size_);
}

void Sheet::write_title(const std::string& title) {
  int size = std::clamp(std::min(cell_.x, 2 * cell_.y) / 10, 15, 144);
  while (size > 11 && text_width(title, size) > size_.x - size) --size;
  const std::string shown = fitted_text(title, size, size_.x - size);
  const int height = 2 * size;
  for (Writing& writing : writings_) writing.start.y += height;
  writings_.push_back({shown, {(size_.x - text_width(shown, size)) / 2, size * 3 / 2}, false, size});
  origin_.y += height;
  size_.y += height;
}

void Sheet::label_rows_and_columns(const std::vector<SheetAxis>& axes) {
  std::vector<Label> heads;
  for (const std::string& value : axes.back().values) heads.push_back({axes.back().name, value});
  choose_text_size(heads, cell_.x);
  int margin = 0;
  for (std::size_t i = 0; i + 1 < axes.size(); ++i) {
    for (const std::string& value : axes[i].values) margin = std::max(margin, width_of({axes[i].name, value}));
  }
  margin = std::min(margin, 20 * text_size_);
  const int lines = static_cast<int>(axes.size()) - 1;
  pitch_.y = std::max(cell_.y, lines * line_height()) + gutter_;
  origin_ += ivec2(margin + gutter_, line_height());
  for (int column = 0; column < columns_; ++column)
    write(heads[column], corner_of(column) - ivec2(0, line_height() + gutter_ / 3), cell_.x, 1);
  for (int cell = 0; cell < count_; cell += columns_) {
    const std::vector<std::size_t> indices = indices_of_cell(axes, cell);
    const int top = corner_of(cell).y + std::max(cell_.y - lines * line_height(), 0) / 2;
    for (int i = 0; i < lines; ++i)
      write({axes[i].name, axes[i].values[indices[i]]}, {gutter_, top + i * line_height()}, margin, 2);
  }
}

void Sheet::label_cells(const std::vector<SheetAxis>& axes) {
  std::vector<Label> all;
  for (const SheetAxis& axis : axes) {
    for (const std::string& value : axis.values) all.push_back({axis.name, value});
  }
  choose_text_size(all, cell_.x);
  // If the cells are too narrow for the axes' names, the names stand once, as a title.
  const bool has_title = std::ranges::any_of(
      all, [&](const Label& label) { return !label.name.empty() && width_of(label) > cell_.x; });
  if (has_title) {
    std::vector<std::string> names;
    for (const SheetAxis& axis : axes) {
      if (!axis.name.empty()) names.push_back(axis.name);
    }
    write({"", join(names, ", ")}, {gutter_, gutter_ * 2 / 3}, columns_ * pitch_.x - gutter_, 0);
    origin_.y += line_height();
  }
  pitch_.y += static_cast<int>(axes.size()) * line_height();
  for (int cell = 0; cell < count_; ++cell) {
    const std::vector<std::size_t> indices = indices_of_cell(axes, cell);
    for (int i = 0; i < std::ssize(axes); ++i)
      write({has_title ? "" : axes[i].name, axes[i].values[indices[i]]},
            corner_of(cell) + ivec2(0, cell_.y + gutter_ / 3 + i * line_height()), cell_.x, 1);
  }
}

void Sheet::choose_text_size(const std::vector<Label>& labels, int width) {
  const int smallest = std::max(text_size_ * 2 / 3, 10);
  for (const Label& label : labels) {
    while (text_size_ > smallest && width_of(label) > width) --text_size_;
  }
}

int Sheet::width_of(const Label& label) const {
  return text_width(lead_of(label.name), text_size_) + text_width(label.value, text_size_);
}

void Sheet::write(const Label& label, ivec2 corner, int width, int alignment) {
  if (!fitted_.contains(width)) fitted_[width] = fitted_apart(values_, text_size_, width);
  const std::string value = fitted_[width].contains(label.value) ? fitted_[width][label.value]
                                                                 : fitted_text(label.value, text_size_, width);
  const std::string lead = fitted_text(lead_of(label.name), text_size_, width - text_width(value, text_size_));
  const int lead_width = text_width(lead, text_size_);
  const ivec2 start =
      corner + ivec2((width - lead_width - text_width(value, text_size_)) * alignment / 2, text_size_ * 11 / 10);
  writings_.push_back({lead, start, true});
  writings_.push_back({value, start + ivec2(lead_width, 0), false});
}

std::string Sheet::warning() const {
  for (const Writing& writing : writings_) {
    if (std::string text = warning_about_text(writing.text); !text.empty()) return text;
  }
  return {};
}

Image Sheet::blank(SampleType samples) const {
  const bool has_paper = !writings_.empty();
  Image sheet(size_.x, size_.y, has_paper || count_ % columns_ == 0 ? 3 : 4, samples);
  if (!has_paper) return sheet;
  for (int x = 0; x < size_.x; ++x) set_grey(sheet, {x, 0}, 1);
  for (int y = 1; y < size_.y; ++y) std::memcpy(sheet.row(y), sheet.row(0), sheet.row_bytes());
  for (const Writing& writing : writings_) {
    trace_text(writing.text, writing.size > 0 ? writing.size : text_size_, [&](int x, int y, float coverage) {
      const ivec2 at = writing.start + ivec2(x, y);
      if (at.x < 0 || at.y < 0 || at.x >= size_.x || at.y >= size_.y) return;
      set_grey(sheet, at, std::lerp(grey_at(sheet, at), writing.is_name ? 0.38F : 0.08F, coverage));
    });
  }
  return sheet;
}

Rectangle Sheet::put(const Image& picture, int cell, Image& sheet) const {
  if (picture.width > cell_.x || picture.height > cell_.y)
    throw input_error("the cells of a sheet cannot grow while it plays; use --split, or pick a moment with --time");
  const ivec2 corner = corner_of(cell) + (cell_ - ivec2(picture.width, picture.height)) / 2;
  if (picture.has_alpha()) sheet = with_alpha(std::move(sheet));
  paste(sheet.has_alpha() ? with_alpha(picture) : picture, corner.x, corner.y, sheet);
  return {corner.x, corner.y, picture.width, picture.height};
}

}  // namespace texrender
