#include <algorithm>
#include <cmath>
#include <glm/common.hpp>

#include "shading/texture_code.hpp"

namespace texrender {
namespace {

/// The colour that bands blend into when they are too fine to see, if their ramp is of plain colours.
std::optional<vec4> mean_color(const BandsTexture& bands, bool decode) {
  std::vector<vec4> stops;
  for (const TexturePtr& stop : bands.colors) {
    const auto* color = std::get_if<Color>(&stop->kind);
    if (color == nullptr || stop->channel) return std::nullopt;
    stops.push_back(color->rgba);
  }
  constexpr int samples = 32;
  vec4 sum(0);
  for (int i = 0; i < samples; ++i) {
    const double phase = (i + 0.5) / samples;
    const double wave =
        bands.wave == Wave::Saw ? phase : std::pow(std::sin(phase * pi / 2), bands.wave == Wave::Sine ? 2 : 1);
    const double position = std::pow(wave, bands.power) * static_cast<double>(stops.size() - 1);
    const std::size_t first = std::min(static_cast<std::size_t>(position), stops.size() - 2);
    sum += shading_value({glm::mix(stops[first], stops[first + 1], static_cast<float>(position) - first)}, decode);
  }
  return sum / static_cast<float>(samples);
}

}  // namespace

Glsl TextureCompiler::pattern_field(const Site& site) {
  const Role role = site.context.slot.role;
  return role == Role::Height || role == Role::TexelHeight ? code_.let("Field", "nudged({})", site.p.field)
                                                           : site.p.field;
}

Glsl TextureCompiler::seed_of(int seed) {
  code_.include("noise.glsl");
  // A float holds 24 bits. They are the top ones of a Fibonacci hash, which sets neighbouring seeds far apart.
  const std::uint32_t bits = (static_cast<std::uint32_t>(seed) + 1) * 0x9e3779b9U >> 8;
  return fmt::format("uint(int({}))", code_.number(static_cast<float>(bits)));
}

Glsl TextureCompiler::noise_at(const Glsl& field, const Glsl& scale, bool is_solid, int octaves, int seed) {
  const Glsl arguments = fmt::format("{0}.p * {1}, filter_width * footprint({0}) * abs({1}), {2}, {3}", field,
                                     scale, is_solid, seed_of(seed));
  if (octaves == 1) return code_.let("float", "filtered_noise({})", arguments);
  return code_.let("float", "fractal_noise({}, {})", arguments, code_.number(static_cast<float>(octaves)));
}

Glsl TextureCompiler::blend(const Glsl& a, const Glsl& b, const Glsl& amount, const Site& site) {
  return code_.let("vec4", "{}({}, {}, {})", may_have_alpha(site.texture, site.context.slot) ? "blend" : "mix", a,
                   b, amount);
}

Glsl TextureCompiler::pair(const std::vector<TexturePtr>& colors, const Glsl& amount, const Site& site) {
  const Glsl first = value(*colors[0], site.context);
  return blend(first, value(*colors[1], site.context), amount, site);
}

Glsl TextureCompiler::ramp(const Ramp& stops, const Glsl& position, const Site& site) {
  const bool decode = decodes(site.context.slot);
  const auto as_written = [&](const Texture& stop) {
    if (std::holds_alternative<Color>(stop.kind)) return value(stop, {data_slot});
    return fmt::format("{}({})", decode ? "encode_srgb" : "", value(stop, site.context));
  };
  const Glsl along = code_.let("float", "({}) * {}.0", position, stops.size() - 1);
  Glsl color = as_written(*stops[0]);
  for (std::size_t i = 1; i < stops.size(); ++i) {
    color = blend(color, as_written(*stops[i]), fmt::format("clamp({} - {}.0, 0.0, 1.0)", along, i - 1), site);
  }
  const bool stays_below_1 = std::all_of(
      stops.begin(), stops.end(), [](const TexturePtr& stop) { return std::holds_alternative<Color>(stop->kind); });
  return decode ? code_.let("vec4", "decode_srgb{}({})", stays_below_1 ? "_quickly" : "", color) : color;
}

Glsl TextureCompiler::emit(const CheckerTexture& checker, const Site& site) {
  code_.include("texture_checker.glsl");
  return pair(checker.colors, fmt::format("checker({}, {})", pattern_field(site), site.p.is_solid), site);
}

Glsl TextureCompiler::emit(const NoiseTexture& noise, const Site& site) {
  const Glsl field = pattern_field(site);
  if (!noise.tile)
    return ramp(noise.colors, "0.5 + 0.5 * " + noise_at(field, "1.0", site.p.is_solid, noise.octaves, noise.seed),
                site);
  const vec2 period = glm::max(glm::abs(vec2(site.texture.mapping.scale.value_or(vec3(1)))), 1e-6F);
  const Glsl numbers = code_.number(vec3(period, noise.octaves));
  return ramp(noise.colors,
              fmt::format("0.5 + 0.5 * tiling_noise({0}.p, filter_width * footprint({0}), {1}, {2}, {3}.z, {3}.xy)",
                          field, site.p.is_solid, seed_of(noise.seed), numbers),
              site);
}

Glsl TextureCompiler::emit(const BandsTexture& bands, const Site& site) {
  code_.include("texture_bands.glsl");
  if (bands.wave == Wave::Saw) code_.shader().has_hard_edges = true;
  const Glsl field = pattern_field(site);
  const Glsl numbers = code_.number(vec3(bands.distortion, bands.noise_scale, bands.power));
  Glsl noise = "0.0";
  if (bands.distortion != 0) {
    noise = noise_at(field, numbers + ".y", site.p.is_solid, bands.octaves, bands.seed);
  }
  constexpr std::array names{"sine", "abs_sine", "saw"};
  const Glsl wave =
      code_.let("vec2", "{0}_wave(band_phase({1}, {2}, {3}.x * {4}, {3}.x * {3}.y))",
                names[static_cast<int>(bands.wave)], field, code_.number(bands.direction), numbers, noise);
  const Glsl level = bands.power == 1      ? wave + ".x"
                     : bands.power == 0.5F ? code_.let("float", "sqrt(max({}.x, 0.0))", wave)
                                           : code_.let("float", "pow(max({}.x, 1e-30), {}.z)", wave, numbers);
  if (const auto mean = mean_color(bands, decodes(site.context.slot))) {
    const Glsl color = ramp(bands.colors, level, site);
    return blend(color, code_.number(*mean), wave + ".y", site);
  }
  return ramp(bands.colors, fmt::format("mix({}, 1.0 / (1.0 + {}.z), {}.y)", level, numbers, wave), site);
}

Glsl TextureCompiler::emit(const WoodTexture& wood, const Site& site) {
  code_.include("texture_wood.glsl");
  const Glsl settings = code_.number(vec3(wood.rings, wood.distortion, wood.grain));
  const Glsl seed = seed_of(wood.seed);
  return ramp(wood.colors, fmt::format("wood({}, {}, {})", pattern_field(site), settings, seed), site);
}

Glsl TextureCompiler::emit(const CellsTexture& cells, const Site& site) {
  code_.include("texture_cells.glsl");
  if (cells.value == CellValue::Flat) code_.shader().has_hard_edges = true;
  const Glsl jitter = code_.number(cells.jitter);
  const Glsl seed = seed_of(cells.seed);
  return ramp(cells.colors,
              fmt::format("cells({}, {}, {}, {})[{}]", pattern_field(site), site.p.is_solid, jitter, seed,
                          static_cast<int>(cells.value)),
              site);
}

Glsl TextureCompiler::emit(const BricksTexture& bricks, const Site& site) {
  code_.include("texture_bricks.glsl");
  const Glsl size = code_.number(bricks.size);
  const Glsl joint = code_.number(vec4(bricks.mortar, bricks.bevel, bricks.stagger, bricks.variation));
  const Glsl seed = seed_of(bricks.seed);
  const Glsl wall = code_.let("vec2", "bricks({}, {}, {}, {})", pattern_field(site), size, joint, seed);
  const Glsl brick = code_.let("vec4", "{} * vec4({}.yyy, 1.0)", value(*bricks.colors[0], site.context), wall);
  return blend(brick, value(*bricks.colors[1], site.context), wall + ".x", site);
}

Glsl TextureCompiler::emit(const DotsTexture& dots, const Site& site) {
  code_.include("texture_dots.glsl");
  const Glsl settings = code_.number(vec3(dots.radius, dots.softness, dots.stagger));
  return pair(dots.colors, fmt::format("dots({}, {}, {})", pattern_field(site), site.p.is_solid, settings), site);
}

Glsl TextureCompiler::emit(const GradientTexture& gradient, const Site& site) {
  const Glsl p = pattern_field(site) + ".p";
  if (gradient.shape == GradientShape::Linear) {
    return ramp(gradient.colors, fmt::format("dot({}, {})", p, code_.number(gradient.direction)), site);
  }
  const Glsl offset =
      code_.let("vec3", "{} - {}", p, code_.number(gradient.center * vec3(1, 1, site.p.is_solid ? 1 : 0)));
  if (gradient.shape == GradientShape::Radial) {
    return ramp(gradient.colors, fmt::format("length({}) / {}", offset, code_.number(gradient.radius)), site);
  }
  code_.shader().has_hard_edges = true;
  return ramp(gradient.colors, fmt::format("fract(atan({0}.y, {0}.x + 1e-30) / (2.0 * PI))", offset), site);
}

}  // namespace texrender
