#include "render/traced/hit_shader_runner.hpp"

#include <epoxy/gl.h>

#include "render/passes/object_draws.hpp"
#include "render/raster/faults.hpp"
#include "render/raster/uniforms.hpp"

namespace texrender {
namespace {

/// As in shaders/geometry/hit_point.glsl.
constexpr int line_pixels = 32;
constexpr int most_lines = 2048;
constexpr float loops_were_cut_off = -3e38F;

}  // namespace

/// Even, since drivers shade blocks of 2x2 pixels.
int HitShaderRunner::Strip::lines() const {
  const int per_pair = 2 * line_pixels / (pixels_across() * pixels_across());
  return 2 * ((static_cast<int>(hits.size()) + per_pair - 1) / per_pair);
}

HitShaderRunner::HitShaderRunner(const PassInputs& inputs, bool is_for_maps)
    : inputs_(inputs),
      gpu_(inputs.context.gpu),
      options_(off_screen_options(inputs)),
      textures_(inputs, inputs.scene(), inputs.camera().view.axes) {
  options_.is_for_maps = is_for_maps;
}

std::pair<int, const MaterialLayout*> HitShaderRunner::add(const Instance& instance) {
  // Instances share a shader if they agree in everything that its code depends on.
  const Mesh& mesh = *instance.geometry->mesh;
  const Bounds box = mesh.uvs.empty() ? instance.object_bounds : Bounds{dvec3(0), dvec3(0)};
  const dvec3& origin = instance.object_origin;
  const int form = (mesh.uvs.empty() ? 1 : 0) | (mesh.tangents.empty() ? 2 : 0) | (mesh.normals.empty() ? 4 : 0) |
                   (instance.is_built_in ? 8 : 0) | (instance.geometry->has_translucent_colors ? 16 : 0) |
                   static_cast<int>(instance.geometry->drawn_from) << 5 | (mesh.is_mikktspace ? 128 : 0) |
                   (instance.mirror + 1) << 8;
  const std::tuple key(instance.material.get(), form,
                       std::vector{origin.x, origin.y, origin.z, instance.uv_origin.x, instance.uv_origin.y,
                                   box.low.x, box.low.y, box.low.z, box.radius()});
  if (const auto known = numbers_.find(key); known != numbers_.end())
    return {known->second, &entries_[known->second].shaders.layout};

  textures_.use_instance(instance);
  Entry& entry = entries_.emplace_back(Entry{hit_shaders(surface_of(instance), options_, textures_),
                                             view_uniforms(inputs_.camera().view, inputs_.space(), false)});
  set_placement(entry.uniforms, instance, instance.world_from_mesh(), inputs_.space());
  entry.uniforms.render_from_object = glm::mat3(1);
  entry.uniforms.picture_size = inputs_.camera().view.size;
  for (const Shader& shader : entry.shaders.shaders) {
    gpu_.device();
    entry.programs.push_back(&gpu_.program(shader));
    for (const Binding& binding : shader.bindings)
      inputs_.context.warnings.add(gpu_.texture(binding.texels).warning());
  }
  const int number = static_cast<int>(entries_.size()) - 1;
  if (!textures_.has_read_probe()) numbers_[key] = number;
  return {number, &entry.shaders.layout};
}

void HitShaderRunner::evaluate(std::span<MaterialRequest* const> requests) {
  for (MaterialRequest* request : requests) entries_[request->material].waiting.push_back(request);
  std::vector<Strip> strips;
  int lines = 0;
  const auto flush = [&] {
    draw(strips);
    for (const Strip& strip : strips) take_results(strip);
    strips.clear();
    rows_.clear();
    lines = 0;
  };
  for (Entry& entry : entries_) {
    constexpr std::size_t most_hits = line_pixels * most_lines / 8;
    const int input_rows = entry.shaders.layout.input_rows();
    for (std::size_t first = 0; first < entry.waiting.size(); first += most_hits) {
      Strip strip{&entry, 0,
                  std::span(entry.waiting).subspan(first, std::min(most_hits, entry.waiting.size() - first))};
      if (lines + strip.lines() * std::ssize(entry.programs) > most_lines) flush();
      strip.first_input = static_cast<int>(rows_.size());
      for (const MaterialRequest* hit : strip.hits)
        rows_.insert(rows_.end(), hit->rows.begin(), hit->rows.begin() + input_rows);
      for (; strip.shader < entry.programs.size(); ++strip.shader) {
        strip.first_line = std::exchange(lines, lines + strip.lines());
        strips.push_back(strip);
      }
    }
  }
  if (!strips.empty()) flush();
  for (Entry& entry : entries_) entry.waiting.clear();
}

void HitShaderRunner::draw(std::span<const Strip> strips) {
  if (!results_) {
    input_table_.emplace();
    results_.emplace(ivec2(line_pixels, most_lines));
  }
  std::size_t floats = 0;
  for (const Strip& strip : strips)
    floats = std::max(floats, std::min(strip.entry->shaders.layout.varying.size(), HitShaders::most_floats));
  sheets_.resize(std::max(sheets_.size(), (floats + 3) / 4));
  input_table_->fill(rows_);
  results_->draw_into(static_cast<int>(sheets_.size()));
  for (const GLenum test : {GL_DEPTH_TEST, GL_CULL_FACE, GL_BLEND}) glDisable(test);
  for (const Strip& strip : strips) {
    const Shader& shader = strip.entry->shaders.shaders[strip.shader];
    Uniforms uniforms = strip.entry->uniforms;
    uniforms.hits = vec3(strip.first_input, strip.first_line, strip.hits.size());
    gpu_.bind_images(shader);
    input_table_->bind(static_cast<int>(shader.bindings.size()));
    strip.entry->programs[strip.shader]->use(uniforms.rows(), shader.numbers);
    glViewport(0, strip.first_line, line_pixels, strip.lines());
    gpu_.draw_fullscreen();
  }
  for (int sheet = 0; sheet < std::ssize(sheets_); ++sheet)
    results_->read(sheet, strips.back().first_line + strips.back().lines(), sheets_[sheet]);
}

void HitShaderRunner::take_results(const Strip& strip) {
  const std::size_t first_float = strip.shader * HitShaders::most_floats;
  const std::size_t rows =
      (std::min(strip.entry->shaders.layout.varying.size() - first_float, HitShaders::most_floats) + 3) / 4;
  const int across = strip.pixels_across();
  for (int i = 0; i < std::ssize(strip.hits); ++i) {
    const int pixel =
        strip.first_line * line_pixels + (across == 1 ? i : 2 * i + 2 * i / line_pixels * line_pixels);
    if (sheets_[0][pixel].x == loops_were_cut_off) throw loops_cut_off();
    for (std::size_t row = 0; row < rows; ++row) {
      vec4& result = strip.hits[i]->rows[first_float / 4 + row] = sheets_[row][pixel];
      if (!std::isnan(result.x + result.y + result.z + result.w)) continue;
      result = glm::mix(result, vec4(0), glm::isnan(result));
      inputs_.context.warnings.add(nan_warning);
    }
  }
}

}  // namespace texrender
