#include <climits>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/path.hpp"
#include "base/text.hpp"
#include "format/format.hpp"
#include "format/vocabulary.hpp"

namespace texrender {
namespace {

struct FaceOrderText {
  static FaceOrder read(const Node& node) {
    const std::string text = Text::read(node);
    try {
      return parse_face_order(text);
    } catch (const Error& error) {
      node.fail(error.what());
    }
  }
  static Form form() { return Text::form(); }
};

void declare_file(Keys& keys, Environment& environment) {
  auto& image = environment.kind.emplace<ImageEnvironment>();
  keys.require("path", image.path, Path(), "An image, or a folder of six faces.");
  keys.add("layout", image.layout, Choice<Layout>{layout_names()}, "By default it follows from the image's shape.");
  keys.add("fov", image.fov, Number{1, 360}, "The degrees across a fisheye's disc.");
  keys.add("face_order", image.face_order, FaceOrderText(),
           "Which face each stored picture is, in order, with an optional clockwise turn in degrees, as in "
           "`posz,posx,negz,negx,posy:90,negy:270`.");
  keys.add("encoding", image.encoding, Choice<LightEncoding>{{"plain", "rgbm", "rgbe"}},
           "With `rgbm`, the light is (rgb × alpha × `range`) to the power `gamma`. With `rgbe`, alpha is "
           "Radiance's exponent.");
  keys.add("range", image.range, positive, "For `rgbm`. three.js has 16, PlayCanvas 8, and Unity 5.");
  keys.add("gamma", image.gamma, Number{0.1, 10}, "For `rgbm`. three.js has 1, PlayCanvas 2, and Unity 2.2.");
  keys.warn_without({"range", "gamma"}, "encoding");
}

void declare_faces(Keys& keys, Environment& environment) {
  auto& cube = environment.kind.emplace<FacesEnvironment>();
  keys.require("faces", cube.faces, List{texture_slot, 6U, 6U}, "posx, negx, posy, negy, posz and negz.");
  keys.add("size", cube.size, Integer{1, 4096}, "The edge at which faces are drawn, unless all are plain images.");
  for (const TexturePtr& face : cube.faces) refuse_probe(keys, "faces", face);
}

void declare_color(Keys& keys, Environment& environment) {
  keys.add("color", environment.kind.emplace<Color>(), ColorValue(), "The colour.");
}

void declare_sky(Keys& keys, Environment& environment) {
  auto& sky = environment.kind.emplace<SkyEnvironment>();
  keys.add("sun", sky.sun, vector2, "Azimuth and elevation. Below the horizon, the sky fades to night.");
  keys.add("turbidity", sky.turbidity, Number{1, 20}, "2 is very clear and 10 is haze.");
  keys.add("ground", sky.ground, ColorValue(), "The matte ground below the horizon, which the sky lights.");
  keys.add("sun_disc", sky.sun_disc, Flag(), "Whether the sun itself shows, and gives light.");
}

void declare_highlights(Keys& keys, Environment& environment) {
  auto& highlights = environment.kind.emplace<HighlightsEnvironment>();
  keys.require("lights", highlights.lights, List{light_family()}, "Directional lights.");
  keys.add("shininess", highlights.shininess, Number{0, 1e6}, "The exponent.");
  for (const Light& light : highlights.lights) {
    if (light.kind != LightKind::Directional) keys.fail("lights", "only directional lights can be baked");
  }
}

void declare_normalization(Keys& /*keys*/, Environment& environment) {
  environment.kind = VectorEnvironment();
}

void declare_half_angle(Keys& keys, Environment& environment) {
  environment.kind = VectorEnvironment{dvec3(0, 0, 1)};
  keys.add("from", std::get<VectorEnvironment>(environment.kind).from, direction3, "The vector towards the light.");
}

void declare_bounces(Keys& keys, int& bounces) {
  keys.add("bounces", bounces, Integer{1, limits::bounces},
           "How many reflections deep it goes. At 1, other mirrors seen in it show only the environment; at 2, "
           "they show objects too.");
}

void declare_probe(Keys& keys, Environment& environment) {
  auto& probe = environment.kind.emplace<ProbeEnvironment>();
  keys.add("size", probe.size, Integer{1, 4096}, "The edge of each of the six views.");
  keys.add("position", probe.position, vector3, "By default, the centre of the object.");
  declare_bounces(keys, probe.bounces);
}

void declare_planar(Keys& keys, Environment& environment) {
  declare_bounces(keys, environment.kind.emplace<PlanarEnvironment>().bounces);
}

void declare_studio(Keys& /*keys*/, Environment& environment) {
  environment.kind = StudioEnvironment();
}

void declare_soft_boxes(Keys& /*keys*/, Environment& environment) {
  environment.kind = StudioEnvironment{true};
}

void declare_shared(Keys& keys, Environment& environment) {
  keys.add("intensity", environment.intensity, not_negative, "Multiplies the linear colour.");
  keys.add("rotation", environment.rotation, Vector{3, 3, any_number, Single::InY},
           "Turns it as an object would turn. One number is about +Y.");
  keys.add("mirror", environment.mirror, Flag(),
           "Mirrors the environment by negating z, to match an OpenGL program that looks up (x, y, z) directly.");
  environment.place = keys.place();
  if (std::holds_alternative<PlanarEnvironment>(environment.kind) &&
      (environment.mirror || environment.rotation != dvec3(0)))
    keys.fail(environment.mirror ? "mirror" : "rotation", "a planar mirror cannot be turned; turn its object");
}

Environment read_unnamed_environment(const Node& node) {
  const auto& family = environment_family();
  if (ColorValue::accepts(node)) return {.kind = ColorValue::read(node)};
  if (node.text() == nullptr || family.has_type(*node.text())) return family.read(node);
  Path::refuse_misspelt_name(node,
                             [&] { return known_words(node.context().environments.names(), family.type_names()); });
  return family.read_as("path", node);
}

}  // namespace

const std::vector<std::string>& layout_names() {
  static const std::vector<std::string> names = split(
      "equirect sphere paraboloid fisheye octahedral dual_fisheye eac cross vertical_cross strip vertical_strip "
      "grid faces",
      ' ');
  return names;
}

const Family<Environment>& environment_family() {
  static const Family<Environment> family{
      {"environment", "A colour, a name from `environments`, a path, or an object.", declare_shared},
      "image",
      {
          {"image", "A panorama, a cubemap or any other layout.", declare_file},
          {"faces", "A cubemap of six textures.", declare_faces},
          {"color", "The same colour in every direction.", declare_color},
          {"sky", "Preetham's daylight.", declare_sky},
          {"studio", "A grey room with soft boxes, which is what models are shown in.", declare_studio},
          {"soft_boxes", "A darker studio for traced product photographs. It turns with the camera.",
           declare_soft_boxes},
          {"highlights", "The sum of I max(d . L, 0)^shininess over distant lights, baked once.",
           declare_highlights},
          {"normalization", "normalize(d), stored as v/2 + 0.5.", declare_normalization},
          {"half_angle", "normalize(normalize(d) + normalize(from)), stored as v/2 + 0.5.", declare_half_angle},
          {"probe", "The scene as seen from the object that uses it, without that object.", declare_probe},
          {"planar", "The scene as a flat mirror shows it. The mirror is the plane of the object that uses it.",
           declare_planar},
      }};
  return family;
}

const char* object_needed_by(const EnvironmentPtr& environment) {
  if (environment && std::holds_alternative<ProbeEnvironment>(environment->kind))
    return "a probe looks out from an object";
  if (environment && std::holds_alternative<PlanarEnvironment>(environment->kind))
    return "a planar mirror is the plane of an object";
  return nullptr;
}

EnvironmentPtr read_environment(const Node& node) {
  if (node.text() != nullptr) {
    const bool is_built_in = environment_family().has_type(*node.text()) || ColorValue::accepts(node);
    const bool is_file =
        node.text()->size() < PATH_MAX &&
        stamp_of(resolve_path(node.context().document.folder, *node.text())).kind != FileStamp::Kind::Missing;
    if (auto named = node.context().environments.find(node, is_built_in || is_file)) return named;
  }
  return std::make_shared<const Environment>(read_unnamed_environment(node));
}

void describe_environments(Catalogue& catalogue) {
  environment_family().describe(catalogue, either_form({ColorValue::form(), Text::form()}).schema);
}

}  // namespace texrender
