#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "format/vocabulary.hpp"

namespace texrender {
namespace {

constexpr Vector point{2, 3};
constexpr Number gentle{-1e6, 1e6};

void declare_ramp(Keys& keys, Ramp& colors, std::string_view help) {
  keys.add("colors", colors, List{texture_slot, 2U, 64U}, help);
}

void declare_pair(Keys& keys, std::vector<TexturePtr>& colors, std::string_view help) {
  keys.add("colors", colors, List{texture_slot, 2U, 2U}, help);
}

void declare_seed(Keys& keys, int& seed) {
  keys.add("seed", seed, Integer{-2'147'483'647, 2'147'483'647}, "Each seed gives another pattern.");
}

void declare_octaves(Keys& keys, int& octaves) {
  keys.add("octaves", octaves, Integer{1, 16},
           "Layers of noise, each twice as fine and half as strong as the last.");
}

template <Declare<Texture> declare_pattern>
void declare_with_tile(Keys& keys, Texture& texture) {
  declare_pattern(keys, texture);
  keys.add("tile", texture.mapping.tile, Flag(), "Repeats with no seam in each unit square of `coords`.");
}

void declare_checker(Keys& keys, Texture& texture) {
  declare_pair(keys, texture.kind.emplace<CheckerTexture>().colors, "The even cells and the odd cells.");
}

void declare_noise(Keys& keys, Texture& texture) {
  auto& noise = texture.kind.emplace<NoiseTexture>();
  declare_ramp(keys, noise.colors, "The ramp from -1 to 1.");
  declare_octaves(keys, noise.octaves);
  declare_seed(keys, noise.seed);
  keys.add("tile", texture.mapping.tile, Flag(),
           "Repeats with no seam every `scale` units of x and y, so that a baked copy tiles.");
}

void declare_band_keys(Keys& keys, BandsTexture& bands) {
  declare_ramp(keys, bands.colors, "The ramp from 0 to 1.");
  keys.add("wave", bands.wave, Choice<Wave>{{"sine", "abs_sine", "saw"}},
           "f(t): (1 + sin t)/2, abs(sin t), or t - floor(t).");
  keys.add("direction", bands.direction, point, "Across the bands; its length is their frequency.");
  keys.add("distortion", bands.distortion, gentle, "How much noise is added to t.");
  keys.add("noise_scale", bands.noise_scale, gentle, "How fine that noise is.");
  keys.add("power", bands.power, Number{0, 1000}, "Below 1 narrows the dark bands; above 1, the light ones.");
  declare_octaves(keys, bands.octaves);
  declare_seed(keys, bands.seed);
}

void declare_bands(Keys& keys, Texture& texture) {
  declare_band_keys(keys, texture.kind.emplace<BandsTexture>());
}

void declare_marble(Keys& keys, Texture& texture) {
  texture.kind = BandsTexture{.wave = Wave::AbsSine, .direction = {1, 2, 3}, .distortion = 1.5F, .power = 0.5F};
  declare_band_keys(keys, std::get<BandsTexture>(texture.kind));
}

void declare_wood(Keys& keys, Texture& texture) {
  auto& wood = texture.kind.emplace<WoodTexture>();
  declare_ramp(keys, wood.colors, "The ramp from a ring's early wood to its late wood.");
  keys.add("rings", wood.rings, Number{0, 1e6}, "Rings per unit.");
  keys.add("distortion", wood.distortion, Number{0, 100}, "How far the rings wander, in rings.");
  keys.add("grain", wood.grain, fraction, "The strength of the fine fibres.");
  declare_seed(keys, wood.seed);
}

void declare_cells(Keys& keys, Texture& texture) {
  auto& cells = texture.kind.emplace<CellsTexture>();
  declare_ramp(keys, cells.colors, "The ramp from 0 to 1.");
  keys.add("value", cells.value, Choice<CellValue>{{"borders", "distance", "flat"}},
           "0 on the borders between cells, 0 at their centres, or one random value for each cell.");
  keys.add("jitter", cells.jitter, fraction, "0 is a regular grid.");
  declare_seed(keys, cells.seed);
}

void declare_bricks(Keys& keys, Texture& texture) {
  auto& bricks = texture.kind.emplace<BricksTexture>();
  declare_pair(keys, bricks.colors, "The bricks and the mortar.");
  keys.add("size", bricks.size, Vector{2, 2, {1e-6, 1e6}, Single::Everywhere}, "One brick with its mortar.");
  keys.add("mortar", bricks.mortar, Number{0, 1e6}, "The width of a joint.");
  keys.add("bevel", bricks.bevel, Number{0, 1e6},
           "The width over which a brick's edge rounds off; for height maps.");
  keys.add("stagger", bricks.stagger, fraction, "The shift of every other row, in bricks.");
  keys.add("variation", bricks.variation, fraction, "How much darker a brick may be, at random.");
  declare_seed(keys, bricks.seed);
}

void declare_dots(Keys& keys, Texture& texture) {
  auto& dots = texture.kind.emplace<DotsTexture>();
  declare_pair(keys, dots.colors, "The ground and the dots.");
  keys.add("radius", dots.radius, Number{0, 0.5}, "In cells.");
  keys.add("softness", dots.softness, fraction,
           "The fraction of the radius over which a dot fades out. In a height map, 1 gives round dimples.");
  keys.add("stagger", dots.stagger, fraction, "The shift of every other row, in cells.");
}

void declare_gradient(Keys& keys, Texture& texture) {
  auto& gradient = texture.kind.emplace<GradientTexture>();
  declare_ramp(keys, gradient.colors, "The ramp from 0 to 1.");
  keys.add("shape", gradient.shape, Choice<GradientShape>{{"linear", "radial", "angular"}},
           "direction . p, the distance from `center` over `radius`, or the anticlockwise turn around `center` "
           "from +x.");
  keys.add("direction", gradient.direction, point, "For `linear`.");
  keys.add("center", gradient.center, point, "For `radial` and `angular`.");
  keys.add("radius", gradient.radius, positive, "For `radial`.");
  if (gradient.shape == GradientShape::Linear)
    keys.warn_idle({"center", "radius"}, R"(in a linear gradient; set "shape" to "radial")");
}

template <Operation operation>
void declare_arithmetic(Keys& keys, Texture& texture) {
  auto& arithmetic = texture.kind.emplace<ArithmeticTexture>();
  arithmetic.operation = operation;
  keys.require("inputs", arithmetic.inputs, List{texture_slot, 2U}, "Their alphas are multiplied.");
}

void declare_mix(Keys& keys, Texture& texture) {
  auto& mix = texture.kind.emplace<MixTexture>();
  keys.require("inputs", mix.inputs, List{texture_slot, 2U, 2U}, "The value at an amount of 0, and at 1.");
  keys.add("amount", mix.amount, texture_slot, "A data slot.");
}

void declare_recoloring(Keys& keys, Texture& texture) {
  auto& ramp = texture.kind.emplace<RampTexture>();
  keys.require("input", ramp.amount, texture_slot, "A data slot.");
  declare_ramp(keys, ramp.colors, "What the input becomes, from the start of the range to its end.");
  keys.add("range", ramp.range, Vector{2, 2}, "The inputs that give the first and the last colour.");
  const bool has_stops =
      keys.add("stops", ramp.stops, List{fraction, 2U, 64U},
               "Where each colour lies in that range, from 0 to 1. By default they are evenly spaced.");
  if (has_stops && ramp.stops.size() != ramp.colors.size())
    keys.fail("stops", fmt::format("there are {} colours, so give as many stops", ramp.colors.size()));
  if (!std::ranges::is_sorted(ramp.stops)) keys.fail("stops", "each must be at least as large as the one before");
}

void declare_lookup(Keys& keys, Texture& texture) {
  auto& lookup = texture.kind.emplace<EnvironmentTexture>();
  keys.add("map", lookup.map, environment_slot, "By default the material's environment, or else the scene's.");
  keys.add("direction", lookup.direction,
           Choice<LookupDirection>{{"reflection", "normal", "view", "refraction", "position"}},
           "`position` is the object coordinates. On a background, it is always the view ray.");
  keys.add("ior", lookup.ior, Number{0.01, 100}, "The index of refraction, for `refraction`.");
  if (lookup.direction != LookupDirection::Refraction)
    keys.warn_idle({"ior"}, R"(unless "direction" is "refraction")");
  keys.add("space", lookup.space, Choice<LookupSpace>{{"world", "eye"}}, "`eye` fixes the map to the camera.");
  keys.add("lod_bias", lookup.lod_bias, Number{-16, 16}, "Mip levels to add: a cheap way from shiny to dull.");
  keys.add("blur", lookup.blur, fraction, "The roughness of a GGX blur.");
  keys.add("irradiance", lookup.irradiance, Flag(), "Gives the cosine-weighted mean around the direction.");
}

void declare_color(Keys& keys, Texture& texture) {
  keys.add("color", texture.kind.emplace<Color>(), ColorValue(), "The colour.");
}

constexpr Record<Warp> warp_record{
    "warp", "Adds (a sin 2 pi f v, b sin 2 pi f u) to a texture's coordinates.", [](Keys& keys, Warp& warp) {
      keys.add("amplitude", warp.amplitude, Vector{2, 2, gentle, Single::Everywhere}, "a and b.");
      keys.add("frequency", warp.frequency, gentle, "f.");
    }};

void declare_mapping(Keys& keys, Texture& texture) {
  Mapping& mapping = texture.mapping;
  declare_placement(
      keys, mapping,
      "Where p comes from. By default `object` for noise, bands, marble, wood and cells, and `uv` for the rest.",
      "Multiplies the coordinates, so 2 shows two copies. By default 8 for checker and dots, 4 for cells, else 1.");
  keys.add("warp", mapping.warp, warp_record, "Bends the coordinates, after `offset`.");
  keys.add("channel", texture.channel, Choice<Channel>{{"r", "g", "b", "a"}},
           "Keeps one channel of the result, as an opaque grey.");
}

const Family<Texture> textures{
    {"texture", "A colour, a name from `textures`, an image path, or an object with a `type`.", declare_mapping},
    "image",
    {
        {"image", "An image file.", declare_image},
        {"pixels", "An image written out in the scene.", declare_pixels},
        {"scene", "The picture of another scene.", declare_scene_picture},
        {"color", "One colour everywhere.", declare_color},
        {"checker", "A chequerboard of unit squares, or of unit cubes if p has three coordinates.",
         declare_with_tile<declare_checker>},
        {"noise", "Simplex noise, in 2D or 3D as p is.", declare_noise},
        {"bands", "A ramp of f(t)^power, where t = direction . p + distortion noise(noise_scale p).",
         declare_with_tile<declare_bands>},
        {"marble", "Bands with defaults that make veins.", declare_with_tile<declare_marble>},
        {"wood", "Growth rings around a trunk that runs along x.", declare_with_tile<declare_wood>},
        {"cells", "Voronoi cells, about one per unit of p.", declare_with_tile<declare_cells>},
        {"bricks", "Rows of bricks in p's x and y.", declare_with_tile<declare_bricks>},
        {"dots", "One dot in each unit square of p, or one ball in each unit cube.",
         declare_with_tile<declare_dots>},
        {"gradient", "A ramp along a line, from a point or around it.", declare_with_tile<declare_gradient>},
        {"multiply", "The product of its inputs.", declare_arithmetic<Operation::Multiply>},
        {"add", "The sum of its inputs.", declare_arithmetic<Operation::Add>},
        {"subtract", "The first input less the others, stopping at 0.", declare_arithmetic<Operation::Subtract>},
        {"mix", "A blend of two inputs.", declare_mix},
        {"ramp", "Picks among colours by another texture's value.", declare_recoloring},
        {"environment", "An environment, looked up in a direction that the surface gives.", declare_lookup},
        {"glsl", "Your own `vec4 texture_color(vec3 p)`, Shadertoy's `mainImage`, or a `main`.", declare_glsl},
        {"buffer", "Reads one of the enclosing shader's `buffers`.", declare_buffer},
    },
    {"buffer", "buffer"}};

int count_nodes(const Texture& texture) {
  std::int64_t count = 1;
  for (const TexturePtr& input : inputs_of(texture)) count += input->node_count;
  const auto* lookup = std::get_if<EnvironmentTexture>(&texture.kind);
  if (const auto* faces =
          lookup != nullptr && lookup->map ? std::get_if<FacesEnvironment>(&lookup->map->kind) : nullptr) {
    for (const TexturePtr& face : faces->faces) count = std::max<std::int64_t>(count, 1 + face->node_count);
  }
  if (texture.mapping.coords == Coords::Triplanar) count *= 3;
  return static_cast<int>(std::min<std::int64_t>(count, limits::texture_nodes + 1));
}

bool is_number(const Node& node) {
  return node.number() || sample_of(node.json()).as<double>() != nullptr;
}

Texture read_unnamed_texture(const Node& node) {
  if (node.context().is_in_quantity && is_number(node))
    return {.kind = grey(static_cast<float>(any_number.read(node)))};
  if (ColorValue::accepts(node)) return {.kind = ColorValue::read(node)};
  if (const std::optional<Json> keys = with_shadertoy_export(node)) return textures.read(node.standing_for(*keys));
  if (node.text() == nullptr || textures.has_type(*node.text())) return textures.read(node);
  Path::refuse_misspelt_name(node,
                             [&] { return known_words(node.context().textures.names(), textures.type_names()); });
  return textures.read_as("path", node);
}

}  // namespace

void declare_placement(Keys& keys, Mapping& mapping, std::string_view coords_help, std::string_view scale_help) {
  static const Choice<Coords> coords{{"uv", "uv2", "square_uv", "object", "world", "xy", "yz", "zx", "cubical",
                                      "triplanar", "cylindrical", "spherical", "eye", "screen"}};
  keys.add("coords", mapping.coords, coords, coords_help);
  keys.add("scale", mapping.scale, Vector{2, 3, any_number, Single::Everywhere, 1}, scale_help);
  keys.add("rotation", mapping.rotation, Vector{3, 3, any_number, Single::InZ},
           "Rotates the coordinates, after `scale`: anticlockwise in their plane, or about x, y and z.");
  keys.add("offset", mapping.offset, Vector{2, 3, any_number, Single::Everywhere},
           "Moves the coordinates, after `rotation`.");
}

TexturePtr read_texture(const Node& node) {
  SceneContext& context = node.context();
  if (node.text() != nullptr) {
    auto& table = context.is_in_quantity ? context.quantities : context.textures;
    if (auto named = table.find(node, textures.has_type(*node.text()) || ColorValue::accepts(node))) return named;
  }
  if (++context.reading.texture_depth > limits::json_nesting) {
    node.fail(fmt::format("textures are nested deeper than the limit of {}", limits::json_nesting));
  }
  Texture texture = read_unnamed_texture(node);
  --context.reading.texture_depth;
  texture.node_count = count_nodes(texture);
  if (texture.node_count > limits::texture_nodes) {
    node.fail(
        fmt::format("this tree is past the limit of {} textures, counting a named one each time that it is "
                    "used; bake a part of it to an image",
                    with_commas(limits::texture_nodes)));
  }
  return std::make_shared<const Texture>(std::move(texture));
}

TexturePtr Quantity::read(const Node& node) const {
  if (is_number(node)) range.read(node);
  const bool was_in_quantity = std::exchange(node.context().is_in_quantity, true);
  TexturePtr texture = read_texture(node);
  node.context().is_in_quantity = was_in_quantity;
  return texture;
}

void refuse_probe(const Keys& keys, std::string_view key, const TexturePtr& texture) {
  if (!texture) return;
  const auto* lookup = std::get_if<EnvironmentTexture>(&texture->kind);
  if (const char* need = lookup != nullptr ? object_needed_by(lookup->map) : nullptr)
    keys.fail(key, need + std::string(", so it cannot be a background or a face"));
  for (const TexturePtr& input : inputs_of(*texture)) refuse_probe(keys, key, input);
}

void describe_textures(Catalogue& catalogue) {
  textures.describe(catalogue, either_form({ColorValue::form(), any_number.form(), Text::form()}).schema);
  warp_record.describe(catalogue);
  describe_buffers(catalogue);
}

}  // namespace texrender
