#include "job/shots.hpp"

#include <algorithm>
#include <glm/common.hpp>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "job/labels.hpp"
#include "model/model.hpp"

namespace texrender {
namespace {

void turn_tracing_on(Document& document) {
  const JsonMember* own = document.root.member("trace");
  if (own == nullptr || own->value.flag().has_value()) apply_override(document, "trace=true");
}

std::optional<ivec2> size_in_file(const std::vector<View>& views, int index) {
  const std::optional<FileCamera> camera = views.empty() ? std::nullopt : views[index].camera;
  return camera ? camera->size : std::nullopt;
}

/// The variants of the first model that has any, and the path of its key.
std::optional<Variation> variants_among(const std::vector<Object>& objects, const std::string& path,
                                        FileReader& files) {
  for (std::size_t i = 0; i < objects.size(); ++i) {
    Variation variation{fmt::format("{}.{}.shape.variant", path, i)};
    if (const auto* file = objects[i].shape ? std::get_if<ModelFile>(&*objects[i].shape) : nullptr) {
      const auto model = load_model(file->path, files);
      for (const std::string& name : model->variants)
        variation.add(Json{Json::Object{{.key = "label", .value = {name}}, {.key = "value", .value = {name}}}});
    }
    if (!variation.values.empty()) return variation;
    if (auto below = variants_among(objects[i].children, fmt::format("{}.{}.children", path, i), files))
      return below;
  }
  return std::nullopt;
}

}  // namespace

Shots::Shots(SceneSource source, const RenderOptions& options, FileReader& files, Warnings& warnings,
             std::vector<SceneEdit> edits)
    : source_(std::move(source)),
      options_(options),
      files_(files),
      edits_(std::move(edits)),
      views_(views_of(options, files, warnings)) {
  if (const auto size = size_in_file(views_, 0)) {
    source_.change([size = *size](Document& document) {
      apply_override(document, fmt::format("output.width={}", size.x));
      apply_override(document, fmt::format("output.height={}", size.y));
    });
  }
  if (options.trace) source_.change(turn_tracing_on);
  for (const std::string& assignment : options.overrides)
    source_.change([assignment](Document& document) { apply_override(document, assignment); });
  gather_variations();
  name_ = source_.document().name;
  if (options.variants) vary_model(warnings);
  double count = 1;
  for (const Variation& variation : variations_) count *= static_cast<double>(variation.values.size());
  if (const double cells = count * cells_per_variant(); cells > limits::cells)
    throw input_error("{}: {:.0f} combinations are past the limit of {}", name_, cells, with_commas(limits::cells));

  axes_ = axes_of(variations_, views_);
  for (int variant = 0; variant < count; ++variant) {
    open(variant);
    variants_.push_back({still_.output, still_.animation});
    if (variant == 0) tolerance_ = still_.tolerance;
    tolerance_.is_noisy = tolerance_.is_noisy || still_.has_noise;
    if (still_.animation && still_.animation->frame_count() > limits::frames)
      throw input_error("{}: at that --fps, the frames are past the limit of {}", name_,
                        with_commas(limits::frames));
    warn_of_idle_settings(warnings);
  }
}

void Shots::gather_variations() {
  const auto taken = std::make_shared<std::vector<Variation>>();
  source_.change([taken](Document& document) { *taken = take_variations(document); });
  variations_ = *taken;
  const std::size_t own = variations_.size();
  std::vector<std::string> typed;
  for (const std::string& text : options_.variations) {
    Variation variation = parse_variation(text);
    if (std::ranges::contains(typed, variation.path))
      throw input_error("--vary {}: that path is varied twice; give all its values at once", text);
    typed.push_back(variation.path);
    const auto same = std::ranges::find(variations_, variation.path, &Variation::path);
    (same < variations_.begin() + static_cast<std::ptrdiff_t>(own) ? *same : variations_.emplace_back()) =
        std::move(variation);
  }
}

void Shots::vary_model(Warnings& warnings) {
  axes_ = axes_of(variations_, {});
  open(0);
  open_variant_ = -1;
  if (std::optional<Variation> variants = variants_among(still_.objects, "objects", files_))
    return variations_.push_back(std::move(*variants));
  warnings.add(name_ + ": --variants has no effect, since no model in it has any");
}

void Shots::open(int variant) {
  if (variant == open_variant_) return;
  open_variant_ = -1;
  if (!variations_.empty()) {
    varied_ = source_;
    const std::vector<std::size_t> indices =
        indices_of_cell(axes_, static_cast<std::size_t>(variant) * cells_per_variant());
    for (std::size_t i = 0; i < variations_.size(); ++i)
      varied_->change(
          [this, i, index = indices[i]](Document& document) { apply_variation(document, variations_[i], index); });
  }
  still_ = read(options_.time);
  if (still_.animation && !still_.time) still_.time = 0;
  if (still_.animation && options_.fps && !options_.turntable) still_.animation->fps = *options_.fps;
  open_variant_ = variant;
}

Scene Shots::read(std::optional<double> time) {
  Scene scene = read_scene((varied_ ? *varied_ : source_).document(), files_, time);
  for (const SceneEdit& edit : edits_) edit(scene);
  return scene;
}

void Shots::warn_of_idle_settings(Warnings& warnings) const {
  for (const std::string& warning : still_.warnings) warnings.add(warning);
  if (!options_.cameras.empty() &&
      (still_.camera.projection != Projection(Lens::Perspective) || !still_.camera.name.empty()))
    warnings.add(
        name_ +
        R"(: "camera.projection" and --camera have no effect beside --cameras, whose lenses are perspective)");
  const Variant& variant = variants_.back();
  if (still_.has_keys && !still_.time)
    warnings.add(
        name_ +
        R"(: values have "keys", but they are read at 0; give --time, or the scene an "animation" with a "duration")");
  if (options_.turntable && !options_.fps && variant.animation && variant.animation->names_fps &&
      std::abs(variant.animation->fps - rate_of(variant)) > 1e-6) {
    warnings.add(fmt::format(
        R"({}: "animation.fps" has no effect on a turntable, which plays at {:.4g} frames a second; give --fps {})",
        name_, rate_of(variant), variant.animation->fps));
  }
  if (options_.fps && !is_animated(variant_count() * cells_per_variant() - 1))
    warnings.add(
        name_ +
        R"(: --fps has no effect on a still picture; give --turntable, or the scene an "animation" with a "duration")");
}

Shots::Shot Shots::shot_at(int cell, int frame) const {
  return views_.empty() ? Shot{cell, frame} : Shot{cell / cells_per_variant(), cell % cells_per_variant()};
}

const Shots::Variant& Shots::variant_of(int cell) const {
  return variants_[shot_at(cell, 0).variant];
}

bool Shots::is_animated(int cell) const {
  return options_.turntable || (variant_of(cell).animation && !options_.time && views_.empty());
}

std::vector<Page> Shots::pages(const std::vector<bool>& split) const {
  std::map<std::vector<std::size_t>, std::vector<int>> cells_by_place;
  for (int cell = 0; cell < cell_count(); ++cell) {
    std::vector<std::size_t> place = indices_of_cell(axes_, cell);
    for (std::size_t i = 0; i < place.size(); ++i) place[i] *= split[i] ? 1 : 0;
    cells_by_place[place].push_back(cell);
  }
  Page page;
  for (std::size_t i = 0; i < axes_.size(); ++i) {
    if (!split[i]) page.axes.push_back(axes_[i]);
  }
  std::vector<Page> all;
  all.reserve(cells_by_place.size());
  for (auto& [place, cells] : cells_by_place) all.push_back({std::move(cells), page.axes});
  return all;
}

int Shots::frame_count(const Page& page) const {
  const auto count_of = [&](int cell) { return is_animated(cell) ? moment_count(variant_of(cell)) : 1; };
  const int count = count_of(page.cells[0]);
  for (const int other : page.cells) {
    if (count_of(other) != count || (count > 1 && fps(other) != fps(page.cells[0])))
      throw input_error(
          "{}: the cells of a sheet must have the same frames; use --split, or pick a moment with --time", name_);
  }
  return count;
}

double Shots::fps(int cell) const {
  return rate_of(variant_of(cell));
}

double Shots::rate_of(const Variant& variant) const {
  constexpr double turntable_fps = 24;
  if (!variant.animation || holds_time()) return options_.fps.value_or(turntable_fps);
  return options_.turntable ? options_.fps.value_or(*options_.turntable / variant.animation->duration)
                            : variant.animation->fps;
}

int Shots::moment_count(const Variant& variant) const {
  return turns().value_or(variant.animation ? static_cast<int>(variant.animation->frame_count()) : 1);
}

ivec2 Shots::picture_size(const Page& page) const {
  return page.axes.empty() ? size_of(shot_at(page.cells[0], 0)) : sheet(page).size();
}

/// The scene starts with the size of a camera file's first frame. If the user leaves that, each frame has its own.
ivec2 Shots::size_of(const Shot& shot) const {
  const ivec2 size(variants_[shot.variant].output.width, variants_[shot.variant].output.height);
  return size_in_file(views_, 0) == size ? size_in_file(views_, shot.moment).value_or(size) : size;
}

Sheet Shots::sheet(const Page& page) const {
  ivec2 size(0);
  for (const int cell : page.cells) size = glm::max(size, picture_size({{cell}}));
  return within(name_, [&] { return Sheet(page.axes, size, options_.sheet); });
}

std::vector<int> Shots::framed_moments(int variant) const {
  const int count = moment_count(variants_[variant]);
  // Views that lie on no path say nothing about those between them.
  const int most_sampled = !views_.empty() && (views_[0].elevation || views_[0].camera) ? count : 72;
  std::vector<int> moments(count > 1 ? std::min(count, most_sampled) : 0);
  for (std::size_t i = 1; i < moments.size(); ++i)
    moments[i] = static_cast<int>(i * (count - 1) / (moments.size() - 1));
  return moments;
}

Scene Shots::moment(const Shot& shot) {
  open(shot.variant);
  Scene scene = still_.animation && !holds_time() ? read(shot.moment / rate_of(variants_[shot.variant])) : still_;
  if (scene.animation && !holds_time()) scene.animation->fps = rate_of(variants_[shot.variant]);
  if (options_.turntable) scene.camera.turntable_degrees = 360.0 * shot.moment / *options_.turntable;
  if (views_.empty()) return scene;
  scene.output.width = size_of(shot).x;
  scene.output.height = size_of(shot).y;
  views_[shot.moment].apply(scene);
  return scene;
}

Scene Shots::scene(const Shot& shot) {
  open(shot.variant);
  return options_.time && !turns() ? still_ : moment(shot);
}

ShotRecord Shots::record(const Shot& shot, const Scene& scene) const {
  ShotRecord record{.time = scene.time,
                    .turn = scene.camera.turntable_degrees,
                    .area = {0, 0, scene.output.width, scene.output.height}};
  const std::vector<std::size_t> indices =
      indices_of_cell(axes_, static_cast<std::size_t>(shot.variant) * cells_per_variant());
  for (std::size_t i = 0; i < variations_.size(); ++i)
    record.values.emplace_back(variations_[i].path, variations_[i].values[indices[i]].text());
  return record;
}

}  // namespace texrender
