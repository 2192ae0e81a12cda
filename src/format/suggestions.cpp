#include "format/suggestions.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "format/json.hpp"

namespace texrender {
namespace {

/// What three.js, Blender, glTF and OpenGL call one of our keys or choices.
struct ForeignWords {
  std::string_view theirs;  ///< In lower case, with no underscores.
  std::string_view ours;
  std::string_view advice;  ///< For where `ours` is not valid.
  std::string_view beside;  ///< `ours`, or else the advice, holds only where this is valid too.
};

constexpr std::string_view on_the_texture =
    R"(it belongs to the texture, as in "color": {"path": "wood.png", "scale": 4, "offset": [0.5, 0], "rotation": 90})";
constexpr std::string_view with_mipmaps =
    R"(leave "filter" out, or set "min_filter" to "linear_mipmap_linear", which is the default)";
constexpr std::string_view as_an_object =
    R"(it belongs to the map, as in "normal": {"map": "n.png", "strength": 2} or "bump": {"height": "h.png", "strength": 0.05})";

constexpr auto foreign_words = std::to_array<ForeignWords>({
    {"trilinear mipmap mipmaps mipmapped linearmipmaplinear linearmipmaplinearfilter generatemipmaps",
     "linear_mipmap_linear", with_mipmaps},
    {"anisotropic", "", R"(set the image's "anisotropy", up to 16)"},
    {"bilinear linearfilter smooth", "linear", "", "nearest"},
    {"closest point nearestfilter pixelated", "nearest"},
    {"interpolation", "filter"},
    {"wraps wrapt wrapmode extension", "wrap"},
    {"repeatwrapping tile", "repeat"},
    {"clamptoedge clamptoedgewrapping extend edge", "clamp"},
    {"mirroredrepeat mirroredrepeatwrapping", "mirror"},
    {"noncolor raw data nocolorspace linearsrgbcolorspace", "linear", "", "srgb"},
    {"uvscale uvrepeat repeat tiling tiles texturescale uvtiling", "scale", on_the_texture, "coords"},
    {"uvoffset textureoffset", "offset", on_the_texture, "coords"},
    {"uvrotation texturerotation", "rotation", on_the_texture, "coords"},
    {"texcoord uvset uvmap mapping projection", "coords"},
    {"box", "cubical"},
    {"generated local", "object", "", "triplanar"},
    {"uri url src file filename filepath source", "path"},
    {"albedo basecolor basecolour basecolorfactor basecolortexture diffuse diffusecolor diffusemap colormap map "
     "texture kd tint",
     "color"},
    {"ao aomap ambientocclusion occlusiontexture", "occlusion"},
    {"metalness metalnessmap metallicfactor metal", "metallic"},
    {"roughnessmap roughnessfactor", "roughness"},
    {"gloss glossiness smoothness", "", R"(use "roughness", which is 1 minus that)", "roughness"},
    {"metallicroughnesstexture orm arm", "",
     R"(give the image to "roughness" with "channel": "g", and to "metallic" with "channel": "b")", "roughness"},
    {"pbrmetallicroughness", "", R"(write "type": "pbr", with "color", "metallic" and "roughness" beside it)"},
    {"normalmap normaltexture", "normal"},
    {"bumpmap heightmap height", "bump"},
    {"displacementmap", "displacement"},
    {"normalscale bumpscale displacementscale", "strength", as_an_object},
    {"emission emissioncolor emissivemap emissivefactor emissivetexture glow", "emissive"},
    {"emissionstrength emissivestrength", "emissive_intensity"},
    {"alpha alphamap transparency", "opacity"},
    {"transparent alphamode blendmode", "",
     R"("opacity" or a colour's alpha makes a surface translucent by itself, and "alpha_cutoff" cuts it out)",
     "opacity"},
    {"alphatest alphaclip", "alpha_cutoff"},
    {"side twosided doubleside backfaceculling", "double_sided"},
    {"flatshading", "", R"(a phong material takes "shading": "flat")"},
    {"envmap hdri world skybox ibl", "environment"},
    {"envmapintensity environmentintensity", "", R"(set the environment's own "intensity")"},
    {"coat coatweight clearcoatfactor", "clearcoat"},
    {"coatroughness", "clearcoat_roughness"},
    {"transmissionweight transmissionfactor refraction", "transmission"},
    {"sheen sheenweight sheentint", "sheen_color"},
    {"specularintensity speculariorlevel specularfactor", "specular"},
    {"speculartint", "specular_color"},
    {"thinfilmthickness iridescencethicknessrange", "iridescence_thickness"},
    {"standard physical meshstandardmaterial meshphysicalmaterial principled principledbsdf", "pbr"},
    {"basic meshbasicmaterial emission shadeless", "unlit"},
    {"lambert meshlambertmaterial meshphongmaterial blinn", "phong"},
    {"box boxgeometry", "cube"},
    {"uvsphere icosphere ball", "sphere"},
    {"quad grid rectangle", "plane"},
    {"geometry mesh", "shape"},
    {"location translation translate", "position"},
    {"rotationeuler euler", "rotation"},
    {"quaternion", "", R"(use "position", "scale" and "rotation", which is three angles in degrees)", "children"},
    {"matrix matrixworld transformmatrix pose", "world_from_camera"},
    {"quaternion rotation", "", R"(use "position", "target" and "up")", "fov"},
    {"nodes meshes", "objects"},
    {"lookat center", "target"},
    {"yfov fieldofview", "fov"},
    {"lens focallength", "", R"(give "fov" in degrees, or "intrinsics" in pixels)", "intrinsics"},
    {"orthoscale ymag", "height"},
    {"near far znear zfar clipstart clipend", "", "the clip planes are found from the scene, so leave it out"},
    {"aspect aspectratio", "", R"(it follows from the output's "width" and "height")"},
    {"sun", "directional"},
    {"hemisphere", "ambient"},
    {"energy power strength", "intensity"},
    {"castshadow castshadows receiveshadow", "shadows"},
    {"penumbra spotblend", "softness"},
    {"distance", "range", "", "falloff"},
    {"decay", "falloff"},
    {"antialias antialiasing msaa", "samples"},
    {"tonemapping viewtransform", "tonemap"},
    {"acesfilmic acesfilmictonemapping filmic", "aces"},
    {"tonemappingexposure", "exposure"},
    {"clearcolor backgroundcolor", "background"},
    {"framerate", "fps"},
    {"voronoi worley", "cells"},
    {"perlin simplex musgrave fbm", "noise"},
    {"wave stripes", "bands"},
});

std::string squeezed(std::string_view word) {
  std::string text = lower_case(word);
  std::erase_if(text, [](char c) { return c == '_' || c == '-' || c == ' '; });
  return text;
}

std::vector<const ForeignWords*> meanings_of(std::string_view word) {
  std::vector<const ForeignWords*> meanings;
  for (const ForeignWords& entry : foreign_words) {
    if (std::ranges::contains(split(entry.theirs, ' '), squeezed(word))) meanings.push_back(&entry);
  }
  return meanings;
}

std::string did_you_mean(std::string_view word) {
  return "; did you mean " + excerpt(word) + "?";
}

/// Empty for a word that is known from nowhere.
std::string translation(std::string_view word, const std::vector<std::string>& valid) {
  const auto is_valid = [&](std::string_view ours) { return std::ranges::contains(valid, ours); };
  const auto respelled = std::ranges::find(valid, squeezed(word), squeezed);
  if (respelled != valid.end()) return did_you_mean(*respelled);
  const std::vector<const ForeignWords*> meanings = meanings_of(word);
  for (const ForeignWords* meaning : meanings) {
    if (is_valid(meaning->ours) && (meaning->beside.empty() || is_valid(meaning->beside)))
      return did_you_mean(meaning->ours);
  }
  for (const ForeignWords* meaning : meanings) {
    if (!meaning->advice.empty() &&
        (!meaning->ours.empty() || meaning->beside.empty() || is_valid(meaning->beside)))
      return fmt::format("; {}", meaning->advice);
  }
  return {};
}

}  // namespace

std::string suggestion(std::string_view word, const std::vector<std::string>& valid) {
  constexpr std::size_t most_listed = 32;
  if (std::string translated = translation(word, valid); !translated.empty()) return translated;
  if (const auto nearest = nearest_word(word, valid)) return did_you_mean(*nearest);
  if (valid.empty() || valid.size() > most_listed) return "";
  return "; valid here: " + replace_all(join(valid, ", "), "\n", "\\n");
}

std::string key_suggestion(std::string_view key, const std::vector<std::string>& valid) {
  const std::string home = where_key_belongs(key);
  if (home.empty() && translation(key, valid).empty()) {
    for (const ForeignWords* meaning : meanings_of(key)) {
      const std::string other_home = where_key_belongs(meaning->ours);
      if (!other_home.empty()) return did_you_mean(meaning->ours) + other_home;
    }
  }
  return suggestion(key, valid) + home;
}

}  // namespace texrender
