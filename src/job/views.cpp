#include "job/views.hpp"

#include "base/error.hpp"

namespace texrender {
namespace {

/// Even steps in height give equal areas, and the golden angle keeps neighbours apart: a Fibonacci lattice.
View spread_view(Spread spread, int index, int count) {
  if (spread == Spread::Ring) return {fmt::format("{:.4g}°", 360.0 * index / count), 360.0 * index / count};
  const double turn = std::fmod(index * 180 * (3 - std::sqrt(5)), 360);
  const double height = 1 - (index + 0.5) / count * (spread == Spread::Sphere ? 2 : 1);
  const double elevation = std::asin(height) * 180 / pi;
  return {.label = fmt::format("{}°, {}°", std::lround(turn), std::lround(elevation)),
          .turn = turn,
          .elevation = elevation,
          .carries_lights = false};
}

}  // namespace

void View::apply(Scene& scene) const {
  if (camera) {
    scene.camera = {.pose = camera->pose,
                    .intrinsics = camera->intrinsics_at({scene.output.width, scene.output.height}),
                    .aperture = scene.camera.aperture,
                    .focus = scene.camera.focus};
  }
  scene.camera.turntable_degrees = turn;
  scene.camera.elevation = elevation;
  scene.camera.carries_lights = carries_lights;
}

std::vector<View> views_of(const RenderOptions& options, FileReader& files, Warnings& warnings) {
  if (options.views && options.turntable)
    throw input_error("give either --views, for stills, or --turntable, for an animation");
  if (!options.cameras.empty() && (options.views || options.turntable))
    throw input_error("--cameras says where each picture is taken from; leave out --views and --turntable");
  if (options.spread && !options.views) throw input_error("--spread says where the views stand; give --views too");
  std::vector<View> views;
  for (int i = 0; options.views && i < *options.views; ++i)
    views.push_back(spread_view(options.spread.value_or(Spread::Ring), i, *options.views));
  if (options.cameras.empty()) return views;

  const CameraFile file = read_camera_file(options.cameras, files, warnings);
  for (const FileCamera& camera : file.cameras) {
    views.push_back({.label = std::to_string(views.size()),
                     .camera = camera,

                     .carries_lights = file.carries_lights});
  }
  return views;
}

}  // namespace texrender
