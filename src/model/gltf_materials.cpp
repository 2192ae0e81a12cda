#include <tiny_gltf.h>

#include <algorithm>
#include <cmath>

#include "model/gltf.hpp"

namespace texrender::models {
namespace {

/// A material's reference to a texture.
struct TextureUse {
  template <class Info>
  explicit TextureUse(const Info& info)
      : texture(info.index), uv_set(info.texCoord), transform(info.extensions, "KHR_texture_transform") {}
  explicit TextureUse(const Extension& info)
      : texture(info["index"].integer(-1)),
        uv_set(info["texCoord"].integer(0)),
        transform(info["extensions"]["KHR_texture_transform"]) {}

  std::int64_t texture;
  std::int64_t uv_set;
  Extension transform;
};

Wrap wrap_of(int code) {
  return code == TINYGLTF_TEXTURE_WRAP_CLAMP_TO_EDGE     ? Wrap::Clamp
         : code == TINYGLTF_TEXTURE_WRAP_MIRRORED_REPEAT ? Wrap::Mirror
                                                         : Wrap::Repeat;
}

Filter min_filter_of(int code) {
  switch (code) {
    case TINYGLTF_TEXTURE_FILTER_NEAREST: return Filter::Nearest;
    case TINYGLTF_TEXTURE_FILTER_LINEAR: return Filter::Linear;
    case TINYGLTF_TEXTURE_FILTER_NEAREST_MIPMAP_NEAREST: return Filter::NearestMipmapNearest;
    case TINYGLTF_TEXTURE_FILTER_LINEAR_MIPMAP_NEAREST: return Filter::LinearMipmapNearest;
    case TINYGLTF_TEXTURE_FILTER_NEAREST_MIPMAP_LINEAR: return Filter::NearestMipmapLinear;
    default: return Filter::LinearMipmapLinear;
  }
}

Sampling sampling_of(const tinygltf::Sampler& sampler, PixelFormat format) {
  const Filter min_filter = min_filter_of(sampler.minFilter);
  return {.wrap = {wrap_of(sampler.wrapS), wrap_of(sampler.wrapT)},
          .mag_filter = sampler.magFilter == TINYGLTF_TEXTURE_FILTER_NEAREST ? Filter::Nearest : Filter::Linear,
          .min_filter = min_filter,
          .anisotropy = min_filter == Filter::Nearest || min_filter == Filter::Linear ? 1 : model_anisotropy,
          .format = format};
}

/// glTF's transform between two flips of v: the turn and the scale stay, and the origin moves to the top left.
Mapping mapping_of(const Extension& transform) {
  const dvec2 scale = vector_of(transform["scale"].numbers(), dvec2(1), "scale");
  const dvec2 written_offset = vector_of(transform["offset"].numbers(), dvec2(0), "offset");
  const double turn = transform["rotation"].number(0);
  const dvec2 offset(written_offset.x + scale.y * std::sin(turn), 1 - written_offset.y - scale.y * std::cos(turn));
  Mapping mapping;
  if (scale != dvec2(1)) mapping.scale = vec3(scale, 1);
  if (turn != 0) mapping.rotation = vec3(0, 0, std::fmod(turn * 180 / pi, 360));
  if (offset != dvec2(0)) mapping.offset = vec3(offset, 0);
  return mapping;
}

TexturePtr mixed(const TexturePtr& from, const TexturePtr& to, const TexturePtr& amount) {
  return std::make_shared<Texture>(Texture{.kind = MixTexture{{from, to}, amount}});
}

struct MaterialReader {
  GltfFile& file;

  /// None if the material has no such texture, or must do without it.
  TexturePtr image(const TextureUse& use, std::optional<Channel> channel = {}, bool with_alpha = false) const {
    if (use.texture == -1) return nullptr;
    const tinygltf::Texture& texture = item(file.json().textures, use.texture, "texture");
    const std::int64_t uv_set = use.transform["texCoord"].integer(use.uv_set);
    if (uv_set != 0 && uv_set != 1) {
      file.source().warn(fmt::format("texture {} is left out: only two sets of coordinates are read", use.texture));
      return nullptr;
    }
    const std::int64_t source = Extension(texture.extensions, "EXT_texture_webp")["source"].integer(texture.source);
    if (source == -1 && Extension(texture.extensions, "KHR_texture_basisu")) {
      throw input_error(
          "texture {} is only there as KHR_texture_basisu, which cannot be decoded; convert the file with "
          "`npx @gltf-transform/cli ktxdecompress IN.glb OUT.glb`",
          use.texture);
    }
    if (source == -1) {
      file.source().report_missing(fmt::format("texture {} has no image in a supported format", use.texture));
      return nullptr;
    }
    const std::optional<ImageFile>& found = file.image(source);
    if (!found) return nullptr;
    const Sampling sampling = sampling_of(
        texture.sampler == -1 ? tinygltf::Sampler() : item(file.json().samplers, texture.sampler, "sampler"),
        with_alpha || channel == Channel::Alpha ? PixelFormat::Rgba : PixelFormat::Rgb);
    Mapping mapping = mapping_of(use.transform);
    if (uv_set == 1) mapping.coords = Coords::SecondUv;
    return std::make_shared<Texture>(Texture{ImageTexture{*found, sampling}, mapping, channel,
                                             fmt::format("{}: texture {}", file.source().path(), use.texture)});
  }

