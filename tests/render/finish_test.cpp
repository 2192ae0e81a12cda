// The layers of a pbr material: clearcoat, sheen, iridescence and anisotropy.
#include <algorithm>
#include <complex>
#include <glm/mat3x3.hpp>

#include "render/pictures.hpp"

namespace texrender::testing {
namespace {

std::string pbr(const std::string& keys) {
  return R"({"type": "pbr", )" + keys + "}";
}

Picture in_the_furnace(const std::string& keys) {
  return draw(R"("environment": 1, )" + on_ball(pbr(keys)), {.managed = false});
}

/// The unit plane, seen along its normal.
dvec3 lit_from(dvec3 direction, const std::string& keys) {
  return draw(with(R"("lights": [{"from": $}], $)", {direction, on_plane(pbr(keys))}), {.managed = false})
      .at(16, 16);
}

/// pi D V (n . l) for a view along the normal, as KHR_materials_anisotropy writes it.
double ggx_highlight(dvec3 l, double along, double across) {
  const dvec3 h = glm::normalize(l + dvec3(0, 0, 1));
  const double distribution =
      1 / (along * across * std::pow(std::pow(h.x / along, 2) + std::pow(h.y / across, 2) + h.z * h.z, 2));
  return distribution * 0.5 / (l.z + glm::length(dvec3(along * l.x, across * l.y, l.z))) * l.z;
}

TEST(Clearcoat, TakesFresnelsShareFromWhatIsUnderIt) {
  const char* scene = R"("environment": "red", "lights": ["environment"], )";
  const std::string glowing = R"("color": 0, "specular": 0, "emissive": "lime", "clearcoat": 0.5)";
  EXPECT_SHOWS(draw(scene + on_ball(pbr(glowing))), {4e-3}, [](dvec2 uv) -> Answer {
    const auto point = ball_point(uv);
    if (!point) return {};
    const double share = 0.5 * (0.04 + 0.96 * std::pow(1 - point->z, 5));
    return dvec3(share, 1 - share, 0);
  });
}

TEST(Clearcoat, HasAHighlightOfItsOwnRoughness) {
  const dvec3 l = toward(20, 10);
  EXPECT_COLOR(
      lit_from(l, R"("color": 0, "specular": 0, "roughness": 1, "clearcoat": 1, "clearcoat_roughness": 0.5)"),
      0.04 * ggx_highlight(l, 0.25, 0.25), {0, 1e-3});
}

TEST(Anisotropy, StretchesAHighlightAlongItsDirection) {
  for (const double rotation : {0.0, 30.0, -90.0}) {
    const dvec3 l = toward(35, 12);
    const std::string keys =
        with(R"("metallic": 1, "roughness": 0.3, "anisotropy": 0.7, "anisotropy_rotation": $)", {rotation});
    EXPECT_COLOR(lit_from(l, keys),
                 ggx_highlight(turned_back(l, {0, 0, rotation}), glm::mix(0.09, 1.0, 0.49), 0.09), {0, 2e-3})
        << rotation;
  }
}

TEST(Anisotropy, StretchesTheEnvironmentToo) {
  const auto gathered = [](double rotation) {
    const char* spot =
        R"("environment": {"type": "highlights", "shininess": 40, "lights": [{"from": [1, 0, 1]}]}, )";
    return draw(spot +
                on_plane(pbr(with(R"("metallic": 1, "roughness": 0.1, "anisotropy": 0.7, "anisotropy_rotation": $)",
                                  {rotation}))))
        .mean()
        .r;
  };
  EXPECT_GT(gathered(0), 0.06);
  EXPECT_LT(gathered(90), 0.01);
}

/// pi D V (n . l) for a view along the normal, as KHR_materials_sheen writes it.
double charlie_highlight(double n_l, double alpha) {
  const double t = (1 - alpha) * (1 - alpha);
  const auto fit = [&](double x) {
    return glm::mix(21.5473, 25.3245, t) /
               (1 + glm::mix(3.82987, 3.32435, t) * std::pow(x, glm::mix(0.19823, 0.16801, t))) +
           glm::mix(-1.9776, -1.27393, t) * x + glm::mix(-4.32054, -4.85967, t);
  };
  const auto lambda = [&](double cosine) {
    return std::exp(cosine < 0.5 ? fit(cosine) : 2 * fit(0.5) - fit(1 - cosine));
  };
  const double distribution = (2 + 1 / alpha) * std::pow(std::sin(std::acos(n_l) / 2), 1 / alpha) / 2;
  return distribution / (4 * (1 + lambda(1) + lambda(n_l)));
}

TEST(Sheen, IsCharliesLobeUnderALampAndItsIntegralUnderTheSky) {
  const char* cloth = R"("color": 0, "specular": 0, "sheen_color": [1, 0.5, 0], "sheen_roughness": 0.7)";
  const dvec3 l = toward(65, 0);
  EXPECT_COLOR(lit_from(l, cloth), dvec3(1, 0.5, 0) * charlie_highlight(l.z, 0.49), {1e-5, 2e-3});
  double albedo = 0;
  for (int i = 0; i < 1000; ++i) albedo += 2 * charlie_highlight((i + 0.5) / 1000, 0.49) / 1000;
  EXPECT_SHOWS(draw(R"("environment": 1, )" + on_plane(pbr(cloth)), {.managed = false}), {1e-5, 0.02},
               dvec3(1, 0.5, 0) * albedo);
}

/// Airy's formula at each wavelength, under Wyman, Sloan and Shirley's fit of the CIE 1931 observer (2013).
dvec3 film_color(double film, double base, double thickness) {
  dvec3 xyz(0);
  dvec3 white(0);
  for (int wavelength = 380; wavelength < 780; ++wavelength) {
    const auto lobe = [&](double mean, double below, double above) {
      return std::exp(-0.5 * std::pow((wavelength - mean) / (wavelength < mean ? below : above), 2));
    };
    const dvec3 observer(
        1.056 * lobe(599.8, 37.9, 31) + 0.362 * lobe(442, 16, 26.7) - 0.065 * lobe(501.1, 20.4, 26.2),
        0.821 * lobe(568.8, 46.9, 40.5) + 0.286 * lobe(530.9, 16.3, 31.1),
        1.217 * lobe(437, 11.8, 36) + 0.681 * lobe(459, 26, 13.8));
    const double top = (1 - film) / (1 + film);
    const std::complex bottom =
        (film - base) / (film + base) * std::polar(1.0, 4 * pi * film * thickness / wavelength);
    xyz += observer * std::norm((top + bottom) / (1.0 + top * bottom));
    white += observer;
  }
  const glm::dmat3 rgb_from_xyz(3.2404542, -0.969266, 0.0556434, -1.5371385, 1.8760108, -0.2040259, -0.4985314,
                                0.041556, 1.0572252);
  return rgb_from_xyz * xyz / (rgb_from_xyz * white);
}

TEST(Iridescence, HasTheColorsOfAFilmAtThreeThicknesses) {
  for (const double thickness : {170.0, 280.0, 400.0}) {
    for (const auto& [film, base] : {std::pair(1.33, 1.0), std::pair(1.33, 2.0)}) {
      const std::string keys = with(
          R"("color": 0, "roughness": 0, "ior": $, "iridescence": 1, "iridescence_ior": $, "iridescence_thickness": $)",
          {base, film, thickness});
      EXPECT_SHOWS(draw(R"("environment": 1, )" + on_plane(pbr(keys))), {0.011},
                   glm::max(film_color(film, base, thickness), 0.0))
          << thickness << " on " << base;
    }
  }
}

TEST(Iridescence, TakesItsThicknessFromAnyTexture) {
  const auto film = [](const char* thickness) {
    return R"("environment": 1, "textures": {"film": {"type": "checker", "scale": 2, "colors": [170, 400]}}, )" +
           on_plane(pbr(with(R"("color": 0, "iridescence": 1, "iridescence_thickness": $)", {thickness})));
  };
  const Picture both = draw(film(R"("film")"));
  const auto plain = [&](const char* thickness) {
    return draw(R"("environment": 1, )" +
                on_plane(pbr(with(R"("color": 0, "iridescence": 1, "iridescence_thickness": $)", {thickness}))))
        .at(8, 8);
  };
  EXPECT_COLOR(both.at(8, 8), plain("170"), {1e-5});
  EXPECT_COLOR(both.at(24, 8), plain("400"), {1e-5});
  // Its numbers are no colours.
  EXPECT_CONTAINS(refusal_of_scene(film("400")), "colours run from 0 to 1");
  EXPECT_CONTAINS(refusal_of_scene(on_plane(pbr(R"("iridescence_thickness": -3)"))), "a number from 0");
  EXPECT_CONTAINS(warnings_of(on_plane(pbr(R"("iridescence": 1, "iridescence_thickness": "noise")"))),
                  "nanometres");
}

TEST(Layers, NeitherMakeNorLoseLightInTheWhiteFurnace) {
  for (const char* keys :
       {R"("sheen_color": 1, "sheen_roughness": 0.1)", R"("sheen_color": 1, "sheen_roughness": 0.8)",
        R"("metallic": 1, "roughness": 0.3, "anisotropy": 1)", R"("anisotropy": 0.6)",
        R"("metallic": 1, "iridescence": 1)", R"("transmission": 1, "iridescence": 1, "thickness": 1)",
        R"("transmission": 0.5, "clearcoat": 1, "sheen_color": 1)"})
    EXPECT_SHOWS(in_the_furnace(keys), {0.01}, 1.0) << keys;
  // By its specification, a film dims a diffuse colour by its brightest channel, so only that one stays at 1.
  EXPECT_SHOWS(in_the_furnace(R"("iridescence": 1)"), {1e-3},
               [picture = in_the_furnace(R"("iridescence": 1)")](dvec2 uv) {
                 const dvec3 color = picture.at(uv);
                 return color / std::max({color.r, color.g, color.b});
               });
}

}  // namespace
}  // namespace texrender::testing
