#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "base/text.hpp"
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

/// The whole periods in `origin`.
dvec3 whole_periods(const dvec3& origin, const dvec3& period) {
  return glm::round(origin / period) * period;
}

dvec3 within_period(const dvec3& origin, const dvec3& period) {
  return origin - whole_periods(origin, period);
}

}  // namespace

Glsl TextureCompiler::pattern_field(const Site& site, const dvec3& offset, const Glsl& features) {
  Glsl field = shifted(site.p.field, offset);
  if (site.p.is_nudged) return field;
  if (is_measured(site.context.slot.role)) return code_.let("Field", "nudged({}, here.kernel)", field);
  const bool is_cut_out = surface_ != nullptr && surface_->material.alpha_cutoff;
  return is_cut_out ? code_.let("Field", "scattered({}, here.kernel, {})", field, features) : field;
}

Glsl TextureCompiler::seed_of(int seed) {
  code_.include("noise.glsl");
  // A float holds 24 bits. They are the top ones of a Fibonacci hash, which sets neighbouring seeds far apart.
  const std::uint32_t bits = (static_cast<std::uint32_t>(seed) + 1) * 0x9e3779b9U >> 8;
  return fmt::format("uint(int({}))", code_.number(static_cast<float>(bits)));
}

/// `lattice_key` of shaders/noise.glsl, for a cell that floats could not name.
Glsl TextureCompiler::key_of(const dvec3& cell) {
  if (cell == dvec3(0)) return "0u";
  constexpr std::array<std::uint32_t, 3> primes{0x8da6b343, 0xd8163841, 0xcb1ab31f};
  std::uint32_t key = 0;
  for (int axis = 0; axis < 3; ++axis)
    key += static_cast<std::uint32_t>(static_cast<std::int64_t>(std::fmod(cell[axis], 0x1p32))) * primes[axis];
  return code_.let("uint", "uint(int({0}.x)) << 16u | uint(int({0}.y))",
                   code_.number(vec2(key >> 16, key & 0xffff)));
}

Glsl TextureCompiler::noise_start(const Glsl& seed, const dvec3& origin, bool is_solid) {
  if (origin == dvec3(0)) return fmt::format("NoiseStart({}, 0u, vec3(0.0))", seed);
  const dvec3 axes(1, 1, is_solid ? 1 : 0);
  const double skew = is_solid ? 1 / 3.0 : (std::sqrt(3) - 1) / 2;
  const double unskew = is_solid ? 1 / 6.0 : (3 - std::sqrt(3)) / 6;
  const dvec3 cell = glm::round(origin + glm::dot(origin, axes) * skew) * axes;
  const Glsl key = key_of(cell);
  return fmt::format("NoiseStart({}, {}, {})", seed, key,
                     code_.number(vec3((origin - cell + glm::dot(cell, axes) * unskew) * axes)));
}

Glsl TextureCompiler::noise_at(const Glsl& field, const Glsl& scale, const Glsl& start, bool is_solid,
                               int octaves) {
  const Glsl arguments = fmt::format("{0}.p * {1}, here.kernel.width * footprint({0}) * abs({1}), {2}, {3}", field,
                                     scale, is_solid, start);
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
  const Glsl field = pattern_field(site, within_period(site.p.origin, dvec3(2)));
  return pair(checker.colors, fmt::format("checker({}, here.kernel.width, {})", field, site.p.is_solid), site);
}

Glsl TextureCompiler::emit(const NoiseTexture& noise, const Site& site) {
  const Glsl start = noise_start(seed_of(noise.seed), noise.tile ? dvec3(0) : site.p.origin, site.p.is_solid);
  if (!noise.tile) {
    const Glsl field = pattern_field(site, dvec3(0));
    return ramp(noise.colors, "0.5 + 0.5 * " + noise_at(field, "1.0", start, site.p.is_solid, noise.octaves), site);
  }
  const dvec2 period = glm::max(glm::abs(dvec2(site.texture.mapping.scale.value_or(dvec3(1)))), 1e-6);
  const Glsl field = pattern_field(site, within_period(site.p.origin, {period, 16384}));
  const Glsl numbers = code_.number(vec3(period, noise.octaves));
  return ramp(
      noise.colors,
      fmt::format("0.5 + 0.5 * tiling_noise({0}.p, here.kernel.width * footprint({0}), {1}, {2}, {3}.z, {3}.xy)",
                  field, site.p.is_solid, start, numbers),
      site);
}