  /// An opaque slot. Its image is not even looked for if the factor is zero.
  TexturePtr slot(const dvec3& factor, const TextureUse& use, std::optional<Channel> channel = {}) const {
    return scaled(linear_color(factor), factor == dvec3(0) ? nullptr : image(use, channel));
  }

  TexturePtr fraction(double factor, const TextureUse& use, Channel channel) const {
    return slot(dvec3(std::clamp(factor, 0.0, 1.0)), use, channel);
  }

  std::optional<NormalMap> normal_map(const TextureUse& use, double scale) const {
    const TexturePtr map = image(use);
    return map ? std::optional(NormalMap{map, finite_number(scale, "scale")}) : std::nullopt;
  }

  TexturePtr occlusion(const tinygltf::OcclusionTextureInfo& info) const {
    const TexturePtr map = info.strength > 0 ? image(TextureUse(info), Channel::Red) : nullptr;
    if (!map || info.strength >= 1) return map ? map : constant(1);
    return mixed(constant(1), map, constant(info.strength));
  }

  static TexturePtr constant(double value) { return constant_texture(linear_color(dvec3(value))); }

  static dvec3 color(const Extension& parent, const std::string& name, double fallback) {
    return vector_of(parent[name].numbers(), dvec3(fallback), name);
  }

  /// The slot of `name`Factor and `name`Texture.
  TexturePtr fraction(const Extension& parent, const std::string& name, Channel channel,
                      double fallback = 0) const {
    return fraction(parent[name + "Factor"].number(fallback), TextureUse(parent[name + "Texture"]), channel);
  }

  void read_glass(const tinygltf::Material& written, PbrSurface& pbr) const {
    pbr.transmission = fraction({written.extensions, "KHR_materials_transmission"}, "transmission", Channel::Red);
    if (is_constant(pbr.transmission, 0)) return;
    pbr.shows_far_wall = false;
    const Extension volume(written.extensions, "KHR_materials_volume");
    pbr.thickness = slot(dvec3(std::max(volume["thicknessFactor"].number(0), 0.0)),
                         TextureUse(volume["thicknessTexture"]), Channel::Green);
    pbr.attenuation_color = constant_texture(linear_color(color(volume, "attenuationColor", 1)));
    if (const double distance = volume["attenuationDistance"].number(0); distance > 0)
      pbr.attenuation_distance = constant(distance);
    pbr.dispersion = constant(Extension(written.extensions, "KHR_materials_dispersion")["dispersion"].number(0));
  }

  void read_finishes(const tinygltf::Material& written, PbrSurface& pbr) const {
    const Extension sheen(written.extensions, "KHR_materials_sheen");
    pbr.sheen_color = slot(color(sheen, "sheenColorFactor", 0), TextureUse(sheen["sheenColorTexture"]));
    if (!is_constant(pbr.sheen_color, 0)) pbr.sheen_roughness = fraction(sheen, "sheenRoughness", Channel::Alpha);

    const Extension film(written.extensions, "KHR_materials_iridescence");
    pbr.iridescence = fraction(film, "iridescence", Channel::Red);
    if (!is_constant(pbr.iridescence, 0)) {
      pbr.iridescence_ior = constant(film["iridescenceIor"].number(1.3));
      pbr.iridescence_thickness = constant(film["iridescenceThicknessMaximum"].number(400));
      if (const TexturePtr map = image(TextureUse(film["iridescenceThicknessTexture"]), Channel::Green)) {
        pbr.iridescence_thickness =
            mixed(constant(film["iridescenceThicknessMinimum"].number(100)), pbr.iridescence_thickness, map);
      }
    }

    const Extension grain(written.extensions, "KHR_materials_anisotropy");
    const TextureUse map(grain["anisotropyTexture"]);
    pbr.anisotropy = fraction(grain["anisotropyStrength"].number(0), map, Channel::Blue);
    if (is_constant(pbr.anisotropy, 0)) return;
    pbr.anisotropy_rotation = constant(std::fmod(grain["anisotropyRotation"].number(0) * 180 / pi, 360));
    pbr.anisotropy_direction = image(map);
  }

