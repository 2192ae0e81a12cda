#include "trace/lobe.hpp"

#include <algorithm>
#include <cmath>

#include "environment/sheen.hpp"
#include "trace/formulas.hpp"

namespace texrender {
namespace {

using Kind = Lobe::Kind;

/// Fresnel's equations for unpolarised light. Past the critical angle, all is reflected.
float dielectric_reflectance(float cosine, float eta) {
  const float inner2 = eta * eta - 1 + cosine * cosine;
  if (inner2 <= 0) return 1;
  const float inner = std::sqrt(inner2);
  const float across = (cosine - inner) / (cosine + inner);
  const float along = (eta * eta * cosine - inner) / (eta * eta * cosine + inner);
  return (across * across + along * along) / 2;
}

/// Dupuy and Benyoub, "Sampling Visible GGX Normals with Spherical Caps", 2023.
vec3 visible_microfacet(const Lobe& lobe, vec2 u) {
  const vec3 alpha(lobe.alpha, 1);
  const vec3 view = glm::normalize(lobe.view * alpha);
  return glm::normalize((cone_direction(u, 1 + view.z) + view) * alpha);
}

float mean_of(const vec3& color) {
  return (color.r + color.g + color.b) / 3;
}

/// The weight, without masking, of reflecting off a microfacet or passing it; and the chance that `sample` takes
/// that branch.
LobeValue branch_of(const Lobe& lobe, float cosine, bool passes) {
  const vec3 reflected = lobe.reflectance(cosine);
  if (lobe.kind != Kind::SolidGlass) return {lobe.color * reflected, 1};
  const vec3 part = passes ? 1.0F - reflected : reflected;
  const float chance = mean_of(part);
  return chance > 0 ? LobeValue{lobe.color * part * (passes ? lobe.tint : vec3(1)) / chance, chance} : LobeValue();
}

LobeValue microfacet_value(const Lobe& lobe, const vec3& l) {
  const vec3& v = lobe.view;
  const bool refracts = l.z < 0;
  if (l.z == 0 || (refracts && lobe.kind != Kind::SolidGlass)) return {};
  vec3 h = glm::normalize(v + l * (refracts ? lobe.eta : 1));
  if (h.z < 0) h = -h;
  const float v_h = glm::dot(v, h);
  const float l_h = glm::dot(l, h);
  if (!(v_h > 0 && l_h * l.z > 0)) return {};

  const vec3 alpha(lobe.alpha, 1);
  const float spread = glsl::ggx_spread(h, alpha);
  const float view_masking = glsl::ggx_masking(v, alpha);
  const float n_l = std::abs(l.z);
  const float facet_pdf = 2 * v_h / (pi_f * alpha.x * alpha.y * spread * spread * (v.z + view_masking));
  const float bend = v_h / lobe.eta + l_h;
  const float jacobian = refracts ? -l_h / (bend * bend) : 0.25F / v_h;
  const float unmasked = n_l * (v.z + view_masking) / (n_l * view_masking + v.z * glsl::ggx_masking(l, alpha));
  const LobeValue branch = branch_of(lobe, v_h, refracts);
  return {branch.weight * unmasked, branch.pdf * facet_pdf * jacobian};
}

LobeValue local_value(const Lobe& lobe, const vec3& l) {
  if (lobe.kind == Kind::ThinGlass) return microfacet_value(lobe, {l.x, l.y, -l.z});
  if (!lobe.is_matte()) return microfacet_value(lobe, l);
  if (l.z <= 0) return {};
  if (lobe.kind == Kind::Diffuse) return {lobe.color, l.z / pi_f};
  const float roughness = lobe.alpha.x;
  const float masking = glsl::sheen_masking(lobe.view.z, roughness) + glsl::sheen_masking(l.z, roughness);
  return {lobe.color * (2 * glsl::sheen_lobe(glm::normalize(lobe.view + l).z, lobe.view.z, masking, roughness)),
          0.5F / pi_f};
}

}  // namespace

void Lobe::set_roughness(float roughness) {
  constexpr float smoothest = 0.04F;  // As in shaders/bsdf/gloss.glsl.
  is_smooth = roughness < smoothest;
  alpha = vec2(std::max(roughness * roughness, smoothest * smoothest));
}

vec3 Lobe::reflectance(float cosine) const {
  if (kind != Kind::SolidGlass) return glm::mix(f0, f90, glsl::schlick_weight(cosine));
  const float exact = dielectric_reflectance(cosine, eta);
  const float least = dielectric_reflectance(1, eta);
  return exact == 1 ? vec3(1) : glm::clamp(glm::mix(f0, f90, (exact - least) / (1 - least)), 0.0F, 1.0F);
}

LobeValue Lobe::evaluate(const vec3& direction) const {
  return local_value(*this, basis.to_local(direction));
}

std::optional<LobeSample> Lobe::sample(vec2 u, float choice) const {
  if (is_matte()) {
    const vec3 l = kind == Kind::Diffuse ? cosine_direction(u) : cone_direction(u, 1);
    return LobeSample{local_value(*this, l), basis.from_local(l)};
  }
  const vec3 h = is_smooth ? vec3(0, 0, 1) : visible_microfacet(*this, u);
  const float cosine = glm::dot(view, h);
  const bool refracts = kind == Kind::SolidGlass && choice >= mean_of(reflectance(cosine));
  vec3 l = refracts ? glm::refract(-view, h, 1 / eta) : 2 * cosine * h - view;
  if (!(refracts ? l.z < 0 : l.z > 0)) return std::nullopt;
  const LobeValue value =
      is_smooth ? LobeValue{branch_of(*this, cosine, refracts).weight} : microfacet_value(*this, l);
  if (!is_smooth && value.pdf == 0) return std::nullopt;
  if (kind == Kind::ThinGlass) l.z = -l.z;
  return LobeSample{value, basis.from_local(l)};
}

}  // namespace texrender
