#include "job/texture_files.hpp"

#include "base/file_writer.hpp"
#include "base/path.hpp"
#include "job/output_files.hpp"

namespace texrender {
namespace {

std::size_t place_among(const char* flag, const std::string& word, const std::vector<std::string>& words) {
  const auto found = std::ranges::find(words, lower_case(word));
  if (found == words.end()) throw input_error("{} {}: expected one of {}", flag, word, join(words, ", "));
  return found - words.begin();
}

}  // namespace

std::optional<BlockFormat> blocks_named(const std::string& name, const Image& image, Content content) {
  using enum BlockFormat;
  if (name.empty()) return std::nullopt;
  const BlockFormat fitting = content == Content::Normal                         ? Bc5
                              : !is_opaque(image)                                ? Bc3
                              : content != Content::Color && is_only_grey(image) ? Bc4
                                                                                 : Bc1;
  const BlockFormat format =
      std::array{Bc1, Bc3, Bc4, Bc5, fitting}[place_among("--blocks", name, {"bc1", "bc3", "bc4", "bc5", "auto"})];
  if (content == Content::Color && format >= Bc4)
    throw input_error("--blocks {} cannot hold colours; give bc1 or bc3, or --as data or --as normal", name);
  return format;
}

std::string convert_to_texture(Job& job, const Conversion& conversion) {
  std::string output =
      conversion.output +
      (conversion.lacks_extension ? "." + (conversion.format.empty() ? "ktx2" : conversion.format) : "");
  const std::optional<Container> format = container_for_path(output);
  if (!format) throw input_error("{}: --to texture writes a .ktx2 or a .dds file", output);
  if (conversion.size || conversion.blur || conversion.irradiance || conversion.prefilter || conversion.fov ||
      conversion.from_fov || !conversion.from.empty() || !conversion.face_order.empty() ||
      !job.options.overrides.empty())
    throw input_error("--to texture keeps the image as it is, and takes only --as, --blocks and --format");
  const std::string usual = equal_ignoring_case(conversion.blocks, "bc5")   ? "normal"
                            : equal_ignoring_case(conversion.blocks, "bc4") ? "data"
                                                                            : "color";
  const auto content = static_cast<Content>(
      place_among("--as", conversion.content.empty() ? usual : conversion.content, {"color", "data", "normal"}));
  check_writable(output);
  const Assets::Loaded loaded = job.assets.load({conversion.input}, content == Content::Color);
  job.warnings.add(loaded.warning);
  const ImagePtr image = content == Content::Normal ? with_whole_normals(loaded.image) : loaded.image;
  job.stopwatch.lap("load");
  const std::optional<BlockFormat> blocks = blocks_named(conversion.blocks, *image, content);
  if (blocks && blocks != BlockFormat::Bc3 && !is_opaque(*image))
    job.warnings.add(conversion.input + ": its alpha is left out; --blocks bc3 keeps it");
  if (blocks && image->type == SampleType::F32)
    job.warnings.add(conversion.input + ": blocks hold no values above 1; leave out --blocks to keep them");
  const Bytes encoded = encode_texture(*image, content, blocks, *format);
  job.stopwatch.lap("encode");
  guard_output(output, job.files);
  conversion.guard_inputs(output);
  AtomicFile file(output, job.options.durability);
  file.write(encoded);
  file.commit();
  job.outputs.push_back({.path = output, .area = {0, 0, image->width, image->height}});
  job.stopwatch.lap("write");
  return output;
}

}  // namespace texrender