  /// A dielectric whose index is so high that its specular colour is its reflectance.
  PbrSurface specular_glossiness(const tinygltf::Material& written, const Extension& older) const {
    const TextureUse packed(older["specularGlossinessTexture"]);
    return {.roughness = mixed(constant(1), constant(0),
                               fraction(older["glossinessFactor"].number(1), packed, Channel::Alpha)),
            .occlusion = occlusion(written.occlusionTexture),
            .ior = 1e6,
            .specular_color = slot(color(older, "specularFactor", 1), packed),
            .is_specular_glossiness = true};
  }

  PbrSurface surface(const tinygltf::Material& written) const {
    const tinygltf::PbrMetallicRoughness& base = written.pbrMetallicRoughness;
    const TextureUse packed(base.metallicRoughnessTexture);
    PbrSurface pbr{.metallic = fraction(base.metallicFactor, packed, Channel::Blue),
                   .roughness = fraction(base.roughnessFactor, packed, Channel::Green),
                   .occlusion = occlusion(written.occlusionTexture)};
    // An index of 0 is the extension's way to ask for one so high that everything is reflected.
    const double ior = Extension(written.extensions, "KHR_materials_ior")["ior"].number(pbr.ior);
    pbr.ior = ior == 0 ? 1e6 : std::clamp(ior, 1.0, 1e6);
    if (const Extension specular{written.extensions, "KHR_materials_specular"}) {
      pbr.specular = fraction(specular, "specular", Channel::Alpha, 1);
      pbr.specular_color =
          slot(color(specular, "specularColorFactor", 1), TextureUse(specular["specularColorTexture"]));
    }
    const Extension coat(written.extensions, "KHR_materials_clearcoat");
    pbr.clearcoat = fraction(coat, "clearcoat", Channel::Red);
    if (!is_constant(pbr.clearcoat, 0)) {
      pbr.clearcoat_roughness = fraction(coat, "clearcoatRoughness", Channel::Green);
      const Extension normal = coat["clearcoatNormalTexture"];
      pbr.clearcoat_normal = normal_map(TextureUse(normal), normal["scale"].number(1));
    }
    read_glass(written, pbr);
    read_finishes(written, pbr);
    return pbr;
  }

  Material read(const tinygltf::Material& written, const MeshTraits& traits) const {
    Material material{.surface = UnlitSurface{}, .double_sided = written.doubleSided};
    const bool opaque = written.alphaMode == "OPAQUE";
    const Extension older(written.extensions, "KHR_materials_pbrSpecularGlossiness");
    const tinygltf::PbrMetallicRoughness& base = written.pbrMetallicRoughness;
    const dvec4 factor = older ? vector_of(older["diffuseFactor"].numbers(), dvec4(1), "diffuseFactor")
                               : vector_of(base.baseColorFactor, dvec4(1), "baseColorFactor");
    const TextureUse map = older ? TextureUse(older["diffuseTexture"]) : TextureUse(base.baseColorTexture);
    material.color = scaled(linear_color(factor, opaque ? 1 : factor.a), image(map, {}, !opaque));
    if (written.alphaMode == "MASK") material.alpha_cutoff = finite_number(written.alphaCutoff, "alphaCutoff");
    if (opaque && traits.translucent) material.alpha_cutoff = 0;
    if (Extension(written.extensions, "KHR_materials_unlit")) return material;

    material.surface = older ? specular_glossiness(written, older) : surface(written);
    material.normal = normal_map(TextureUse(written.normalTexture), written.normalTexture.scale);
    material.emissive =
        slot(vector_of(written.emissiveFactor, dvec3(0), "emissiveFactor"), TextureUse(written.emissiveTexture));
    material.emissive_intensity =
        Extension(written.extensions, "KHR_materials_emissive_strength")["emissiveStrength"].number(1);
    return material;
  }
};

}  // namespace

NamedMaterial GltfMaterials::get(std::int64_t index, const Mesh& mesh) {
  static const tinygltf::Material default_material;
  const tinygltf::Material& written =
      index == -1 ? default_material : item(file_.json().materials, index, "material");
  const MeshTraits traits(mesh);
  MaterialPtr& material = made_[{index, traits}];
  if (!material) {
    material = within(fmt::format("material {}", index),
                      [&] { return adapted(MaterialReader{file_}.read(written, traits), traits); });
  }
  return {material, written.name};
}

}  // namespace texrender::models
