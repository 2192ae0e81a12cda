#include "shading/texture_code.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/error.hpp"
#include "scene/material_values.hpp"
#include "scene/udim.hpp"
#include "shading/environment_code.hpp"
#include "shading/view_code.hpp"

namespace texrender {
namespace {

bool is_nearest(Filter filter) {
  return filter == Filter::Nearest || filter == Filter::NearestMipmapNearest ||
         filter == Filter::NearestMipmapLinear;
}

/// Images inside the user's GLSL do not count, since we cannot tell how it reads them.
bool shows_an_image(const Texture& texture) {
  return std::holds_alternative<ImageTexture>(texture.kind) ||
         (!std::holds_alternative<GlslTexture>(texture.kind) &&
          std::ranges::any_of(inputs_of(texture), [](const TexturePtr& input) { return shows_an_image(*input); }));
}

}  // namespace

void TextureCompiler::use_on_buffer(const Buffers& buffers, const Clock& clock) {
  use_on_backdrop(0);
  buffers_ = &buffers;
  clock_ = clock;
}

Glsl TextureCompiler::scalar(const TexturePtr& texture, const Slot& slot) {
  if (const Color* plain = plain_color_of(*texture)) return code_.number(luminance(plain->rgba));
  const Glsl color = value(texture, slot);
  return code_.let("float", "luminance({}.rgb)", color);
}

bool TextureCompiler::may_have_alpha(const Texture& texture, const Slot& slot) {
  if (texture.channel) return false;
  if (const auto* color = std::get_if<Color>(&texture.kind)) return color->rgba.a < 1;
  if (const auto* image = std::get_if<ImageTexture>(&texture.kind)) return texels_of(*image, slot)->uses_alpha;
  if (const auto* glsl = std::get_if<GlslTexture>(&texture.kind))
    return UserCode(glsl->code).entry_point() != EntryPoint::MainImage;
  const auto* mix = std::get_if<MixTexture>(&texture.kind);
  const auto* ramp = std::get_if<RampTexture>(&texture.kind);
  const auto inputs = mix != nullptr ? mix->inputs : ramp != nullptr ? ramp->colors : inputs_of(texture);
  return std::any_of(inputs.begin(), inputs.end(),
                     [&](const TexturePtr& input) { return may_have_alpha(*input, slot); });
}

Glsl TextureCompiler::value(const Texture& texture, const Context& context) {
  code_.include("common/color.glsl");
  const std::optional<Coords>& named = texture.mapping.coords;
  const bool is_reading = context.slot.role == Role::Reading;
  if (is_reading && !shows_an_image(texture)) return "vec4(0.0, 0.0, 0.0, 1.0)";
  Glsl result;
  if (const auto* color = std::get_if<Color>(&texture.kind)) {
    result = emit(*color, {texture, context});
  } else if (!named && context.inherited) {
    result = value_at(texture, context, *context.inherited);
  } else if (const auto* image = std::get_if<ImageTexture>(&texture.kind);
             image != nullptr && named == Coords::SquareUv) {
    const vec2 size = size_of(*image, context.slot);
    Coordinates squares = source_of(Coords::SquareUv);
    const dvec3 copies(std::max(size.x, size.y) / size, 1);
    squares.field = fmt::format("scaled({}, {}, vec3(0.0))", squares.field, code_.number(vec3(copies)));
    squares.origin *= copies;
    squares.shows_one_copy = {};
    result = value_at(texture, context, squares);
  } else if (named != Coords::Triplanar) {
    result = value_at(texture, context,
                      source_of(named.value_or(backdrop_pixel_angle_ ? Coords::Uv : default_coords(texture))));
  } else {
    const std::array views{value_at(texture, context, source_of(Coords::Yz)),
                           value_at(texture, context, source_of(Coords::Zx)),
                           value_at(texture, context, source_of(Coords::Xy))};
    result = code_.let("vec4",
                       "unpremultiply(mat3x4(premultiply({}), premultiply({}), premultiply({})) * "
                       "triplanar_weights(here.object_normal.p))",
                       views[0], views[1], views[2]);
  }
  if (!texture.channel || is_reading) return result;
  return code_.let("vec4", "vec4(vec3({}[{}]), 1.0)", result, static_cast<int>(*texture.channel));
}

Glsl TextureCompiler::value_at(const Texture& texture, const Context& context, const Coordinates& source) {
  const Site site{texture, context, mapped(texture, source)};
  if (context.slot.role == Role::Reading && !std::holds_alternative<ImageTexture>(texture.kind)) {
    const std::vector<TexturePtr> inputs = inputs_of(texture);
    const auto first = std::ranges::find_if(inputs, [](const TexturePtr& input) { return shows_an_image(*input); });
    return value(**first, combines_inputs(texture) ? handed_down(site) : context);
  }
  Glsl result = std::visit([&](const auto& kind) { return emit(kind, site); }, texture.kind);
  const bool holds_vectors =
      std::holds_alternative<ImageTexture>(texture.kind) || std::holds_alternative<GlslTexture>(texture.kind);
  if (context.slot.role != Role::Normal || !holds_vectors) return result;
  const Glsl axes = map_axes(site.p);
  return code_.let("vec4", "reoriented({}, {}, {})", result, axes, code_.number(context.slot.green));
}

TextureCompiler::Context TextureCompiler::handed_down(const Site& site) {
  return {site.context.slot, site.texture.mapping.is_named() ? site.p : site.context.inherited};
}

/// A hit's footprint is less than a pixel, which must not undo a blur that was asked for.
float TextureCompiler::lod_bias(float asked) const {
  return options_.is_for_hits ? asked + std::clamp(asked, 0.0F, -std::log2(MaterialLayout::filter_share)) : asked;
}

TexelsPtr TextureCompiler::texels_of(const ImageTexture& image, const Slot& slot) {
  if (const auto* buffer = std::get_if<BufferName>(&image.source)) {
    if (buffers_ != nullptr && buffers_->texels.contains(buffer->name)) return buffers_->texels.at(buffer->name);
    throw input_error(R"(the buffer "{}" can be read only by the shader that has it)", buffer->name);
  }
  const Sampling& sampling = image.sampling;
  const bool is_srgb = sampling.color_space ? sampling.color_space == ColorSpace::Srgb : slot.is_color;
  const bool is_height = slot.role == Role::Height || slot.role == Role::Displacement;
  return source_.texels(image, {.format = sampling.format,
                                .decode = is_srgb && options_.color_management,
                                .premultiply = slot.is_color,
                                .mipmaps = sampling.min_filter > Filter::Linear,
                                .smooth_steps = is_height && sampling.mag_filter == Filter::Linear,
                                .to_srgb = slot.is_color && !sampling.color_space && options_.color_management,
                                .is_normal_map = slot.role == Role::Normal,
                                .own_mipmaps = sampling.own_mipmaps});
}

vec2 TextureCompiler::size_of(const ImageTexture& image, const Slot& slot) {
  const ImagePtr finest = texels_of(image, slot)->levels.front();
  const auto* file = std::get_if<ImageFile>(&image.source);
  return vec2(finest->width, finest->height) /
         vec2(file != nullptr && !file->tiles.empty() ? TileGrid(file->tiles).size : ivec2(1));
}

Glsl TextureCompiler::emit(const Color& color, const Site& site) {
  return code_.number(shading_value(color, decodes(site.context.slot)));
}

Glsl TextureCompiler::emit(const ImageTexture& image, const Site& site) {
  code_.include("textures/image.glsl");
  const Sampling& sampling = image.sampling;
  const Role role = site.p.is_nudged ? Role::Value : site.context.slot.role;
  const TexelsPtr texels = texels_of(image, site.context.slot);
  std::array<Wrap, 2> wrap = sampling.wrap;
  dvec3 offset = site.p.origin;
  Glsl field = site.p.field;
  if (const auto* file = std::get_if<ImageFile>(&image.source); file != nullptr && !file->tiles.empty()) {
    const TileGrid grid(file->tiles);
    field = fmt::format("scaled({}, {}, vec3(0.0))", field, code_.number(1.0F / vec3(grid.size, 1)));
    offset = (offset - dvec3(grid.corner, 0)) / dvec3(grid.size, 1);
    wrap = {Wrap::Clamp, Wrap::Clamp};
  }
  for (int axis = 0; axis < 2; ++axis) {
    // One copy has no neighbour to blend with.
    if (!sampling.names_wrap && site.p.shows_one_copy[axis]) wrap[axis] = Wrap::Clamp;
    if (wrap[axis] != Wrap::Clamp) offset[axis] = std::remainder(offset[axis], 2);
  }
  const Glsl sampler = code_.sampler({texels, wrap, sampling.mag_filter, sampling.min_filter});
  const Glsl numbers = code_.number(vec2(lod_bias(sampling.lod_bias), sampling.anisotropy));
  const Glsl arguments = fmt::format(
      "{0}, Sampling(vec2(textureSize({0}, 0)), {1}.x, {1}.y, ivec2({2}, {3}), {4}, {5}, {6}, {7}), {8}, "
      "here.kernel",
      sampler, numbers, static_cast<int>(wrap[0]), static_cast<int>(wrap[1]), sampling.flip_y,
      is_nearest(sampling.mag_filter), is_nearest(sampling.min_filter), sampling.min_filter > Filter::Linear,
      shifted(field, offset));
  if (is_nearest(sampling.mag_filter)) code_.shader().has_hard_edges = true;

  if (role == Role::Reading) {
    code_.include("textures/image_reading.glsl");
    const bool picks_one =
        sampling.min_filter == Filter::NearestMipmapNearest || sampling.min_filter == Filter::LinearMipmapNearest;
    return code_.let("vec4", "image_reading({}, {}, here.position)", arguments, picks_one);
  }
  if (std::holds_alternative<BufferName>(image.source) && !is_measured(role)) {
    code_.include("textures/buffer.glsl");
    return code_.let("vec4", "buffer_value({})", arguments);
  }
  if (sampling.anisotropy > 1) code_.shader().has_loops = true;
  if (is_measured(role)) code_.include("textures/image_heights.glsl");
  if (role == Role::Height) return code_.let("vec4", "image_height({})", arguments);
  if (role == Role::TexelHeight) {
    return code_.let("vec4", "image_texel_height({}, {}[0] * vec2(1.0, handedness(here)))", arguments,
                     map_axes(site.p));
  }
  return code_.let("vec4", "{}({}({}))", texels->premultiplied ? "unpremultiply" : "",
                   sampling.anisotropy > 1 ? "anisotropic_image_color" : "image_color", arguments);
}

Glsl TextureCompiler::emit(const VertexColorTexture& /*colors*/, const Site& site) {
  return decodes(site.context.slot) ? "here.color" : "encode_srgb(here.color)";
}

Glsl TextureCompiler::emit(const ArithmeticTexture& arithmetic, const Site& site) {
  const Context below = handed_down(site);
  const char sign = arithmetic.operation == Operation::Multiply ? '*'
                    : arithmetic.operation == Operation::Add    ? '+'
                                                                : '-';
  Glsl result = value(*arithmetic.inputs[0], below);
  for (std::size_t i = 1; i < arithmetic.inputs.size(); ++i) {
    result = code_.let("vec4", "vec4({0}.rgb {1} {2}.rgb, {0}.a * {2}.a)", result, sign,
                       value(*arithmetic.inputs[i], below));
  }
  return arithmetic.operation == Operation::Subtract ? code_.let("vec4", "max({}, 0.0)", result) : result;
}

Glsl TextureCompiler::emit(const MixTexture& mix, const Site& site) {
  Context below = handed_down(site);
  const Glsl first = value(*mix.inputs[0], below);
  const Glsl second = value(*mix.inputs[1], below);
  below.slot = {.role = below.slot.role == Role::Normal ? Role::Value : below.slot.role};
  return blend(first, second, fmt::format("luminance({}.rgb)", value(*mix.amount, below)), site);
}

Glsl TextureCompiler::with_mirror_image(const EnvironmentPtr& environment, const Glsl& sky, const Glsl& ray,
                                        const Glsl& roughness) {
  const bool is_planar = environment && std::holds_alternative<PlanarEnvironment>(environment->kind);
  const MirrorImage* image = is_planar ? source_.mirror_image() : nullptr;
  if (image == nullptr) return sky;
  if (!std::exchange(has_mirror_image_, true)) write_mirror_image(code_, *image);
  const Glsl objects = code_.let("vec4", "mirror_image({}, {}, here)", ray, roughness);
  return code_.let("vec3", "{0} * (1.0 - {1}.a) + {1}.rgb * {2}", sky, objects,
                   code_.number(environment->intensity));
}

Glsl TextureCompiler::emit(const EnvironmentTexture& lookup, const Site& site) {
  if (!backdrop_pixel_angle_) code_.include("environment/rays.glsl");
  Glsl direction = "here.view_ray";
  switch (backdrop_pixel_angle_ ? LookupDirection::View : lookup.direction) {
    case LookupDirection::Reflection: direction = "reflected_ray(here.view_ray, here.normal)"; break;
    case LookupDirection::Normal: direction = "here.normal"; break;
    case LookupDirection::Refraction:
      direction = fmt::format("refracted_ray(here.view_ray, here.normal, {})", code_.number(lookup.ior));
      break;
    case LookupDirection::Position: {
      const Coordinates place = mapped(site.texture, source_of(Coords::Object));
      direction = fmt::format("unit({})", shifted(place.field, place.origin));
      break;
    }
    case LookupDirection::View: break;
  }
  const EnvironmentPtr& map = lookup.map || surface_ == nullptr ? lookup.map : surface_->material.environment;
  const PlacedEnvironment environment = source_.environment(map);
  if (site.p.is_direction) {
    // A samplerCube is left-handed, as an environment with `mirror` already is.
    direction = fmt::format("unit({})", site.p.field);
    if (glm::determinant(environment.map_from_world) > 0)
      direction = fmt::format("transformed({}, mat3(1, 0, 0, 0, 1, 0, 0, 0, -1), vec3(0.0))", direction);
  }
  if (lookup.space == LookupSpace::Eye)
    direction = fmt::format("transformed({}, u_eye_from_render, vec3(0.0))", direction);
  if (is_measured(site.context.slot.role)) direction = fmt::format("nudged({}, here.kernel)", direction);
  code_.shader().depends_on_place = true;

  Lookup how{.direction = direction,
             .filter_width = "here.kernel.width",
             .lod_bias = lod_bias(lookup.lod_bias),
             .irradiance = lookup.irradiance};
  if (lookup.blur > 0) how.roughness = code_.number(lookup.blur);
  if (backdrop_pixel_angle_ && !site.p.is_direction) how.widest_footprint = *backdrop_pixel_angle_;
  const Glsl color = with_mirror_image(map, environment_color(code_, environment, how), direction,
                                       lookup.blur > 0 ? how.roughness : "0.0");
  const bool as_stored = options_.color_management && !site.context.slot.is_color;
  return code_.let("vec4", "{}(vec4({}, 1.0))", as_stored ? "encode_srgb" : "", color);
}

}  // namespace texrender
