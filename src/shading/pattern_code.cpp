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

Glsl width_of(const Glsl& field) {
  return "here.kernel.width * footprint(" + field + ")";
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
  code_.include("textures/noise.glsl");
  // A float holds 24 bits. They are the top ones of a Fibonacci hash, which sets neighbouring seeds far apart.
  const std::uint32_t bits = (static_cast<std::uint32_t>(seed) + 1) * 0x9e3779b9U >> 8;
  return fmt::format("uint(int({}))", code_.number(static_cast<float>(bits)));
}

/// `lattice_key` of shaders/textures/noise.glsl, for a cell that floats could not name.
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

Glsl TextureCompiler::period_of(const Period& period) {
  std::vector<Glsl> columns;
  for (const glm::dmat2x3& matrix : {period.steps, period.duals()}) {
    for (int i = 0; i < 2; ++i) columns.push_back(code_.number(vec3(matrix[i])));
  }
  code_.include("textures/noise.glsl");
  return code_.let("Period", "Period(mat2x3({}, {}), mat2x3({}, {}))", columns[0], columns[1], columns[2],
                   columns[3]);
}

Glsl TextureCompiler::noise_at(const Glsl& field, const Noise& noise) {
  const Glsl arguments = fmt::format("{}, {}, {}", noise.width, noise.is_solid, noise.start);
  if (noise.octaves == 1 && noise.period.empty())
    return code_.let("float", "filtered_noise({}.p * {}, {})", field, noise.scale, arguments);
  code_.include("textures/fractal_noise.glsl");
  code_.shader().has_loops = code_.shader().has_pattern_loops = true;
  const Glsl octaves = noise.octaves == 1 ? "1.0" : code_.number(static_cast<float>(noise.octaves));
  if (noise.period.empty())
    return code_.let("float", "fractal_noise({}.p * {}, {}, {})", field, noise.scale, arguments, octaves);
  return code_.let("float", "tiling_noise({}.p, vec3({}), {}, {}, {})", field, noise.scale, arguments, octaves,
                   noise.period);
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
  return decode ? code_.let("vec4", "{}({})", stays_below_1 ? "decode_srgb_quickly" : "decode_srgb", color) : color;
}

Glsl TextureCompiler::emit(const RampTexture& recoloring, const Site& site) {
  const Context below = handed_down(site);
  const Role role = below.slot.role == Role::Normal ? Role::Value : below.slot.role;
  // A step is smoothed by the pixel's samples, so each must read an image at its own place, not at the centre.
  const auto is_step = [](double low, double high) { return high - low < 1e-6; };
  const bool has_step = std::ranges::adjacent_find(recoloring.stops, is_step) != recoloring.stops.end() ||
                        std::abs(recoloring.range.y - recoloring.range.x) < 1e-6;
  code_.shader().has_hard_edges |= has_step;
  const Glsl to_center = has_step ? code_.let("vec2", "here.kernel.to_center") : "";
  if (has_step) code_.statement("here.kernel.to_center = vec2(0.0)");
  const Glsl input =
      code_.let("float", "luminance({}.rgb)", value(*recoloring.amount, {{.role = role}, below.inherited}));
  if (has_step) code_.statement("here.kernel.to_center = " + to_center);
  const std::size_t spans = recoloring.colors.size() - 1;
  const double width = recoloring.range.y - recoloring.range.x;
  Glsl position = "0.0";
  for (std::size_t i = 0; i < spans; ++i) {
    const dvec2 ends = recoloring.stops.empty() ? dvec2(i, i + 1) / static_cast<double>(spans)
                                                : dvec2(recoloring.stops[i], recoloring.stops[i + 1]);
    const double rise = std::max((ends.y - ends.x) * std::abs(width), 1e-20);
    position = code_.let("float", "{0} + clamp(({1} - {2}.x) * {2}.y, 0.0, 1.0)", position, input,
                         code_.number(vec2(recoloring.range.x + width * ends.x, std::copysign(1 / rise, width))));
  }
  return ramp(recoloring.colors, fmt::format("{} / {}.0", position, spans), {site.texture, below, site.p});
}

Glsl TextureCompiler::emit(const CheckerTexture& checker, const Site& site) {
  code_.include("textures/checker.glsl");
  const Glsl field = pattern_field(site, within_period(site.p.origin, dvec3(2)));
  return pair(checker.colors, fmt::format("checker({}, here.kernel.width, {})", field, site.p.is_solid), site);
}

