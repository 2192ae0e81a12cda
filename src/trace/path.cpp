#include "trace/path.hpp"

#include <algorithm>

#include "texels/resample.hpp"
#include "trace/formulas.hpp"

namespace texrender {
namespace {

/// A lobe that is wider than this has lost all fine detail.
constexpr float diffuse_alpha = 0.1F;
/// After such a lobe, reflections are at least this rough. A light's image in a mirror can then be sampled, where
/// it would otherwise be found by rare paths that leave bright specks.
constexpr float least_diffused_roughness = 0.3F;

/// A Bsdf is large, so these belong to the thread and a paused path keeps none.
thread_local std::optional<Bsdf> stem_bsdf;
thread_local std::optional<Bsdf> other_bsdf;

/// The colour that stands for a hue. Each channel's mean over all hues is 1.
vec3 color_of_hue(float hue) {
  return 3.0F * glm::clamp(vec3(-hue, 1 - std::abs(hue), hue), 0.0F, 1.0F);
}

}  // namespace

void LightPath::start(ivec2 pixel, int camera_ray, int first, int end) {
  sampler_ = Sampler(pixel, scene_.settings.seed, camera_ray);
  texels_ != nullptr ? start_on_texel(pixel) : start_at_camera(pixel);
  sampler_.go_to(first);
  samples_left_ = end - first;
  begin_path();
}

void LightPath::start_at_camera(ivec2 pixel) {
  const dvec2 place = dvec2(pixel) + (is_data(scene_.scene.output.pass) ? dvec2(0.5) : dvec2(sampler_.pair(0)));
  picture_place_ = vec2(place) / vec2(scene_.camera.size());
  std::optional<CameraRay> ray = scene_.camera.at(place);
  if (ray && scene_.camera.has_aperture()) scene_.camera.move_on_lens(ray->ray, sampler_.pair(1));
  // A pixel outside a layout sees only the background.
  stem_.is_on_layout = ray.has_value();
  stem_.camera = ray ? *ray : CameraRay{{.kind = Ray::Direct}};
  stem_.hit = ray ? scene_.accelerator->first_hit(ray->ray) : std::nullopt;
  if (stem_.hit) stem_.point = SurfacePoint(scene_.objects[stem_.hit->object], *stem_.hit, ray->ray);
  stem_.values.reset();
  stem_.is_blurred = scene_.camera.has_aperture() &&
                     scene_.camera.blur_of(stem_.camera.ray, stem_.hit ? stem_.hit->distance : HUGE_VALF) > 1;
}

void LightPath::start_on_texel(ivec2 texel) {
  const auto place =
      texels_->point_at(texel, texels_->measure == TexelPaths::Light ? sampler_.pair(0) - 0.5F : vec2(0));
  stem_.is_on_layout = false;
  stem_.hit.reset();
  if (!place) return;
  const auto& [point, width] = *place;
  const Basis across = Basis::around(point.incoming);
  stem_.camera = {{.origin = point.position, .direction = point.incoming, .kind = Ray::Direct},
                  {across.x, across.y, width}};
  stem_.hit = point.hit;
  stem_.point = point;
  stem_.values = point.values(request);
}

void LightPath::begin_path() {
  ray_ = stem_.camera.ray;
  cone_ = stem_.camera.cone;
  hit_ = stem_.hit;
  is_on_stem_ = is_traced_ = true;
  has_passed_ground_ = !stem_.is_on_layout || !scene_.ground;
  alpha_choice_ = -1;
  guide_ = {};
  matte_share_.reset();
  throughput_ = vec3(1);
  absorbed_until_ = pdf_ = 0;
  vertices_ = bounces_ = rough_bounces_ = 0;
  media_.clear();
  has_ended_ = has_guide_ = is_uncertain_ = is_diffused_ = is_dispersed_ = false;
}

bool LightPath::advance() {
  if (!stem_.hit && has_passed_ground_ && step_ == Step::Trace && !stem_.is_blurred) {
    found.open += static_cast<float>(samples_left_);
    return true;
  }
  stem_bsdf.reset();
  while (true) {
    if (step_ == Step::Scatter && is_on_stem_) {
      scatter(stem_.values ? *stem_.values : stem_.values.emplace(point_.values(request)));
    } else if (step_ == Step::ShadeRelief) {
      connections_.back().light *= point_.values(request).lamp_visibility;
    } else if (step_ != Step::Trace) {
      const MaterialValues values = point_.values(request);
      step_ == Step::Scatter ? scatter(values) : step_ == Step::Attenuate ? attenuate(values) : emit(values);
    }
    step_ = Step::Trace;
    if (has_ended_ && connections_.empty()) {
      found.guide += guide_;
      found.uncertain += stem_.is_blurred ? 6 : is_uncertain_ ? 1 : 0;
      if (--samples_left_ == 0) return true;
      sampler_.go_to(sampler_.sample() + 1);
      begin_path();
    }
    step_ = connections_.empty() ? trace() : trace_connection();
    if (step_ == Step::Trace || point_.object->layout->varying.empty()) continue;
    if (step_ == Step::Scatter && is_on_stem_ && stem_.values) continue;
    if (step_ == Step::Scatter) {
      point_.describe(cone_, request);
    } else if (step_ == Step::ShadeRelief) {
      point_.describe(in_relief_.second, request, connections_.back().ray.direction);
    } else {
      const Basis across = Basis::around(point_.incoming);
      point_.describe({across.x, across.y, connections_.back().width}, request);
    }
    return false;
  }
}

bool LightPath::meets_ground() const {
  if (!scene_.ground || has_passed_ground_ || (rough_bounces_ > 0 && ray_.kind == Ray::Scattered)) return false;
  const float drop = ray_.origin.y - scene_.ground->height;
  return drop > 0 && ray_.direction.y < 0 && (!hit_ || drop < -ray_.direction.y * hit_->distance);
}

LightPath::Step LightPath::trace() {
  throughput_ *= std::max(1 - std::exchange(ground_shade_, 0), 0.0F);
  if (!std::exchange(is_traced_, true)) {
    hit_ = scene_.accelerator->first_hit(ray_);
    is_on_stem_ = false;
  }
  if (meets_ground()) {
    has_passed_ground_ = true;
    connect_ground();
    return Step::Trace;
  }
  if (!hit_) {
    escape();
    return Step::Trace;
  }
  is_traced_ = false;
  point_ = is_on_stem_ ? stem_.point : SurfacePoint(scene_.objects[hit_->object], *hit_, ray_);
  if (point_.is_present(scene_.camera)) return Step::Scatter;
  pass(ray_, *hit_);
  return Step::Trace;
}

vec3 LightPath::light_from(const Sky& sky, const vec3& direction, float pdf) const {
  if (sky.factor == vec3(0)) return sky.ambient;
  if (pdf == 0 && sky.has_suns && sky.is_sharp)
    return sky.ambient + sky.factor * sky.environment->sharp_radiance(direction);
  const EnvironmentLight::Beam beam = sky.environment->along(direction);
  if (beam.is_sun && !sky.has_suns) return sky.ambient;
  const vec3 radiance = sky.is_sharp ? sky.environment->sharp_radiance(direction) : beam.radiance;
  return sky.ambient + sky.factor * radiance * (pdf > 0 ? power_heuristic(pdf, beam.pdf) : 1);
}

void LightPath::escape() {
  has_ended_ = true;
  if (ray_.kind == Ray::Direct && stem_.is_blurred && scene_.shows_sky) {
    // The background that is drawn for the other pixels is sharp.
    found.covered += 1;
    found.emitted += throughput_ * scene_.sky.sharp_radiance(ray_.direction);
  } else if (ray_.kind == Ray::Direct) {
    found.open += 1;
    found.shade += 1 - throughput_.g;
  } else if (sky_.is_backdrop) {
    const Image& picture = *scene_.backdrop;
    const vec2 place = scene_.camera.background_place(ray_);
    const vec4 color =
        bilinear_color(picture, false, vec2(place.x, 1 - place.y) * vec2(picture.width, picture.height));
    found.backdrop += vec4(throughput_ * (vec3(color) + (1 - color.a)),
                           (throughput_.r + throughput_.g + throughput_.b) / 3 * (1 - color.a));
    is_uncertain_ = true;
  } else {
    add(throughput_ * light_from(sky_, ray_.direction, pdf_), rough_bounces_ > 1, matte_share_);
  }
}

void LightPath::add(vec3 light, bool is_clamped, const std::optional<vec3>& matte_share) {
  if (!std::isfinite(light.r + light.g + light.b)) return;
  const float limit = is_clamped ? scene_.clamp : 1e30F;
  if (const float level = glsl::brightest(light); level > limit) light *= limit / level;
  if (!matte_share) {
    found.emitted += light;
    return;
  }
  found.matte += light * *matte_share;
  found.gloss += light * (1.0F - *matte_share);
}

/// One number serves all the translucent surfaces of a path, so that their shares of a pixel are as even as can be.
bool LightPath::stops_at(float alpha) {
  if (is_data(scene_.scene.output.pass)) return alpha >= scene_.scene.output.opacity_threshold;
  if (alpha >= 1 || !(alpha > 0)) return alpha >= 1;
  is_uncertain_ = is_uncertain_ || !has_guide_;
  if (alpha_choice_ < 0) alpha_choice_ = sampler_.pair(2).x;
  const bool stops = alpha_choice_ < alpha;
  alpha_choice_ = stops ? stretched(alpha_choice_, 0, alpha) : stretched(alpha_choice_, alpha, 1 - alpha);
  return stops;
}

Medium LightPath::medium_of(const MaterialValues& values) const {
  const float hue = values.dispersion > 0 ? 3 * sampler_.pair(2).y - 1.5F : 0;
  const vec3 absorption = -glm::log(glm::clamp(values.attenuation, 1e-20F, 1.0F)) *
                          std::min(scene_.unit / std::max(values.attenuation_distance, 1e-20F), 1e20F);
  return {point_.object->material,
          std::max(values.ior + hue * glsl::dispersion_spread(values.ior, values.dispersion), 1.0F), absorption,
          hue};
}

Incidence LightPath::incidence_at(const Medium& glass) const {
  Incidence incidence{.view = -point_.incoming, .least_roughness = is_diffused_ ? least_diffused_roughness : 0};
  if (!point_.object->is_solid_glass) return incidence;
  incidence.is_inside = !point_.hit.is_front;
  incidence.eta = media_.eta_at_wall(glass, point_.hit.is_front);
  return incidence;
}

void LightPath::cross(const Medium& glass) {
  if (const int other = point_.hit.coincident_back; other >= 0 && scene_.objects[other].is_solid_glass)
    media_.leave(scene_.objects[other].material);
  point_.hit.is_front ? media_.enter(glass) : media_.leave(glass.material);
  if (glass.hue != 0 && !std::exchange(is_dispersed_, true)) throughput_ *= color_of_hue(glass.hue);
}

LightPath::Sky LightPath::sky_for(const Vertex& vertex, const Bsdf::Part& part, const vec3& direction) const {
  const bool passes = part.passes_through(direction);
  const bool is_inside = point_.object->is_solid_glass && !point_.hit.is_front;
  Sky sky{.environment = &scene_.sky,
          .factor = vertex.lights.environment,
          .ambient = vertex.lights.ambient,
          .is_sharp = !part.is_matte() && part.alpha.y < 0.06F,
          .has_suns = !part.is_glass() || rough_bounces_ == 0};
  if (part.is_mirror) sky = {.environment = &scene_.sky, .is_sharp = sky.is_sharp};
  if (point_.object->own_environment != nullptr && part.kind != Lobe::Kind::Diffuse && !passes && !is_inside) {
    sky.environment = point_.object->own_environment;
    sky.factor = vec3(1);
  }
  // The camera sees the background through glass, unless the glass sends the ray back out on the side where it came
  // in.
  sky.is_through_glass = ray_.kind != Ray::Scattered && part.is_glass() && (passes || is_inside);
  if (sky.is_through_glass && glm::dot(direction, first_facet_) < 0) {
    sky.factor = vec3(scene_.backdrop ? 0 : 1);
    sky.ambient = vec3(0);
    sky.is_backdrop = scene_.backdrop != nullptr;
  }
  return sky;
}

/// Smooth thin glass turns no ray, so lights are sampled through it and it counts as no bounce.
void LightPath::go_straight_on(const Vertex& vertex, const Bsdf::Part& glass, float weight) {
  if (ray_.kind != Ray::Scattered && rough_bounces_ == 0) {
    sky_ = sky_for(vertex, glass, ray_.direction);
    ray_.kind = Ray::ThroughGlass;
  }
  throughput_ *= glass.albedo * weight;
  pass(ray_, point_.hit);
}

void LightPath::bounce(const Vertex& vertex) {
  vec2 u = numbers(0);
  const vec2 choices = numbers(1);
  const Bsdf::Part* part = vertex.bsdf.pick(u.x);
  if (has_guide_ && !matte_share_) matte_share_ = vec3(part != nullptr && part->is_matte() ? 1 : 0);
  if (part != nullptr && part->is_straight()) return go_straight_on(vertex, *part, 1 / part->probability);
  const std::optional<LobeSample> sample = part != nullptr ? part->sample(u, choices.x) : std::nullopt;
  has_ended_ = !sample;
  if (!sample) return;

  const bool passes = part->kind == Lobe::Kind::ThinGlass || part->passes_through(sample->direction);
  sky_ = sky_for(vertex, *part, sample->direction);
  throughput_ *= sample->weight * ((passes ? 1 : vertex.occlusion) / part->probability);
  pdf_ = sample->pdf * part->probability;
  if (rough_bounces_ > 0 || pdf_ > 0) ++rough_bounces_;
  if (sky_.environment != &scene_.sky) {
    has_ended_ = true;
    return add(throughput_ * light_from(sky_, sample->direction, pdf_), rough_bounces_ > 1, matte_share_);
  }
  if (passes && part->kind == Lobe::Kind::SolidGlass) cross(vertex.glass);

  // Russian roulette. It spares the first bounces, which most of the picture's noise comes from.
  if (const float chance = std::sqrt(glsl::brightest(throughput_)); rough_bounces_ > 1 && chance < 1) {
    has_ended_ = !(choices.y < chance);
    throughput_ /= chance;
  }
  const float alpha = part->is_matte() ? 1 : part->is_smooth ? 0 : part->alpha.y;
  is_diffused_ = is_diffused_ || (alpha > diffuse_alpha && !part->is_glass());
  const Basis across = Basis::around(sample->direction);
  cone_ = {across.x, across.y, cone_.width_at(point_.hit.distance), std::max(cone_.spread, 0.1F * alpha)};
  ray_ = {.origin = point_.departure(sample->direction, passes),
          .direction = sample->direction,
          .kind = sky_.is_through_glass ? Ray::ThroughGlass : Ray::Scattered};
  absorbed_until_ = 0;
  has_passed_ground_ = false;
  // A thin wall of glass may hold a ray for dozens of total reflections, and would turn black if they counted.
  const bool is_trapped =
      part->kind == Lobe::Kind::SolidGlass && vertices_ < 100 && part->reflectance(part->view.z) == vec3(1);
  if (passes || !is_trapped) ++bounces_;
}

void LightPath::note_guide(const Bsdf& bsdf, const vec3& relief) {
  guide_ = {.normal = point_.normal, .relief = relief, .depth = guide_.depth + point_.hit.distance};
  const auto parts = bsdf.parts();
  has_guide_ = std::ranges::any_of(parts, [](const Lobe& lobe) { return lobe.is_matte() || !lobe.is_smooth; });
  is_uncertain_ =
      is_uncertain_ || (!has_guide_ && (parts.size() > 1 || std::ranges::any_of(parts, &Lobe::is_glass)));
  for (std::size_t i = 0; has_guide_ && i < parts.size(); ++i)
    (parts[i].is_matte() ? guide_.matte_albedo : guide_.gloss_albedo) += throughput_ * parts[i].albedo;
}

void LightPath::scatter(const MaterialValues& values) {
  if (!stops_at(values.alpha)) return pass(ray_, point_.hit);
  if (ray_.kind == Ray::Direct) {
    found.covered += 1;
    first_facet_ = point_.facet;
  }
  if (texels_ != nullptr && texels_->measure == TexelPaths::Thickness) return measure_thickness();
  if (texels_ != nullptr ? texels_->measure == TexelPaths::Openness : scene_.scene.output.pass == Pass::Occlusion)
    return connect_open_sky();

  const TracedObject& object = *point_.object;
  const Medium glass = object.is_solid_glass ? medium_of(values) : Medium();
  const bool starts_in_glass = media_.empty() && object.is_solid_glass && !point_.hit.is_front;
  throughput_ *=
      (starts_in_glass ? glass : media_.innermost()).transmittance(point_.hit.distance - absorbed_until_);
  absorbed_until_ = point_.hit.distance;

  const bool is_shared = is_on_stem_ && glass.hue == 0;
  const Bsdf& bsdf =
      is_shared && stem_bsdf
          ? *stem_bsdf
          : (is_shared ? stem_bsdf : other_bsdf).emplace(*object.instance->material, values, incidence_at(glass));
  if (bsdf.emission != vec3(0) && (point_.hit.is_front || object.has_two_fronts)) {
    const float weight = pdf_ > 0 ? power_heuristic(pdf_, scene_.emitters.pdf(point_)) : 1;
    add(throughput_ * bsdf.emission * weight, rough_bounces_ > 1, matte_share_);
  }

  const Vertex vertex{bsdf, scene_.lights_of(*object.instance->material), values.occlusion, glass};
  // However many panes there are, a path ends.
  if (bounces_ > scene_.settings.bounces || vertices_ > 1000) {
    const auto straight = std::ranges::find_if(bsdf.parts(), &Lobe::is_straight);
    has_ended_ = straight == bsdf.parts().end();
    if (!has_ended_) go_straight_on(vertex, *straight, 1);
    return;
  }
  if (!has_guide_) note_guide(bsdf, values.normal);
  connect_lamps(vertex);
  connect_sky(vertex, scene_.sky);
  if (object.own_environment != nullptr) connect_sky(vertex, *object.own_environment);
  connect_emitters(vertex);
  bounce(vertex);
  ++vertices_;
}

LightPath::Step LightPath::trace_connection() {
  Connection& connection = connections_.back();
  if (std::exchange(connection.crosses_relief, false)) {
    point_ = in_relief_.first;
    return Step::ShadeRelief;
  }
  while (const std::optional<Hit> hit = scene_.accelerator->first_partial_hit(connection.ray)) {
    point_ = SurfacePoint(scene_.objects[hit->object], *hit, connection.ray);
    if (point_.is_present(scene_.camera)) return Step::Attenuate;
    pass(connection.ray, *hit);
  }
  if (connection.emitter) {
    point_ = *connection.emitter;
    return Step::Emit;
  }
  deliver(connection);
  connections_.pop_back();
  return Step::Trace;
}

void LightPath::attenuate(const MaterialValues& values) {
  Connection& connection = connections_.back();
  const float alpha = std::clamp(values.alpha, 0.0F, 1.0F);
  vec3 kept(0);
  if (values.transmission > 0) {
    // Its reflectance is taken from outside at both walls, since the ray is not bent.
    const Bsdf glass(*point_.object->instance->material, values, {.view = -point_.incoming, .eta = values.ior});
    kept = glass.transmittance(!connection.passes_any_glass);
  }
  connection.light *= 1 - alpha + alpha * kept;
  if (point_.object->is_solid_glass && !point_.hit.is_front)
    connection.light *= medium_of(values).transmittance(point_.hit.distance - connection.ray.from);
  pass(connection.ray, point_.hit);
  if (connection.light == vec3(0)) connections_.pop_back();
}

void LightPath::emit(const MaterialValues& values) {
  Connection& connection = connections_.back();
  const bool is_present = point_.is_present(scene_.camera);
  const Bsdf bsdf(*point_.object->instance->material, values, {.view = -point_.incoming});
  connection.light *= bsdf.emission * (is_present ? std::clamp(values.alpha, 0.0F, 1.0F) : 0);
  deliver(connection);
  connections_.pop_back();
}

}  // namespace texrender
