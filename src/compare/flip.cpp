#include "compare/flip.hpp"

#include <cmath>
#include <numbers>

#include "base/parallel.hpp"
#include "compare/vector_math.hpp"

namespace texrender {
namespace {

using namespace vector_math;
using std::numbers::pi;

/// The paper's viewer: 0.7 m from a 3840-pixel display that is 0.7 m wide.
constexpr double pixels_per_degree = 3840 * pi / 180;

struct Triple {
  float x, y, z;
};

/// CIE XYZ, divided by that of D65 white, from linear sRGB; and back.
inline Triple xyz_of(float r, float g, float b) {
  return {0.43394994F * r + 0.37620977F * g + 0.18984029F * b, 0.21267285F * r + 0.71515216F * g + 0.07217499F * b,
          0.01775658F * r + 0.10946796F * g + 0.87277546F * b};
}

inline Triple rgb_of(float x, float y, float z) {
  return {3.07995495F * x - 1.53713872F * y - 0.54281623F * z, -0.92125834F * x + 1.87601085F * y + 0.04524749F * z,
          0.05288738F * x - 0.20402591F * y + 1.15113853F * z};
}

inline float lab_curve(float t) {
  constexpr float knee = 6.0F / 29;
  const float root = power(t, 1.0F / 3);
  return t > knee * knee * knee ? root : t * (1 / (3 * knee * knee)) + 4.0F / 29;
}

/// CIELAB of a colour clipped to the display's gamut, with chroma scaled by lightness for the Hunt effect.
inline Triple hunt_lab_of(float r, float g, float b) {
  const Triple xyz = xyz_of(clamped(r, 0, 1), clamped(g, 0, 1), clamped(b, 0, 1));
  const float y = lab_curve(xyz.y);
  const float lightness = 116 * y - 16;
  return {lightness, 5 * lightness * (lab_curve(xyz.x) - y), 2 * lightness * (y - lab_curve(xyz.z))};
}

inline float length(float x, float y) {
  return std::sqrt(x * x + y * y);
}

/// The HyAB distance, compressed by the paper's exponent q_c.
inline float color_distance(float lightness, float a, float b) {
  return power(std::abs(lightness) + length(a, b), 0.7F);
}

/// The weights of a filter at distances 0 to Radius. Those on the other side are the same, times Mirror.
template <int Radius, int Mirror = 1>
struct Kernel {
  std::array<float, Radius + 1> weights{};

  template <class Shape>
  explicit Kernel(const Shape& shape) {
    for (int x = 0; x <= Radius; ++x) weights[x] = static_cast<float>(shape(x));
  }

  /// The sum of the weights that have the sign of `sign`.
  float total(float sign) const {
    float sum = 0;
    for (int x = -Radius; x <= Radius; ++x) sum += greater(sign * (x < 0 ? Mirror * weights[-x] : weights[x]), 0);
    return sum;
  }

  /// Makes the positive weights sum to 1, and any negative ones to -1.
  Kernel normalised() const {
    return Kernel([&](int x) { return weights[x] == 0 ? 0 : weights[x] / total(weights[x] > 0 ? 1 : -1); });
  }

  /// Filters a tile's width of pixels, whose neighbours are Step apart.
  template <int Step>
  void apply(const float* in, float* out) const {
    const auto w = weights;
#pragma omp simd
    for (int x = 0; x < tile_side; ++x) {
      float sum = w[0] * in[x];
#pragma GCC unroll 16
      for (int i = 1; i <= Radius; ++i) sum += w[i] * (in[x + i * Step] + Mirror * in[x - i * Step]);
      out[x] = sum;
    }
  }
};

/// One Gaussian of a contrast sensitivity function, with the paper's parameter b.
auto sensitivity(double b) {
  return [b](int x) { return std::exp(-std::pow(pi * x / pixels_per_degree, 2) / b); };
}

constexpr double feature_sigma = 0.5 * 0.082 * pixels_per_degree;

double feature_gaussian(int x) {
  return std::exp(-0.5 * std::pow(x / feature_sigma, 2));
}

double feature_slope(int x) {
  return x * feature_gaussian(x);
}

double feature_curvature(int x) {
  return (std::pow(x / feature_sigma, 2) - 1) * feature_gaussian(x);
}

/// The weight of the term a sqrt(pi / b) exp(-pi^2 r^2 / b) over the whole square of the filter.
float sensitivity_volume(double a, double b) {
  return static_cast<float>(a * std::sqrt(pi / b) * std::pow(Kernel<tile_margin>(sensitivity(b)).total(1), 2));
}

struct Model {
  // The first two are below a millionth beyond 5 pixels.
  Kernel<5> luminance = Kernel<5>(sensitivity(0.0047)).normalised();
  Kernel<5> red_green = Kernel<5>(sensitivity(0.0053)).normalised();
  Kernel<tile_margin> blue_yellow_wide = Kernel<tile_margin>(sensitivity(0.04)).normalised();
  Kernel<tile_margin> blue_yellow_narrow = Kernel<tile_margin>(sensitivity(0.025)).normalised();
  float wide_share = 1 / (1 + sensitivity_volume(13.5, 0.025) / sensitivity_volume(34.1, 0.04));

