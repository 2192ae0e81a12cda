#include "scene/material.hpp"

#include <algorithm>
#include <cmath>

#include "scene/mesh.hpp"

namespace texrender {

MaterialPtr default_material() {
  static const auto material = std::make_shared<const Material>(
      Material{.surface = PhongSurface{.specular = constant_texture(grey(0.55F)), .shininess = 60},
               .color = constant_texture({{0.78F, 0.79F, 0.82F, 1}})});
  return material;
}

PbrSurface as_pbr(const Material& material) {
  if (const auto* pbr = std::get_if<PbrSurface>(&material.surface)) return *pbr;
  if (const auto* mirror = std::get_if<MirrorSurface>(&material.surface))
    return {.metallic = constant_texture(grey(1)), .roughness = mirror->roughness};
  const auto* phong = std::get_if<PhongSurface>(&material.surface);
  if (phong == nullptr || is_constant(phong->specular, 0)) return {};
  return {.roughness = constant_texture(grey(std::pow(2 / (phong->shininess + 2), 0.25F)))};
}

const std::optional<Relief>& main_relief(const Material& material) {
  return material.displacement ? material.displacement : material.parallax ? material.parallax : material.bump;
}

bool is_matte(const Material& material) {
  const auto* phong = std::get_if<PhongSurface>(&material.surface);
  return phong != nullptr && is_constant(phong->specular, 0) && is_constant(phong->reflectivity, 0);
}

bool is_lit(const Material& material) {
  return !std::holds_alternative<UnlitSurface>(material.surface) &&
         !std::holds_alternative<MirrorSurface>(material.surface);
}

bool is_reflective(const Material& material) {
  if (const auto* phong = std::get_if<PhongSurface>(&material.surface)) return !is_constant(phong->reflectivity, 0);
  return std::holds_alternative<MirrorSurface>(material.surface) ||
         std::holds_alternative<PbrSurface>(material.surface);
}

bool is_flat_shaded(const Material& material, const Mesh& mesh) {
  const auto* phong = std::get_if<PhongSurface>(&material.surface);
  return mesh.normals.empty() || (phong != nullptr && phong->shading == Shading::Flat);
}

const PbrSurface* glass_of(const Material& material) {
  const auto* pbr = std::get_if<PbrSurface>(&material.surface);
  return pbr != nullptr && !is_constant(pbr->transmission, 0) && !is_constant(pbr->metallic, 1) ? pbr : nullptr;
}

bool is_plainly_opaque(const Material& material) {
  const auto* color = std::get_if<Color>(&material.color->kind);
  return is_constant(material.opacity, 1) && !material.wireframe && !material.alpha_cutoff &&
         glass_of(material) == nullptr && (color == nullptr || color->rgba.a == 1);
}

std::vector<TexturePtr> textures_of(const Material& material) {
  std::vector<TexturePtr> textures{material.color, material.emissive, material.opacity};
  if (material.bump) textures.push_back(material.bump->height);
  if (material.displacement) textures.push_back(material.displacement->height);
  if (material.parallax) textures.push_back(material.parallax->height);
  if (material.normal) textures.push_back(material.normal->map);
  if (const auto* phong = std::get_if<PhongSurface>(&material.surface)) {
    textures.insert(textures.end(), {phong->specular, phong->reflectivity});
  } else if (const auto* mirror = std::get_if<MirrorSurface>(&material.surface)) {
    textures.push_back(mirror->roughness);
  } else if (const auto* pbr = std::get_if<PbrSurface>(&material.surface)) {
    for (const auto& [key, slot] : pbr_slots) textures.push_back(pbr->*slot);
    std::erase(textures, nullptr);
    if (pbr->clearcoat_normal) textures.push_back(pbr->clearcoat_normal->map);
  }
  return textures;
}

bool any_within(const Material& material, const std::function<bool(const Texture&)>& holds) {
  return std::ranges::any_of(textures_of(material),
                             [&](const TexturePtr& slot) { return any_within(*slot, holds); });
}

}  // namespace texrender
