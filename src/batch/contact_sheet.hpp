#pragma once

#include "batch/inputs.hpp"
#include "job/options.hpp"

namespace texrender {

/// One labelled sheet of a batch's files. If all inputs have the same number of files, and several, each input gets
/// a row.
class ContactSheet {
public:
  /// Reads the scenes, so that a sheet that cannot be written is refused before anything is drawn.
  ContactSheet(std::string path, const std::vector<Input>& inputs, const RenderOptions& options);

  /// From the first frames of the files that the run has left. An input that failed has an empty cell.
  void write(const RunResults& run) const;
  std::string warning() const { return sheet_ ? sheet_->warning() : ""; }

private:
  struct Cell {
    std::string name;
    std::string file;
  };

  std::string path_;
  const RenderOptions& options_;
  std::vector<Cell> cells_;
  std::optional<Sheet> sheet_;
};

}  // namespace texrender
