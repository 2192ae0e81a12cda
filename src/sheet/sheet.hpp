#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "image/image.hpp"
#include "scene/tolerance.hpp"
#include "scene/vectors.hpp"

namespace texrender {

/// One thing that varies across a sheet.
struct SheetAxis {
  std::string name;  ///< Empty if the values speak for themselves.
  std::vector<std::string> values;
  std::string field;  ///< What stands for it in the name of a file.
};

struct SheetOptions {
  bool no_labels = false;
  std::optional<int> columns;
  std::string title;
};

/// Which value of each axis a cell has. The last axis changes fastest.
std::vector<std::size_t> indices_of_cell(const std::vector<SheetAxis>& axes, std::size_t cell);

/// Where the cells and the labels of a contact sheet lie.
class Sheet {
public:
  /// `cell` holds the largest picture. A sheet that is past the limits is refused.
  Sheet(const std::vector<SheetAxis>& axes, ivec2 cell, const SheetOptions& options);

  ivec2 size() const { return size_; }
  /// About the first label that cannot be drawn as it should be.
  std::string warning() const;
  /// With its labels, and no pictures.
  Image blank(SampleType samples) const;
  /// Copies the picture, which has the sheet's type of samples, to the middle of its cell, and says where that is.
  Rectangle put(const Image& picture, int cell, Image& sheet) const;

private:
  struct Label {
    std::string name;
    std::string value;
  };
  struct Writing {
    std::string text;
    ivec2 start;
    bool is_name;
    int size = 0;  ///< 0: that of the labels.
  };

  /// Each makes room for its labels, and writes them.
  void write_title(const std::string& title);
  void label_rows_and_columns(const std::vector<SheetAxis>& axes);
  void label_cells(const std::vector<SheetAxis>& axes);
  void choose_text_size(const std::vector<Label>& labels, int width);
  int width_of(const Label& label) const;
  int line_height() const { return text_size_ * 3 / 2; }
  /// In the line under `corner`. `alignment` is 0 for the left, 1 for the middle and 2 for the right.
  void write(const Label& label, ivec2 corner, int width, int alignment);
  ivec2 corner_of(int cell) const { return origin_ + pitch_ * ivec2(cell % columns_, cell / columns_); }

  ivec2 cell_;
  int count_ = 1;
  int columns_ = 1;
  int gutter_ = 0;
  int text_size_ = 0;
  ivec2 origin_{0};
  ivec2 pitch_;
  ivec2 size_{0};
  std::vector<Writing> writings_;
  std::vector<std::string> values_;                           ///< Of all axes.
  std::map<int, std::map<std::string, std::string>> fitted_;  ///< The values, shortened to fit each width.
};

}  // namespace texrender
