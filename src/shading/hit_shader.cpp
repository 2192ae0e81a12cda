#include "shading/hit_shader.hpp"

#include "base/text.hpp"
#include "shading/material_code.hpp"

namespace texrender {
namespace {

Coords coords_of(const Texture& texture) {
  return std::holds_alternative<Color>(texture.kind) ? Coords::Uv
                                                     : texture.mapping.coords.value_or(default_coords(texture));
}

bool reads_extras(const Texture& texture) {
  return coords_of(texture) == Coords::SecondUv || coords_of(texture) == Coords::SquareUv ||
         std::holds_alternative<VertexColorTexture>(texture.kind);
}

bool reads_object(const Texture& texture) {
  return coords_of(texture) >= Coords::Object;
}

bool takes_derivatives(const Texture& texture) {
  const auto* glsl = std::get_if<GlslTexture>(&texture.kind);
  return glsl != nullptr && (!glsl->inputs.empty() || glsl->code.contains("dFd") || glsl->code.contains("fwidth"));
}

void write_results(CodeWriter& code, std::span<const Glsl> floats) {
  const std::size_t rows = (floats.size() + 3) / 4;
  code.declare(fmt::format("layout(location = 0) out vec4 results[{}];\n", rows));
  std::string statements;
  for (std::size_t row = 0; row < rows; ++row) {
    std::vector<Glsl> parts(4, "0.0");
    std::ranges::copy(floats.subspan(4 * row, std::min<std::size_t>(4, floats.size() - 4 * row)), parts.begin());
    statements += fmt::format("  results[{}] = vec4({});\n", row, join(parts, ", "));
  }
  code.declare(fmt::format("void write_results(MaterialInputs material) {{\n{}}}\n", statements));
}

}  // namespace

HitShaders hit_shaders(const Surface& surface, ShaderOptions options, TextureSource& source) {
  options.is_for_hits = true;
  const Material& material = surface.material;
  SurfaceCode shared(ShaderKind::Hits, surface, options, source);
  shared.layout.has_alpha = shared.write_coverage();
  if (!shared.layout.has_alpha) shared.write_base_color();
  write_material_inputs(shared, surface, {});
  HitShaders result{shared.layout, {}, any_within(material, takes_derivatives)};
  MaterialLayout& layout = result.layout;
  CodeWriter& code = shared.code;
  const auto* pbr = std::get_if<PbrSurface>(&material.surface);
  const auto& macros = code.shader().text.macros;
  layout.reads_extras = any_within(material, reads_extras);
  layout.reads_place = code.shader().depends_on_place || material.displacement;
  layout.reads_frame = layout.reads_place || any_within(material, reads_object) ||
                       !macros.contains(Macro::HAS_UVS) || macros.contains(Macro::HAS_RELIEF) ||
                       macros.contains(Macro::ANISOTROPY) || (pbr != nullptr && pbr->clearcoat_normal);
  code.define(Macro::HIT_ROWS, std::to_string(layout.input_rows()));
  code.define_if(layout.reads_extras, Macro::HIT_EXTRAS);
  code.define_if(layout.reads_frame, Macro::HIT_FRAME);
  code.define_if(layout.reads_place, Macro::HIT_PLACE);
  code.define_if(!result.takes_derivatives, Macro::LONE_PIXELS);
  code.define_if(code.shader().has_loops, Macro::HAS_LOOPS);

  const std::span floats(shared.varying_floats);
  for (std::size_t first = 0; first < floats.size(); first += HitShaders::most_floats) {
    CodeWriter part = code;
    write_results(part, floats.subspan(first, std::min(HitShaders::most_floats, floats.size() - first)));
    result.shaders.push_back(part.finish());
  }
  return result;
}

}  // namespace texrender
