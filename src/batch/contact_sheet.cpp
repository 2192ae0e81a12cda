#include "batch/contact_sheet.hpp"

#include <algorithm>
#include <glm/common.hpp>
#include <set>

#include "base/limits.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "image/decode.hpp"
#include "image/pixels.hpp"
#include "job/output_files.hpp"
#include "job/shots.hpp"

namespace texrender {
namespace {

struct ExpectedFiles {
  std::vector<std::string> paths;
  SheetAxis labels;
  ivec2 size{1};
};

ExpectedFiles expected_files(const Input& input, const RenderOptions& options, FileReader& files) {
  ExpectedFiles expected;
  try {
    Warnings ignored;
    const Shots shots(SceneSource(input.path, files), options, files, ignored);
    // Of an animation, the first frame stands for all.
    for (const OutputFile& file : files_for(shots, input.output, options)) {
      if (file.frame.value_or(0) > 0) continue;
      expected.size = glm::max(expected.size, shots.picture_size(file.page));
      expected.paths.push_back(file.path);
      std::vector<std::string> values;
      for (const std::size_t index : indices_of_cell(shots.axes(), file.page.cells[0]))
        values.push_back(shots.axes()[values.size()].values[index]);
      expected.labels.name = shots.axes().size() == 1 ? shots.axes()[0].name : "";
      expected.labels.values.push_back(file.page.axes.empty() ? join(values, ", ") : "");
    }
  } catch (const Error&) {
    return {};  // The scene will fail in its turn.
  }
  return expected;
}

}  // namespace

ContactSheet::ContactSheet(std::string path, const std::vector<Input>& inputs, const RenderOptions& options)
    : path_(std::move(path)), options_(options) {
  const ImageFormat format = output_format(path_);
  if (is_video(format) || is_video(output_format(inputs.front().output)))
    throw input_error("--sheet {}: a sheet is a still picture, made of pictures and not of videos", path_);
  FileReader files(options.root);
  std::vector<ExpectedFiles> all;
  ivec2 size(1);
  for (const Input& input : inputs)
    size = glm::max(size, all.emplace_back(expected_files(input, options, files)).size);
  guard_output(path_, files);
  check_writable(path_);

  const SheetAxis& across =
      std::ranges::max_element(all, {}, [](const ExpectedFiles& each) { return each.paths.size(); })->labels;
  const bool has_rows = across.values.size() > 1 && std::ranges::all_of(all, [&](const ExpectedFiles& each) {
                          return each.paths.empty() || each.labels.values == across.values;
                        });
  SheetAxis names;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    all[i].paths.resize(std::max<std::size_t>(all[i].paths.size(), has_rows ? across.values.size() : 1));
    all[i].labels.values.resize(all[i].paths.size());
    for (std::size_t k = 0; k < all[i].paths.size(); ++k) {
      const std::string& file = cells_.emplace_back(Cell{inputs[i].name, all[i].paths[k]}).file;
      if (!file.empty() && real_path(file) == real_path(path_))
        throw input_error("--sheet {}: that is also the picture of {}; choose another name", path_, inputs[i].path);
      const std::string& detail = all[i].labels.values[k];
      if (!has_rows || k == 0)
        names.values.push_back(printable(inputs[i].name) + (has_rows || detail.empty() ? "" : " " + detail));
    }
  }
  within("--sheet " + path_, [&] {
    if (cells_.size() > limits::cells)
      throw input_error("{} cells are past the limit of {}; choose some with --only", cells_.size(),
                        with_commas(limits::cells));
    sheet_.emplace(has_rows ? std::vector{names, across} : std::vector{names}, size, options.sheet);
    check_size_for(format, sheet_->size().x, sheet_->size().y);
  });
}

void ContactSheet::write(const RunResults& run) const {
  if (!sheet_) return;
  std::set<std::string> failed;
  for (const Result& result : run.results) {
    if (result.code != ExitCode::Done) failed.insert(result.name);
  }
  const ImageFormat format = output_format(path_);
  Image sheet = sheet_->blank(sample_type_for(format, false));
  for (int i = 0; i < std::ssize(cells_); ++i) {
    const Cell& cell = cells_[i];
    if (cell.file.empty() || failed.contains(cell.name)) continue;
    sheet_->put(with_samples(frames_of(FileReader().read(cell.file), cell.file).next(), sheet.type), i, sheet);
  }
  write_file(path_,
             encode_image(sheet, format, {.compression = options_.compression, .quality = options_.quality}));
}

}  // namespace texrender
