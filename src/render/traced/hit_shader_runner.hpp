#pragma once

#include <deque>

#include "gl/tables.hpp"
#include "render/gpu.hpp"
#include "render/passes/pass_inputs.hpp"
#include "shading/hit_shader.hpp"
#include "shading/uniforms.hpp"
#include "trace/traced_scene.hpp"

namespace texrender {

/// Runs the tracer's hits through the materials' shaders. Each hit is a pixel of a narrow framebuffer, and reads
/// its rows from a texture.
class HitShaderRunner final : public MaterialEvaluator {
public:
  explicit HitShaderRunner(const PassInputs& inputs, bool is_for_maps = false);

  std::pair<int, const MaterialLayout*> add(const Instance& instance) override;
  void evaluate(std::span<MaterialRequest* const> requests) override;

private:
  struct Entry {
    HitShaders shaders;
    Uniforms uniforms;
    std::vector<const Program*> programs;
    std::vector<MaterialRequest*> waiting;
  };

  /// Some of an entry's waiting hits, with one of its shaders.
  struct Strip {
    const Entry* entry;
    std::size_t shader;
    std::span<MaterialRequest* const> hits;
    int first_input;
    int first_line;

    int pixels_across() const { return entry->shaders.takes_derivatives ? 2 : 1; }
    int lines() const;
  };

  void draw(std::span<const Strip> strips);
  void take_results(const Strip& strip);

  const PassInputs& inputs_;
  Gpu& gpu_;
  ShaderOptions options_;
  PassTextures textures_;
  std::deque<Entry> entries_;
  std::map<std::tuple<const Material*, int, std::vector<double>>, int> numbers_;
  std::optional<GpuRows> input_table_;
  std::optional<GpuSheets> results_;
  std::vector<vec4> rows_;
  std::vector<std::vector<vec4>> sheets_;
};

}  // namespace texrender
