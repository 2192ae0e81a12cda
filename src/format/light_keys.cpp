#include "format/vocabulary.hpp"

namespace texrender {
namespace {

void declare_shadows(Keys& keys, Light& light) {
  light.names_shadows = keys.add("shadows", light.shadows, Flag(),
                                 "Whether objects block this light. In a traced picture the default is `true`.");
  keys.add("shadow_softness", light.shadow_softness, Number{0.25, 16},
           "Scales the width of a raster shadow's soft edge.");
  keys.warn_without({"shadow_softness"}, "shadows");
}

void declare_ambient(Keys& /*keys*/, Light& light) {
  light.kind = LightKind::Ambient;
}

void declare_directional(Keys& keys, Light& light) {
  light.kind = LightKind::Directional;
  keys.add("from", light.from, direction3, "The vector towards the light.");
  keys.add("angular_diameter", light.angular_diameter, Number{0, 180},
           "In degrees. It softens traced shadows; the sun's is 0.5.");
  declare_shadows(keys, light);
}

void declare_point(Keys& keys, Light& light) {
  light.kind = LightKind::Point;
  keys.add("position", light.position, vector3, "Where the light is.");
  keys.add("falloff", light.falloff, Choice<Falloff>{{"none", "inverse_square"}},
           "With `inverse_square`, the intensity is that at a distance of 1.");
  keys.add("range", light.range, positive,
           "The distance at which the light has faded out. By default there is none.");
  keys.add("radius", light.radius, not_negative, "In world units. It softens traced shadows.");
  declare_shadows(keys, light);
}

void declare_spot(Keys& keys, Light& light) {
  declare_point(keys, light);
  light.kind = LightKind::Spot;
  const bool has_target = keys.add("target", light.target, vector3,
                                   "The point that it shines at. A spot at the origin shines along -Z.");
  keys.add("direction", light.direction, direction3, "Along the beam, in place of `target`.");
  keys.add("angle", light.angle, Number{0.01, 90}, "Degrees from the axis to where the light ends.");
  keys.add("softness", light.softness, fraction,
           "The fraction of `angle`, at the cone's edge, over which the light fades.");
  if (light.direction) keys.warn_idle({"target"}, R"(beside "direction"; keep one of them)");
  if (!keys.is_complete() || light.direction || light.target != light.position) return;
  if (has_target)
    keys.fail("target", R"(a spot light at its own "target" points nowhere; move one, or give a "direction")");
  light.direction = dvec3(0, 0, -1);
}

void declare_environment(Keys& /*keys*/, Light& light) {
  light.kind = LightKind::Environment;
}

void declare_shared(Keys& keys, Light& light) {
  keys.add("color", light.color, ColorValue(), "The light's colour.");
  keys.add("intensity", light.intensity, not_negative,
           "Linear. At 1, a white matte surface that faces the light shows 1.");
}

}  // namespace

const Family<Light>& light_family() {
  static const Family<Light> lights{{"light", "A type name, or an object.", declare_shared},
                                    "directional",
                                    {
                                        {"ambient", "The same light from everywhere.", declare_ambient},
                                        {"directional", "A distant light, like the sun.", declare_directional},
                                        {"point", "A light at a point.", declare_point},
                                        {"spot", "A cone of light.", declare_spot},
                                        {"environment", "The scene's environment as a light.", declare_environment},
                                    }};
  return lights;
}

}  // namespace texrender