  Kernel<9> smooth = Kernel<9>(feature_gaussian).normalised();
  Kernel<9, -1> slope = Kernel<9, -1>(feature_slope).normalised();
  Kernel<9> curvature = Kernel<9>(feature_curvature).normalised();

  Triple green = hunt_lab_of(0, 1, 0);
  Triple blue = hunt_lab_of(0, 0, 1);
  float largest_distance = color_distance(green.x - blue.x, green.y - blue.y, green.z - blue.z);
};

using Row = std::array<float, tile_side>;

/// The opponent channels are YyCxCz without its scales and offset, which a normalised filter leaves alone.
TEXRENDER_VECTORISED void filter_rows(const Model& model, const ColorPlanes& color, Flip::RowFiltered& out) {
  alignas(64) std::array<float, plane_width> luminance, red_green, blue_yellow;
  constexpr int first = plane_index(0, -tile_margin);
  for (int row = 0; row < plane_size; row += plane_width) {
#pragma omp simd
    for (int x = 0; x < plane_width; ++x) {
      const int i = row + x;
      const auto [cie_x, cie_y, cie_z] =
          xyz_of(light_of(color[0][i]), light_of(color[1][i]), light_of(color[2][i]));
      luminance[x] = cie_y;
      red_green[x] = cie_x - cie_y;
      blue_yellow[x] = cie_y - cie_z;
    }
    model.luminance.apply<1>(&luminance[first], &out.luminance[row + first]);
    model.red_green.apply<1>(&red_green[first], &out.red_green[row + first]);
    model.blue_yellow_wide.apply<1>(&blue_yellow[first], &out.blue_yellow_wide[row + first]);
    model.blue_yellow_narrow.apply<1>(&blue_yellow[first], &out.blue_yellow_narrow[row + first]);
    model.smooth.apply<1>(&luminance[first], &out.smooth[row + first]);
    model.slope.apply<1>(&luminance[first], &out.slope[row + first]);
    model.curvature.apply<1>(&luminance[first], &out.curvature[row + first]);
  }
}

/// What the viewer makes of one row of a tile.
struct alignas(64) Perceived {
  Row lightness, a, b, edge, point;
};

TEXRENDER_VECTORISED void perceive(const Model& model, const Flip::RowFiltered& in, int start, Perceived& out) {
  alignas(64) Row luminance, red_green, wide, narrow, edge_x, edge_y, point_x, point_y;
  model.luminance.apply<plane_width>(&in.luminance[start], luminance.data());
  model.red_green.apply<plane_width>(&in.red_green[start], red_green.data());
  model.blue_yellow_wide.apply<plane_width>(&in.blue_yellow_wide[start], wide.data());
  model.blue_yellow_narrow.apply<plane_width>(&in.blue_yellow_narrow[start], narrow.data());
  model.smooth.apply<plane_width>(&in.slope[start], edge_x.data());
  model.slope.apply<plane_width>(&in.smooth[start], edge_y.data());
  model.smooth.apply<plane_width>(&in.curvature[start], point_x.data());
  model.curvature.apply<plane_width>(&in.smooth[start], point_y.data());
#pragma omp simd
  for (int x = 0; x < tile_side; ++x) {
    const float blue_yellow = narrow[x] + (wide[x] - narrow[x]) * model.wide_share;
    const auto [red, green, blue] = rgb_of(luminance[x] + red_green[x], luminance[x], luminance[x] - blue_yellow);
    const auto [lightness, a, b] = hunt_lab_of(red, green, blue);
    out.lightness[x] = lightness;
    out.a[x] = a;
    out.b[x] = b;
    out.edge[x] = length(edge_x[x], edge_y[x]);
    out.point[x] = length(point_x[x], point_y[x]);
  }
}

TEXRENDER_VECTORISED void raise_row(const Model& model, const Perceived& p, const Perceived& q, float* errors) {
  // The paper's p_c and p_t: the lowest 40% of colour distances take up 95% of the range.
  constexpr float knee = 0.4F;
  constexpr float knee_error = 0.95F;
  const float per_distance = 1 / model.largest_distance;
#pragma omp simd
  for (int x = 0; x < tile_side; ++x) {
    const float distance =
        per_distance * color_distance(p.lightness[x] - q.lightness[x], p.a[x] - q.a[x], p.b[x] - q.b[x]);
    const float color =
        lesser(distance * (knee_error / knee), knee_error + (distance - knee) * ((1 - knee_error) / (1 - knee)));
    const float feature_change = greater(std::abs(p.edge[x] - q.edge[x]), std::abs(p.point[x] - q.point[x]));
    const float feature = std::sqrt(feature_change * (1 / std::numbers::sqrt2_v<float>));
    errors[x] = greater(errors[x], lesser(power(color, 1 - feature), 1));
  }
}

}  // namespace

void Flip::raise_errors(const ColorPlanes& expected, const ColorPlanes& actual, TilePlane& errors) {
  static const Model model;
  filter_rows(model, expected, expected_);
  filter_rows(model, actual, actual_);
  Perceived p, q;
  for (int y = 0; y < tile_side; ++y) {
    const int start = plane_index(0, y);
    perceive(model, expected_, start, p);
    perceive(model, actual_, start, q);
    raise_row(model, p, q, &errors[start]);
  }
}

}  // namespace texrender
