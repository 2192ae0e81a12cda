// What shows through a pbr surface (KHR_materials_transmission, _volume and _dispersion).

// A background that is no environment is a picture, which is never tone-mapped. So light and backdrop are kept
// apart. A transparent backdrop counts as white paper, which coloured glass can tint.
struct Behind {
  vec3 light;
  vec3 backdrop;
  float paper;
};

#ifdef REFRACTS
vec3 beside(vec3 ray) {
  return unit(cross(ray, abs(ray.y) < 0.9 ? vec3(0.0, 1.0, 0.0) : vec3(1.0, 0.0, 0.0)));
}

Field widened(Field ray, float angle) {
  return Field(ray.p, beside(ray.p) * max(angle, length(ray.dx)), ray.dy);
}

Behind blurred_behind(vec3 point, vec3 ray, float blur, float pixel) {
  vec3 side = beside(ray);
  mat2x3 disc = mat2x3(side, cross(ray, side)) * blur;
  int taps = blur > 0.0 ? SPIRAL_TAPS : 1;
  vec4 light = vec4(0.0);
  vec4 backdrop = vec4(0.0);
  for (int i = 0; i < taps; ++i) {
    vec3 tap = point + disc * spiral_tap(i);
    light += light_behind(tap, max(0.5 * blur, pixel));
    backdrop += backdrop_behind(tap, max(0.5 * blur, pixel));
  }
  return Behind(light.rgb / float(taps), backdrop.rgb / float(taps), 1.0 - backdrop.a / float(taps));
}

// The picture behind is read where the bent ray leaves the glass, and blurred as in the Khronos Sample Viewer.
Behind seen_through(MaterialInputs material, float ior, Point here) {
  Field ray = refracted_ray(here.view_ray, material.normal, ior);
  float path = path_within(material.volume, ior, here);
  Field exit = Field(stepped(here.position, here.kernel.to_center) + path * ray.p,
                     here.position.dx + path * ray.dx, here.position.dy + path * ray.dy);
  vec3 sight = here.view_ray.p;
  float pixel = path > 0.0 ? max(length(cross(exit.dx, sight)), length(cross(exit.dy, sight))) : 0.0;
  float rough = transmitted_roughness(material.roughness, material.ior);
  // A wider blur would gather what lies beside the glass.
  float blur = min((exp2(10.0 * rough) - 1.0) / 1024.0, 0.2);
  Behind behind = blurred_behind(exit.p, sight, behind_span(exit.p) * blur, pixel);
#ifdef ENVIRONMENT_BEYOND
  float outside = rise(0.0, 0.02, beyond_picture(exit.p));
  behind.light = mix(behind.light, environment_behind(widened(ray, blur)), outside);
  behind.backdrop *= 1.0 - outside;
#endif
#ifdef HAS_PAPER
  // Frosted glass cannot blur a page that it does not know. So the paper's share takes the colour of the objects
  // behind or, where there are few, turns hazy with the hidden environment.
  float frost = behind.paper * rise(0.1, 0.6, rough);
  float known = rise(0.0, 0.5, 1.0 - behind.paper);
  float extended = frost * known / max(1.0 - behind.paper, 1e-6);
  float haze = 0.35 * frost * (1.0 - known);
  behind.light += extended * behind.light + haze * environment_behind(widened(here.view_ray, blur));
  behind.backdrop = max(behind.backdrop + extended * (behind.backdrop - behind.paper) - frost * known - haze, 0.0);
  behind.paper -= frost * known + haze;
#endif
  return behind;
}

Behind behind_glass(MaterialInputs material, Point here) {
#ifdef DISPERSION
  Behind behind = Behind(vec3(0.0), vec3(0.0), 0.0);
  float spread = dispersion_spread(material.ior, material.dispersion);
  int channels = not_unrolled(3, material.ior);
  for (int i = 0; i < channels; ++i) {
    Behind seen = seen_through(material, max(material.ior + float(i - 1) * spread, 1.0), here);
    vec3 channel = vec3(equal(ivec3(0, 1, 2), ivec3(i)));
    behind = Behind(behind.light + channel * seen.light, behind.backdrop + channel * seen.backdrop, i == 0 ? seen.paper : min(behind.paper, seen.paper));
  }
  return behind;
#else
  return seen_through(material, material.ior, here);
#endif
}
#endif

struct GlassFragment {
  vec4 value;    // Before tone mapping, for the test of faults.
  vec4 color;    // Premultiplied.
  vec4 covered;  // How much of what has been drawn there is taken away, in each channel.
};

GlassFragment shade_glass(MaterialInputs material, Point here) {
  vec3 passed;
  vec3 lit = surface_light(material, here, passed);
#ifdef LIGHTLESS
  lit = vec3(0.0);
#endif
  passed = clamp(passed * material.attenuation, 0.0, 1.0);
  float least = min(passed.r, min(passed.g, passed.b));
  float alpha = clamp(material.alpha, 0.0, 1.0);
#ifdef REFRACTS
  Behind behind = behind_glass(material, here);
  lit += passed * behind.light;
  float paper = clamp(least * behind.paper, 0.0, 1.0);
  vec4 color = vec4(tone_mapped(lit) + passed * behind.backdrop, 1.0 - paper);
#ifndef KEEPS_PAPER
  // A file cannot hold a colour that is brighter than its alpha, as a highlight on clear glass would be.
  color.rgb = within_range(color.rgb - paper);
  color.a = clamp(brightest(color.rgb), color.a, 1.0);
#endif
  return GlassFragment(vec4(lit, alpha), color * alpha, vec4(alpha));
#else
  // With no picture of its own, it tints what lies straight behind.
  return GlassFragment(vec4(lit, alpha), vec4(tone_mapped(lit), 1.0 - least) * alpha, (1.0 - vec4(passed, least)) * alpha);
#endif
}
