#include <algorithm>
#include <cmath>

#include "model/gltf/gltf.hpp"

namespace texrender::models::gltf {
namespace {

/// A sampler holds OpenGL's numbers. Any other number means the default.
Sampling sampling_of(const Value& sampler, PixelFormat format) {
  static const std::map<int, Wrap> wraps{{33071, Wrap::Clamp}, {33648, Wrap::Mirror}};
  static const std::map<int, Filter> filters{{9728, Filter::Nearest},
                                             {9729, Filter::Linear},
                                             {9984, Filter::NearestMipmapNearest},
                                             {9985, Filter::LinearMipmapNearest},
                                             {9986, Filter::NearestMipmapLinear}};
  const auto choice = [&](const char* key, const auto& choices, auto fallback) {
    const auto found = choices.find(sampler[key].integer(0));
    return found == choices.end() ? fallback : found->second;
  };
  const Filter min_filter = choice("minFilter", filters, Filter::LinearMipmapLinear);
  return {.wrap = {choice("wrapS", wraps, Wrap::Repeat), choice("wrapT", wraps, Wrap::Repeat)},
          .mag_filter = sampler["magFilter"].integer(0) == 9728 ? Filter::Nearest : Filter::Linear,
          .min_filter = min_filter,
          .anisotropy = min_filter == Filter::Nearest || min_filter == Filter::Linear ? 1 : model_anisotropy,
          .format = format};
}

/// glTF's transform between two flips of v: the turn and the scale stay, and the origin moves to the top left.
Mapping mapping_of(const Value& transform) {
  const dvec2 scale = transform["scale"].vector(dvec2(1));
  const dvec2 written_offset = transform["offset"].vector(dvec2(0));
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

/// A `use` is a material's reference to a texture, which glTF calls a texture info.
struct MaterialReader {
  const MaterialSource& file;
  Value written;

  /// None if the material has no such texture, or must do without it.
  TexturePtr image(const Value& use, std::optional<Channel> channel = {}, bool with_alpha = false) const {
    const Value texture = use["index"].entry_of(file.root["textures"], "texture", -1);
    if (!texture) return nullptr;
    const std::string name = "texture " + texture.key();
    const Value transform = use.extension("KHR_texture_transform");
    const int uv_set = transform["texCoord"].integer(use["texCoord"].integer(0));
    if (uv_set != 0 && uv_set != 1) {
      file.source.warn(name + " is left out: only two sets of coordinates are read");
      return nullptr;
    }
    const Value webp = texture.extension("EXT_texture_webp")["source"];
    const Value source = webp ? webp : texture["source"];
    if (source.integer(-1) == -1) {
      if (texture.extension("KHR_texture_basisu")) {
        throw input_error(
            "{} is only there as KHR_texture_basisu, which cannot be decoded; convert the file with "
            "`npx @gltf-transform/cli ktxdecompress IN.glb OUT.glb`",
            name);
      }
      file.source.report_missing(name + " has no image in a supported format");
      return nullptr;
    }
    const std::optional<ImageFile> found = file.image(source);
    if (!found) return nullptr;
    const Sampling sampling =
        sampling_of(texture["sampler"].entry_of(file.root["samplers"], "sampler", -1),
                    with_alpha || channel == Channel::Alpha ? PixelFormat::Rgba : PixelFormat::Rgb);
    Mapping mapping = mapping_of(transform);
    if (uv_set == 1) mapping.coords = Coords::SecondUv;
    return std::make_shared<Texture>(
        Texture{ImageTexture{*found, sampling}, mapping, channel, file.source.path() + ": " + name});
  }

  bool is_idle(const TexturePtr& slot) const { return is_constant(slot, 0) && !file.source.to_edit; }

  /// An opaque slot. Its image is not even looked for if the factor is zero.
  TexturePtr slot(const dvec3& factor, const Value& use, std::optional<Channel> channel = {}) const {
    return scaled(linear_color(factor), factor == dvec3(0) && !file.source.to_edit ? nullptr : image(use, channel));
  }

  TexturePtr fraction(double factor, const Value& use, Channel channel) const {
    return slot(dvec3(std::clamp(factor, 0.0, 1.0)), use, channel);
  }

  /// The slot of `name`Factor and `name`Texture.
  TexturePtr fraction(const Value& parent, const std::string& name, Channel channel, double fallback = 0) const {
    return fraction(parent[name + "Factor"].number(fallback), parent[name + "Texture"], channel);
  }

  std::optional<NormalMap> normal_map(const Value& use) const {
    const TexturePtr map = image(use);
    return map ? std::optional(NormalMap{map, use["scale"].narrow(use["scale"].number(1))}) : std::nullopt;
  }

  TexturePtr occlusion() const {
    const Value use = written["occlusionTexture"];
    const double strength = use["strength"].number(1);
    const TexturePtr map = strength > 0 ? image(use, Channel::Red) : nullptr;
    if (!map || strength >= 1) return map ? map : constant(1);
    return mixed(constant(1), map, constant(strength));
  }

  static TexturePtr constant(double value) { return constant_texture(linear_color(dvec3(value))); }

  void read_glass(PbrSurface& pbr) const {
    pbr.transmission = fraction(written.extension("KHR_materials_transmission"), "transmission", Channel::Red);
    if (is_idle(pbr.transmission)) return;
    pbr.shows_far_wall = false;
    const Value volume = written.extension("KHR_materials_volume");
    pbr.thickness =
        slot(dvec3(std::max(volume["thicknessFactor"].number(0), 0.0)), volume["thicknessTexture"], Channel::Green);
    pbr.attenuation_color = constant_texture(linear_color(volume["attenuationColor"].vector(dvec3(1))));
    if (const double distance = volume["attenuationDistance"].number(0); distance > 0)
      pbr.attenuation_distance = constant(distance);
    pbr.dispersion = constant(written.extension("KHR_materials_dispersion")["dispersion"].number(0));
  }

  void read_finishes(PbrSurface& pbr) const {
    const Value sheen = written.extension("KHR_materials_sheen");
    pbr.sheen_color = slot(sheen["sheenColorFactor"].vector(dvec3(0)), sheen["sheenColorTexture"]);
    if (!is_idle(pbr.sheen_color)) pbr.sheen_roughness = fraction(sheen, "sheenRoughness", Channel::Alpha);

    const Value film = written.extension("KHR_materials_iridescence");
    pbr.iridescence = fraction(film, "iridescence", Channel::Red);
    if (!is_idle(pbr.iridescence)) {
      pbr.iridescence_ior = constant(film["iridescenceIor"].number(1.3));
      pbr.iridescence_thickness = constant(film["iridescenceThicknessMaximum"].number(400));
      if (const TexturePtr map = image(film["iridescenceThicknessTexture"], Channel::Green)) {
        pbr.iridescence_thickness =
            mixed(constant(film["iridescenceThicknessMinimum"].number(100)), pbr.iridescence_thickness, map);
      }
    }

    const Value grain = written.extension("KHR_materials_anisotropy");
    pbr.anisotropy = fraction(grain["anisotropyStrength"].number(0), grain["anisotropyTexture"], Channel::Blue);
    if (is_idle(pbr.anisotropy)) return;
    pbr.anisotropy_rotation = constant(std::fmod(grain["anisotropyRotation"].number(0) * 180 / pi, 360));
    pbr.anisotropy_direction = image(grain["anisotropyTexture"]);
  }

  /// A dielectric whose index is so high that its specular colour is its reflectance.
  PbrSurface specular_glossiness(const Value& older) const {
    const Value packed = older["specularGlossinessTexture"];
    return {.roughness = mixed(constant(1), constant(0),
                               fraction(older["glossinessFactor"].number(1), packed, Channel::Alpha)),
            .occlusion = occlusion(),
            .traces_occlusion = false,
            .ior = 1e6,
            .specular_color = slot(older["specularFactor"].vector(dvec3(1)), packed),
            .is_specular_glossiness = true};
  }

  PbrSurface surface(const Value& base) const {
    const Value packed = base["metallicRoughnessTexture"];
    PbrSurface pbr{.metallic = fraction(base["metallicFactor"].number(1), packed, Channel::Blue),
                   .roughness = fraction(base["roughnessFactor"].number(1), packed, Channel::Green),
                   .occlusion = occlusion(),
                   .traces_occlusion = false};
    // An index of 0 is the extension's way to ask for one so high that everything is reflected.
    const double ior = written.extension("KHR_materials_ior")["ior"].number(pbr.ior);
    pbr.ior = ior == 0 ? 1e6 : std::clamp(ior, 1.0, 1e6);
    if (const Value specular = written.extension("KHR_materials_specular")) {
      pbr.specular = fraction(specular, "specular", Channel::Alpha, 1);
      pbr.specular_color = slot(specular["specularColorFactor"].vector(dvec3(1)), specular["specularColorTexture"]);
    }
    const Value coat = written.extension("KHR_materials_clearcoat");
    pbr.clearcoat = fraction(coat, "clearcoat", Channel::Red);
    if (!is_idle(pbr.clearcoat)) {
      pbr.clearcoat_roughness = fraction(coat, "clearcoatRoughness", Channel::Green);
      pbr.clearcoat_normal = normal_map(coat["clearcoatNormalTexture"]);
    }
    read_glass(pbr);
    read_finishes(pbr);
    return pbr;
  }

  Material read(const MeshTraits& traits) const {
    Material material{.surface = UnlitSurface{}, .double_sided = written["doubleSided"].is_true()};
    const std::string_view alpha_mode = written["alphaMode"].text("OPAQUE");
    const bool opaque = alpha_mode == "OPAQUE";
    // assimp writes Phong's highlight colour there as a reflectance, which washes a model out.
    const Value older =
        is_converted_model(file.source.path()) ? Value() : written.extension("KHR_materials_pbrSpecularGlossiness");
    Value base = written["pbrMetallicRoughness"];
    // A base colour of the wrong length voids the whole object.
    if (const Value color = base["baseColorFactor"].if_all_numbers(); color && color.length() != 4) base = Value();
    const dvec4 factor =
        (older ? older["diffuseFactor"] : base["baseColorFactor"].if_all_numbers()).vector(dvec4(1));
    const Value map = older ? older["diffuseTexture"] : base["baseColorTexture"];
    material.color = scaled(linear_color(factor, opaque ? 1 : factor.a), image(map, {}, !opaque));
    const Value cutoff = written["alphaCutoff"];
    if (alpha_mode == "MASK") material.alpha_cutoff = cutoff.narrow(cutoff.number(0.5));
    if (opaque && traits.translucent) material.alpha_cutoff = 0;
    if (written.extension("KHR_materials_unlit")) return material;

    material.surface = older ? specular_glossiness(older) : surface(base);
    material.normal = normal_map(written["normalTexture"]);
    const Value glow = written["emissiveTexture"];
    material.emissive = slot(written["emissiveFactor"].if_all_numbers().vector(dvec3(0)), glow);
    // The factor is usually 1 beside a map, which says what glows. Without that map, all would.
    if (glow["index"].integer(-1) != -1 && plain_color_of(*material.emissive) != nullptr)
      material.emissive = constant(0);
    material.emissive_intensity =
        written.extension("KHR_materials_emissive_strength")["emissiveStrength"].number(1);
    return material;
  }
};

}  // namespace

MaterialPtr read_material(const MaterialSource& file, const Value& written, const MeshTraits& traits) {
  return adapted(MaterialReader{file, written}.read(traits), traits);
}

}  // namespace texrender::models::gltf
