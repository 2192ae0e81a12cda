#include "trace/bsdf.hpp"

#include <algorithm>
#include <cmath>

#include "scene/color.hpp"
#include "trace/formulas.hpp"

namespace texrender {
namespace {

float within_0_and_1(float value) {
  return std::clamp(value, 0.0F, 1.0F);
}

/// A smooth or bumped normal may face away from a viewer who sees the surface. It is then turned just far enough.
Basis facing(vec3 normal, const vec3& view) {
  constexpr float least_cosine = 0.02F;
  if (const float cosine = glm::dot(normal, view); cosine < least_cosine) {
    const vec3 across = normal - view * cosine;
    normal = glm::normalize(across + view * (least_cosine * glm::length(across) + 1e-6F));
  }
  return Basis::around(normal);
}

/// What microfacets reflect, at normal incidence and at a grazing angle.
struct Reflectance {
  vec3 f0;
  vec3 f90;

  Reflectance mixed(const Reflectance& other, float share) const {
    return {glm::mix(f0, other.f0, share), glm::mix(f90, other.f90, share)};
  }
  /// Raised by the light that leaves after meeting several microfacets.
  Reflectance with_bounces(vec2 single, float weight) const {
    const vec3 kept = glsl::escaping_part(f0 / std::max(weight, 1e-9F), weight, 1 - single.x - single.y);
    return {f0 / kept, f90 / kept};
  }
  vec3 albedo(vec2 single) const { return f0 * single.x + f90 * single.y; }
};

}  // namespace

bool is_solid_glass(const Material& material) {
  const PbrSurface* glass = glass_of(material);
  return glass != nullptr && !is_constant(glass->thickness, 0);
}

Bsdf::Part& Bsdf::add(Lobe::Kind kind, const Basis& basis, const vec3& color) {
  return parts_[count_++] = {{kind, basis, basis.to_local(incidence_.view), color}, color};
}

/// The lobe is scaled to reflect all of `color`, however rough it is.
Bsdf::Part& Bsdf::add_mirror(const Basis& basis, const vec3& color, float roughness) {
  Part& mirror = add(Lobe::Kind::Reflection, basis, color);
  mirror.set_roughness(std::max(within_0_and_1(roughness), incidence_.least_roughness));
  const vec2 single = single_scattering(mirror);
  mirror.color /= single.x + single.y;
  return mirror;
}

/// The clear coat and the sheen. Returns the part of the light that they leave to the layers under them.
float Bsdf::add_outer_layers(const MaterialValues& values, const Basis& basis) {
  float left = 1;
  if (values.clearcoat > 0 && !incidence_.is_inside) {
    const Basis coat = facing(values.clearcoat_normal, incidence_.view);
    left -= within_0_and_1(values.clearcoat) *
            glm::mix(0.04F, 1.0F, glsl::schlick_weight(glm::dot(coat.z, incidence_.view)));
    add_mirror(coat, vec3(1 - left), values.clearcoat_roughness);
    emission *= left;
  }
  if (glsl::brightest(values.sheen_color) <= 0) return left;
  const vec3 color = glm::min(values.sheen_color, 1.0F);
  Part& sheen = add(Lobe::Kind::Sheen, basis, color * left);
  sheen.alpha.x = within_0_and_1(values.sheen_roughness);
  const float albedo = sheen_albedo(sheen);
  sheen.color /= std::max(albedo, 1.0F);
  sheen.albedo *= std::min(albedo, 1.0F);
  return left * (1 - glsl::brightest(color) * std::min(albedo, 1.0F));
}

// The layers are those of shaders/bsdf/pbr_bsdf.glsl. Each takes its albedo from the light that the next one gets.
void Bsdf::add_pbr(const PbrSurface& surface, const MaterialValues& values, const Basis& basis) {
  const float left = add_outer_layers(values, basis);
  const float metal = within_0_and_1(values.metallic);
  const float rough = within_0_and_1(values.roughness);
  const float clear = within_0_and_1(values.transmission);
  const float weight = within_0_and_1(values.specular_weight);
  const float solid = clear > 0 && !is_constant(surface.thickness, 0) ? clear : 0;
  const vec3 f0 = glm::min(values.dielectric_reflectance * values.specular_color, 1.0F);
  vec3 color = values.color;
  if (surface.is_specular_glossiness) color *= (1 - glsl::brightest(f0)) / glm::max(1.0F - f0, 1e-6F);

  Part& gloss = add(Lobe::Kind::Reflection, basis, vec3(left));
  gloss.set_roughness(std::max(rough, incidence_.least_roughness));
  const float stretch = within_0_and_1(values.anisotropy);
  if (const vec3 across = glm::cross(basis.z, values.grain); stretch > 0 && glm::dot(across, across) > 0) {
    const vec3 y = glm::normalize(across);
    gloss.basis = {glm::cross(y, basis.z), y, basis.z};
    gloss.view = gloss.basis.to_local(incidence_.view);
    gloss.alpha.x = glm::mix(gloss.alpha.y, 1.0F, stretch * stretch);
    gloss.is_smooth = false;
  }

  const vec2 single = single_scattering(gloss);
  Reflectance dielectric = Reflectance{weight * f0, vec3(weight)}.with_bounces(single, weight);
  Reflectance conductor = Reflectance{glm::min(color, 1.0F), vec3(1)}.with_bounces(single, 1);
  vec3 entering = 1.0F - dielectric.albedo(single);
  const float film =
      values.iridescence_thickness > 0 && !incidence_.is_inside ? within_0_and_1(values.iridescence) : 0;
  const auto film_over = [&](const vec3& base) {
    const vec3 reflected = glsl::film_reflectance(base, std::max(values.iridescence_ior, 1.0F),
                                                  values.iridescence_thickness, gloss.view.z);
    return Reflectance{reflected, reflected};
  };
  if (film > 0) {
    const Reflectance filmed = film_over(weight * f0).with_bounces(single, 1);
    dielectric = dielectric.mixed(filmed, film);
    conductor = conductor.mixed(film_over(values.color).with_bounces(single, 1), film);
    entering = glm::mix(entering, vec3(1 - glsl::brightest(filmed.albedo(single))), film);
  }
  const Reflectance both =
      Reflectance{dielectric.f0 * (1 - solid), dielectric.f90 * (1 - solid)}.mixed(conductor, metal);
  gloss.f0 = both.f0;
  gloss.f90 = both.f90;
  gloss.albedo *= both.albedo(single);

  const float rest = left * (1 - metal);
  add(Lobe::Kind::Diffuse, basis, entering * color * (rest * (1 - clear)));
  if (clear == 0) return;
  if (solid == 0) {
    Part& wall = add(Lobe::Kind::ThinGlass, basis, (1.0F - dielectric.albedo(single)) * color * (rest * clear));
    wall.set_roughness(glsl::transmitted_roughness(rough, values.ior));
    const vec2 passed = single_scattering(wall);
    wall.color /= passed.x + passed.y;
    return;
  }
  Part& glass = add(Lobe::Kind::SolidGlass, basis, vec3(rest * clear));
  glass.eta = incidence_.eta;
  glass.set_roughness(std::abs(glass.eta - 1) < 1e-3F ? 0 : rough);
  const float amplitude = (glass.eta - 1) / (glass.eta + 1);
  Reflectance bare{weight * glm::min(amplitude * amplitude * values.specular_color, 1.0F), vec3(weight)};
  if (film > 0) bare = bare.mixed(film_over(bare.f0), film);
  glass.f0 = bare.f0;
  glass.f90 = bare.f90;
  glass.tint = glm::sqrt(color);  // A ray meets two walls.
  glass.color /= single_scattering(glass).x;
}

Bsdf::Bsdf(const Material& material, const MaterialValues& values, const Incidence& incidence)
    : emission(values.emissive), incidence_(incidence), normal_(values.normal) {
  const Basis basis = facing(values.normal, incidence.view);
  if (const auto* pbr = std::get_if<PbrSurface>(&material.surface)) {
    add_pbr(*pbr, values, basis);
  } else if (std::holds_alternative<UnlitSurface>(material.surface)) {
    emission += values.color;
  } else {
    const bool is_mirror = std::holds_alternative<MirrorSurface>(material.surface);
    const float mirrored = is_mirror ? 1 : within_0_and_1(values.reflectivity);
    add(Lobe::Kind::Diffuse, Basis::around(values.normal), values.color * (1 - mirrored));
    emission *= 1 - mirrored;
    highlight_color_ = values.specular_color * (1 - mirrored);
    shininess_ = values.shininess;
    if (mirrored > 0)
      add_mirror(basis, is_mirror ? values.color : vec3(mirrored), values.roughness).is_mirror = true;
  }

  const auto is_black = [](const Part& part) { return !(glsl::brightest(part.albedo) > 0); };
  count_ = std::remove_if(parts_.begin(), parts_.begin() + count_, is_black) - parts_.begin();
  // The square root favours a faint gloss, which may mirror something very bright.
  float total = 0;
  for (std::size_t i = 0; i < count_; ++i)
    total += parts_[i].probability = std::sqrt(glsl::brightest(parts_[i].albedo));
  for (std::size_t i = 0; i < count_; ++i) parts_[i].probability /= total;
}

const Bsdf::Part* Bsdf::pick(float& u) const {
  float start = 0;
  for (const Part& part : parts()) {
    if (u < start + part.probability || &part == &parts().back()) {
      u = stretched(u, start, part.probability);
      return &part;
    }
    start += part.probability;
  }
  return nullptr;
}

vec3 Bsdf::highlight(const vec3& direction) const {
  if (highlight_color_ == vec3(0) || glm::dot(normal_, direction) <= 0) return vec3(0);
  const float cosine = glm::dot(normal_, glm::normalize(direction + incidence_.view));
  return highlight_color_ * (std::pow(std::max(cosine, 1e-12F), shininess_) / pi_f);
}

vec3 Bsdf::transmittance(bool only_if_exact) const {
  for (const Part& part : parts()) {
    if (part.is_straight() || (part.kind == Lobe::Kind::ThinGlass && !only_if_exact)) return part.albedo;
    if (part.kind == Lobe::Kind::SolidGlass && !only_if_exact)
      return part.albedo * part.tint * (1.0F - part.reflectance(part.view.z));
  }
  return vec3(0);
}

}  // namespace texrender
