#include "render/traced/traced_picture.hpp"

#include "base/parallel.hpp"
#include "render/memo.hpp"
#include "render/raster/finish.hpp"
#include "render/raster/rasterizer.hpp"
#include "render/traced/hit_shader_runner.hpp"
#include "texels/resample.hpp"
#include "trace/denoiser.hpp"
#include "trace/oidn.hpp"
#include "trace/waves.hpp"

namespace texrender {
namespace {

/// The background as premultiplied floats. A plain colour gives a single pixel.
Image draw_background(const RenderContext& context, DrawList list, const ProjectiveCamera& view,
                      const PixelBox& window) {
  list.encoding = Encoding::PremultipliedFloats;
  if (list.backdrop) return rasterize(context, list, view, window);
  Image color(1, 1, 4, SampleType::F32);
  *color.row<vec4>(0) = list.plain_background;
  return color;
}

bool is_just_the_environment(const Scene& scene) {
  const TexturePtr background = background_of(scene);
  const auto* lookup = std::get_if<EnvironmentTexture>(&background->kind);
  return lookup != nullptr && !lookup->map && lookup->blur == 0 && lookup->lod_bias == 0 && !lookup->irradiance &&
         lookup->space == LookupSpace::World && !background->channel;
}

ImagePtr backdrop_behind_glass(const PassInputs& inputs, const DrawList& background) {
  if (!inputs.planned.has_glass || is_just_the_environment(inputs.scene())) return nullptr;
  ProjectiveCamera view = inputs.camera().view;
  while (std::max(view.size.x, view.size.y) > 4096) view.size = (view.size + 1) / 2;
  return std::make_shared<const Image>(draw_background(inputs.context, background, view, {{0, 0}, view.size}));
}

MeshBvhPtr kept_bvh(const RenderContext& context, const MeshPtr& mesh, const vec3& origin) {
  const auto describe = [&](Fingerprint& fingerprint) {
    fingerprint.add("bvh", origin);
    fingerprint.add_triangles(mesh);
  };
  // The BVH counts as 0 bytes in the memo, since the next picture would need the same memory anyway.
  return Memo::recall(
      context, describe, [&] { return build_bvh(mesh, origin); }, [](const MeshBvhPtr&) { return 0; });
}

/// Premultiplied, and bottom row first. `behind` is the film's background.
std::vector<vec4> developed(const TracedScene& scene, const Film& film, const Image& behind, Encoding encoding) {
  const Output& output = scene.scene.output;
  const std::vector<PixelLight> means = denoised(film, scene.settings.denoise, scene.gain);
  std::vector<vec4> colors(means.size());
  const auto for_each_pixel = [&](const auto& work) {
    parallel_ranges(static_cast<int>(colors.size()), 8192, [&](int begin, int end) {
      for (int i = begin; i < end; ++i) work(i);
    });
  };
  for_each_pixel([&](int i) {
    const ivec2 at =
        glm::min(ivec2(i % film.size.x, film.size.y - 1 - i / film.size.x), ivec2(behind.width, behind.height) - 1);
    colors[i] = develop(means[i], color_at(behind, false, at.x, at.y), output, encoding == Encoding::Floats);
  });
  if (scene.settings.denoise != Denoiser::None) smooth_uncertain(film, means, scene.gain, colors);
  if (output.white_page && (encoding == Encoding::SrgbBytes || encoding == Encoding::SrgbWords))
    for_each_pixel([&](int i) { colors[i] = for_white_page(colors[i]); });
  return colors;
}

}  // namespace

Image trace_picture(const PassInputs& inputs, const DrawList& background, const PixelBox& window) {
  const RenderContext& context = inputs.context;
  const PlacedCamera& camera = inputs.camera();
  if (inputs.planned.trace && inputs.planned.trace->denoise == Denoiser::Oidn) require_oidn();
  HitShaderRunner materials(inputs);
  PassTextures textures(inputs, inputs.scene(), camera.view.axes);
  const TracedScene scene(camera,
                          {materials, [&](const EnvironmentPtr& each) { return textures.environment(each); },
                           [&](const MeshPtr& mesh, const vec3& origin) { return kept_bvh(context, mesh, origin); },
                           backdrop_behind_glass(inputs, background), is_just_the_environment(inputs.scene())});
  context.stopwatch.lap("prepare");

  Image picture = blank_picture(background, window.size());
  const DrawList file{.encoding = background.encoding};
  const auto tiles = film_tiles(window, scene.settings.denoise);
  for (std::size_t i = 0; i < tiles.size(); ++i) {
    const auto& [tile, traced] = tiles[i];
    const Film film = trace_pixels(scene, materials, traced, [&](double done) {
      if (context.progress && inputs.planned.key.empty())
        context.progress((static_cast<double>(i) + done) / static_cast<double>(tiles.size()));
    });
    context.stopwatch.lap("trace");
    const std::vector<vec4> colors =
        developed(scene, film, draw_background(context, background, camera.view, traced), background.encoding);
    for (int y = tile.low.y; y < tile.high.y; ++y) {
      const vec4* row = &colors[(y - traced.low.y) * film.size.x + tile.low.x - traced.low.x];
      finish_pixels(file, row, {ivec2(tile.low.x, y) - window.low, ivec2(tile.high.x, y + 1) - window.low},
                    picture);
    }
    context.stopwatch.lap("draw");
  }
  return picture;
}

}  // namespace texrender
