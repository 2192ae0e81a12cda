#include "model/surfaces.hpp"

#include <algorithm>

namespace texrender::models {
namespace {

TexturePtr product(const TexturePtr& first, const TexturePtr& second) {
  const auto* constant = std::get_if<Color>(&first->kind);
  if (constant != nullptr && constant->rgba == vec4(1)) return second;
  const auto* earlier = std::get_if<ArithmeticTexture>(&first->kind);
  ArithmeticTexture result = earlier != nullptr ? *earlier : ArithmeticTexture{Operation::Multiply, {first}};
  result.inputs.push_back(second);
  return std::make_shared<Texture>(Texture{.kind = std::move(result)});
}

}  // namespace

TexturePtr scaled(const Color& factor, const TexturePtr& texture) {
  return texture ? product(constant_texture(factor), texture) : constant_texture(factor);
}

MeshTraits::MeshTraits(const Mesh& mesh)
    : colored(!mesh.colors.empty()),
      translucent(
          std::any_of(mesh.colors.begin(), mesh.colors.end(), [](const vec4& color) { return color.a < 1; })),
      unlit(mesh.primitive != Primitive::Triangles && mesh.normals.empty()),
      has_tangents(!mesh.tangents.empty()) {}

MaterialPtr adapted(Material material, const MeshTraits& traits) {
  if (traits.colored) {
    material.color = product(material.color, std::make_shared<Texture>(Texture{.kind = VertexColorTexture{}}));
  }
  if (material.normal) material.normal->follows_coordinates = !traits.has_tangents;
  if (auto* pbr = std::get_if<PbrSurface>(&material.surface); pbr != nullptr && pbr->clearcoat_normal)
    pbr->clearcoat_normal->follows_coordinates = !traits.has_tangents;
  if (traits.unlit) {
    material.surface = UnlitSurface{};
    material.normal.reset();
    material.bump.reset();
  }
  return std::make_shared<Material>(std::move(material));
}

}  // namespace texrender::models