Glsl TextureCompiler::emit(const BandsTexture& bands, const Site& site) {
  code_.include("texture_bands.glsl");
  if (bands.wave == Wave::Saw) code_.shader().has_hard_edges = true;
  const Glsl direction = code_.number(bands.direction);
  const Glsl field = pattern_field(site, dvec3(0), fmt::format("length({})", direction));
  const double phase =
      std::remainder(glm::dot(dvec3(bands.direction), site.p.origin), bands.wave == Wave::Saw ? 1 : 2 * pi);
  const Glsl numbers = code_.number(vec4(bands.distortion, bands.noise_scale, bands.power, phase));
  Glsl noise = "0.0";
  if (bands.distortion != 0) {
    const Glsl start =
        noise_start(seed_of(bands.seed), site.p.origin * static_cast<double>(bands.noise_scale), site.p.is_solid);
    noise = noise_at(field, numbers + ".y", start, site.p.is_solid, bands.octaves);
  }
  constexpr std::array names{"sine", "abs_sine", "saw"};
  const Glsl wave =
      code_.let("vec2", "{0}_wave(band_phase({1}, here.kernel.width, {2}, {3}.w + {3}.x * {4}, {3}.x * {3}.y))",
                names[static_cast<int>(bands.wave)], field, direction, numbers, noise);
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
  // The scales of the four noises, and the pith's slant, are those of the shader.
  const dvec3& origin = site.p.origin;
  std::vector<Glsl> noises;
  for (const dvec2& scale : {dvec2(0.3, 1.1), dvec2(1.2, 8), dvec2(2.5, 70), dvec2(0.8, 19)}) {
    noises.push_back(
        noise_start(fmt::format("{} + {}u", seed, noises.size()), origin * dvec3(scale, scale.y), true));
  }
  const dvec2 pith = dvec2(origin.y, origin.z) - dvec2(0.08, -0.3) - origin.x * dvec2(0.03, 0.11);
  const double age = glm::length(pith) * wood.rings;
  const Glsl to_origin = code_.number(vec2(pith));
  const Glsl phases = code_.number(vec3(within_period({age, 1.9 * age, 0.83 * age + 1}, {1, 2 * pi, 2 * pi})));
  return ramp(
      wood.colors,
      fmt::format("wood({}, here.kernel.width, {}, {}, {}, NoiseStart[]({}))",
                  pattern_field(site, dvec3(0), settings + ".x"), settings, to_origin, phases, join(noises, ", ")),
      site);
}

Glsl TextureCompiler::emit(const CellsTexture& cells, const Site& site) {
  code_.include("texture_cells.glsl");
  if (cells.value == CellValue::Flat) code_.shader().has_hard_edges = true;
  const Glsl jitter = code_.number(cells.jitter);
  const Glsl seed = seed_of(cells.seed);
  const dvec3 first_cell = glm::round(site.p.origin);
  const Glsl key = key_of(first_cell);
  return ramp(cells.colors,
              fmt::format("cells({}, here.kernel.width, {}, {}, {} + {})[{}]",
                          pattern_field(site, site.p.origin - first_cell), site.p.is_solid, jitter, seed, key,
                          static_cast<int>(cells.value)),
              site);
}

Glsl TextureCompiler::emit(const BricksTexture& bricks, const Site& site) {
  code_.include("texture_bricks.glsl");
  const Glsl size = code_.number(bricks.size);
  const Glsl joint = code_.number(vec4(bricks.mortar, bricks.bevel, bricks.stagger, bricks.variation));
  const Glsl seed = seed_of(bricks.seed);
  const dvec3 brick_size(bricks.size, 1);
  const dvec3 first_cell = whole_periods(site.p.origin / brick_size, dvec3(2)) * dvec3(1, 1, 0);
  const Glsl field = pattern_field(site, site.p.origin - first_cell * brick_size, fmt::format("1.0 / {}.y", size));
  const Glsl key = key_of(first_cell);
  const dvec3 in_mottle = first_cell * brick_size * (3 / brick_size.y);
  const Glsl coarse = noise_start(seed, in_mottle, false);
  const Glsl fine = noise_start(seed + " + 1u", in_mottle * 4.3, false);
  const Glsl wall = code_.let("vec2", "bricks({}, here.kernel.width, {}, {}, {} + {}, NoiseStart[]({}, {}))", field,
                              size, joint, seed, key, coarse, fine);
  const Glsl brick = code_.let("vec4", "{} * vec4({}.yyy, 1.0)", value(*bricks.colors[0], site.context), wall);
  return blend(brick, value(*bricks.colors[1], site.context), wall + ".x", site);
}

Glsl TextureCompiler::emit(const DotsTexture& dots, const Site& site) {
  code_.include("texture_dots.glsl");
  const Glsl settings = code_.number(vec3(dots.radius, dots.softness, dots.stagger));
  const Glsl field = pattern_field(site, within_period(site.p.origin, dvec3(2)));
  return pair(dots.colors, fmt::format("dots({}, here.kernel.width, {}, {})", field, site.p.is_solid, settings),
              site);
}

Glsl TextureCompiler::emit(const GradientTexture& gradient, const Site& site) {
  const Glsl p = pattern_field(site, dvec3(0)) + ".p";
  if (gradient.shape == GradientShape::Linear) {
    const Glsl line = code_.number(vec4(gradient.direction, glm::dot(dvec3(gradient.direction), site.p.origin)));
    return ramp(gradient.colors, fmt::format("dot(vec4({}, 1.0), {})", p, line), site);
  }
  const Glsl offset =
      code_.let("vec3", "{} - {}", p,
                code_.number(vec3(gradient.center * dvec3(1, 1, site.p.is_solid ? 1 : 0) - site.p.origin)));
  if (gradient.shape == GradientShape::Radial) {
    return ramp(gradient.colors, fmt::format("length({}) / {}", offset, code_.number(gradient.radius)), site);
  }
  code_.shader().has_hard_edges = true;
  return ramp(gradient.colors, fmt::format("fract(atan({0}.y, {0}.x + 1e-30) / (2.0 * PI))", offset), site);
}

}  // namespace texrender