Glsl TextureCompiler::emit(const NoiseTexture& noise, const Site& site) {
  const Mapping& mapping = site.texture.mapping;
  const Glsl start = noise_start(seed_of(noise.seed), mapping.tile ? dvec3(0) : site.p.origin, site.p.is_solid);
  const dvec2 size = glm::max(glm::abs(dvec2(mapping.scale.value_or(dvec3(1)))), 1e-6);
  const Glsl field = pattern_field(site, mapping.tile ? within_period(site.p.origin, {size, 16384}) : dvec3(0));
  const Glsl period = mapping.tile ? period_of({{{size.x, 0, 0}, {0, size.y, 0}}}) : "";
  return ramp(
      noise.colors,
      "0.5 + 0.5 * " + noise_at(field, {"1.0", width_of(field), start, site.p.is_solid, noise.octaves, period}),
      site);
}

Glsl TextureCompiler::emit(const BandsTexture& bands, const Site& site) {
  code_.include("textures/bands.glsl");
  if (bands.wave == Wave::Saw) code_.shader().has_hard_edges = true;
  const bool tiles = site.texture.mapping.tile;
  const double cycle = bands.wave == Wave::Saw ? 1 : bands.wave == Wave::Sine ? 2 * pi : pi;
  const Glsl direction =
      code_.number(tiles ? vec3(site.p.period.fitted_wave(bands.direction, cycle)) : bands.direction);
  const Glsl field = pattern_field(site, dvec3(0), fmt::format("length({})", direction));
  const double phase =
      std::remainder(glm::dot(dvec3(bands.direction), site.p.origin), bands.wave == Wave::Saw ? 1 : 2 * pi);
  const Glsl numbers = code_.number(vec4(bands.distortion, bands.noise_scale, bands.power, phase));
  Glsl noise = "0.0";
  if (bands.distortion != 0) {
    const Glsl start =
        noise_start(seed_of(bands.seed), site.p.origin * static_cast<double>(bands.noise_scale), site.p.is_solid);
    noise = noise_at(field, {numbers + ".y", fmt::format("{} * abs({}.y)", width_of(field), numbers), start,
                             site.p.is_solid, bands.octaves, tiles ? period_of(site.p.period) : ""});
  }
  constexpr std::array names{"sine_wave", "abs_sine_wave", "saw_wave"};
  const Glsl wave =
      code_.let("vec2", "{0}(band_phase({1}, here.kernel.width, {2}, {3}.w + {3}.x * {4}, {3}.x * {3}.y))",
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
  code_.include("textures/wood.glsl");
  const Glsl settings = code_.number(vec3(wood.rings, wood.distortion, wood.grain));
  const Glsl seed = seed_of(wood.seed);
  const Glsl field = pattern_field(site, dvec3(0), settings + ".x");
  const Glsl width = code_.let("float", "{}", width_of(field));
  const Glsl period = site.texture.mapping.tile ? period_of(site.p.period) : "";
  const dvec3& origin = site.p.origin;
  std::vector<Glsl> noises;
  // Each noise's scale along the trunk and across it, and how much that widens the filter.
  for (const dvec3& scale : {dvec3(0.3, 1.1, 1), dvec3(1.2, 8, 8), dvec3(2.5, 70, 70), dvec3(0.8, 19, 19)}) {
    const Glsl start =
        noise_start(fmt::format("{} + {}u", seed, noises.size()), origin * dvec3(scale.x, scale.y, scale.y), true);
    noises.push_back(noise_at(field, {fmt::format("vec3({0:.1f}, {1:.1f}, {1:.1f})", scale.x, scale.y),
                                      fmt::format("{:.1f} * {}", scale.z, width), start, true, 1, period}));
  }
  const dvec3 years(1, 1.9, 0.83);
  const dvec3 cycles(1, 2 * pi, 2 * pi);
  Glsl ages;
  if (period.empty()) {
    // The slant must match `from_pith` in shaders/textures/wood.glsl.
    const dvec2 pith = dvec2(origin.y, origin.z) - dvec2(0.08, -0.3) - origin.x * dvec2(0.03, 0.11);
    const Glsl phases =
        code_.number(vec3(within_period(glm::length(pith) * wood.rings * years + dvec3(0, 0, 1), cycles)));
    ages = fmt::format("from_pith({}.p, {}) * {}.x * vec3(1.0, 1.9, 0.83) + {}", field, code_.number(vec2(pith)),
                       settings, phases);
  } else {
    dmat3 waves;
    for (int i = 0; i < 3; ++i)
      waves[i] = site.p.period.fitted_wave(dvec3(0, 0.8, 0.4) * (wood.rings * years[i]), cycles[i]);
    ages =
        fmt::format("tiling_ages({0}.p, {1}, {2}.steps[1], {0}.p * {2}.duals)", field, code_.number(waves), period);
  }
  return ramp(wood.colors, fmt::format("wood({}, {}, {}, vec4({}))", width, settings, ages, join(noises, ", ")),
              site);
}

Glsl TextureCompiler::emit(const CellsTexture& cells, const Site& site) {
  code_.include("textures/cells.glsl");
  code_.shader().has_loops = code_.shader().has_pattern_loops = true;
  if (cells.value == CellValue::Flat) code_.shader().has_hard_edges = true;
  const Glsl jitter = code_.number(cells.jitter);
  const Glsl seed = seed_of(cells.seed);
  const dvec3 first_cell = glm::round(site.p.origin);
  const Glsl key = key_of(first_cell);
  const Glsl period = site.texture.mapping.tile ? period_of(site.p.period) : "NO_PERIOD";
  return ramp(cells.colors,
              fmt::format("cells({}, here.kernel.width, {}, {}, {} + {}, {})[{}]",
                          pattern_field(site, site.p.origin - first_cell), site.p.is_solid, jitter, seed, key,
                          period, static_cast<int>(cells.value)),
              site);
}

Glsl TextureCompiler::emit(const BricksTexture& bricks, const Site& site) {
  code_.include("textures/bricks.glsl");
  const Glsl size = code_.number(bricks.size);
  const Glsl joint = code_.number(vec4(bricks.mortar, bricks.bevel, bricks.stagger, bricks.variation));
  const Glsl seed = seed_of(bricks.seed);
  const dvec3 brick_size(bricks.size, 1);
  const dvec3 first_cell = whole_periods(site.p.origin / brick_size, dvec3(2)) * dvec3(1, 1, 0);
  const Glsl field = pattern_field(site, site.p.origin - first_cell * brick_size, fmt::format("1.0 / {}.y", size));
  const Glsl key = key_of(first_cell);
  const bool tiles = site.texture.mapping.tile;
  const Glsl period = tiles ? period_of(site.p.period) : "";
  std::vector<Glsl> mottles;
  for (const double detail : {3 / brick_size.y, 4.3 * 3 / brick_size.y}) {
    const Glsl scale = code_.number(static_cast<float>(detail));
    const Glsl start =
        noise_start(fmt::format("{} + {}u", seed, mottles.size()), first_cell * brick_size * detail, false);
    const Glsl width = fmt::format("max(extent({0}).x, extent({0}).y) * here.kernel.width * {1}", field, scale);
    mottles.push_back(noise_at(field, {scale, width, start, false, 1, period}));
  }
  const glm::dmat2x3& steps = site.p.period.steps;
  const Glsl in_bricks =
      tiles ? period_of({{glm::round(steps[0] / brick_size), glm::round(steps[1] / brick_size)}}) : "NO_PERIOD";
  const Glsl wall = code_.let("vec2", "bricks({}, here.kernel.width, {}, {}, {} + {}, {}, {})", field, size, joint,
                              seed, key, join(mottles, " + "), in_bricks);
  const Glsl brick = code_.let("vec4", "{} * vec4({}.yyy, 1.0)", value(*bricks.colors[0], site.context), wall);
  return blend(brick, value(*bricks.colors[1], site.context), wall + ".x", site);
}

Glsl TextureCompiler::emit(const DotsTexture& dots, const Site& site) {
  code_.include("textures/dots.glsl");
  const Glsl settings = code_.number(vec3(dots.radius, dots.softness, dots.stagger));
  const Glsl field = pattern_field(site, within_period(site.p.origin, dvec3(2)));
  return pair(dots.colors, fmt::format("dots({}, here.kernel.width, {}, {})", field, site.p.is_solid, settings),
              site);
}

Glsl TextureCompiler::emit(const GradientTexture& gradient, const Site& site) {
  const Glsl p = pattern_field(site, dvec3(0)) + ".p";
  const bool tiles = site.texture.mapping.tile;
  if (gradient.shape == GradientShape::Linear && tiles) {
    const Glsl there_and_back = code_.number(vec3(site.p.period.fitted_wave(gradient.direction, 2)));
    return ramp(gradient.colors, fmt::format("1.0 - abs(mod(dot({}, {}), 2.0) - 1.0)", p, there_and_back), site);
  }
  if (gradient.shape == GradientShape::Linear) {
    const Glsl line = code_.number(vec4(gradient.direction, glm::dot(dvec3(gradient.direction), site.p.origin)));
    return ramp(gradient.colors, fmt::format("dot(vec4({}, 1.0), {})", p, line), site);
  }
  const Glsl offset =
      code_.let("vec3", "{} - {}", p,
                code_.number(vec3(gradient.center * dvec3(1, 1, site.p.is_solid ? 1 : 0) - site.p.origin)));
  if (tiles)
    code_.statement(fmt::format("{0} -= {1}.steps * round({0} * {1}.duals)", offset, period_of(site.p.period)));
  if (gradient.shape == GradientShape::Radial) {
    return ramp(gradient.colors, fmt::format("length({}) / {}", offset, code_.number(gradient.radius)), site);
  }
  code_.shader().has_hard_edges = true;
  return ramp(gradient.colors, fmt::format("fract(atan({0}.y, {0}.x + 1e-30) / (2.0 * PI))", offset), site);
}

}  // namespace texrender
