#include "loading/adjusting.hpp"

#include <algorithm>

namespace texrender {
namespace {

/// Loaders write a slot as a plain factor, a map, or the product of a factor and maps.
TexturePtr with_factor(const TexturePtr& own, const TexturePtr& given) {
  const Color* plain = plain_color_of(*given);
  if (plain == nullptr || !own || std::holds_alternative<MixTexture>(own->kind)) return given;
  const auto* product = std::get_if<ArithmeticTexture>(&own->kind);
  const bool is_product =
      product != nullptr && product->operation == Operation::Multiply && !own->mapping.is_named() && !own->channel;
  Color factor = *plain;
  std::vector<TexturePtr> inputs{nullptr};
  for (const TexturePtr& input : is_product ? product->inputs : std::vector{own}) {
    const Color* old = plain_color_of(*input);
    if (old == nullptr) inputs.push_back(input);
    if (old != nullptr && plain->rgba.a == 1) factor.rgba.a = old->rgba.a;  // A new colour leaves the opacity.
  }
  inputs[0] = constant_texture(factor);
  if (inputs.size() == 1 || is_constant(inputs[0], 0)) return inputs[0];
  return std::make_shared<const Texture>(Texture{ArithmeticTexture{Operation::Multiply, inputs}});
}

}  // namespace

Material adjusted(Material material, const Adjustment& change) {
  const auto take = [&](const char* key, auto& own, const auto& given) {
    if (!change.keys.contains(key)) return false;
    if constexpr (std::is_same_v<decltype(own), TexturePtr&>) {
      own = with_factor(own, given);
    } else {
      own = given;
    }
    return true;
  };
  const Material& given = change.values;
  take("color", material.color, given.color);
  take("emissive", material.emissive, given.emissive);
  take("emissive_intensity", material.emissive_intensity, given.emissive_intensity);
  take("opacity", material.opacity, given.opacity);
  take("alpha_cutoff", material.alpha_cutoff, given.alpha_cutoff);
  take("bump", material.bump, given.bump);
  take("displacement", material.displacement, given.displacement);
  take("parallax", material.parallax, given.parallax);
  take("normal", material.normal, given.normal);
  take("double_sided", material.double_sided, given.double_sided);
  take("wireframe", material.wireframe, given.wireframe);
  take("wire_width", material.wire_width, given.wire_width);
  take("environment", material.environment, given.environment);

  const auto& given_pbr = std::get<PbrSurface>(given.surface);
  const auto* own_pbr = std::get_if<PbrSurface>(&material.surface);
  PbrSurface pbr = own_pbr != nullptr ? *own_pbr : PbrSurface();
  bool is_changed = take("ior", pbr.ior, given_pbr.ior);
  is_changed |= take("clearcoat_normal", pbr.clearcoat_normal, given_pbr.clearcoat_normal);
  for (const auto& [key, slot] : pbr_slots) is_changed |= take(key, pbr.*slot, given_pbr.*slot);
  pbr.traces_occlusion |= change.keys.contains("occlusion") && plain_color_of(*given_pbr.occlusion) == nullptr;
  if (is_changed) material.surface = pbr;
  return material;
}

}  // namespace texrender
