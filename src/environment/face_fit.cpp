#include "environment/face_fit.hpp"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/exponential.hpp>
#include <glm/geometric.hpp>

#include "image/pixels.hpp"
#include "texels/resample.hpp"

namespace texrender {
namespace {

constexpr int edge_samples = 32;
/// In perceptual units, of which white is 0.7: edges that differ by more do not meet at all.
constexpr float widest_gap = 0.03F;
/// Edges that differ by less are equally good.
constexpr float narrowest_gap = 0.002F;

ImagePtr turned(const ImagePtr& image, int quarter_turns) {
  if (quarter_turns == 0) return image;
  return std::make_shared<const Image>(reorient(
      *image, {.transpose = quarter_turns != 2, .flip_x = quarter_turns <= 2, .flip_y = quarter_turns >= 2}));
}

/// The place `along` an edge and `inwards` from it. Edges run clockwise round a picture, starting with the top.
vec2 on_edge(int edge, float along, float inwards, float last) {
  const std::array<vec2, 4> places{vec2(along, inwards), vec2(last - inwards, along),
                                   vec2(last - along, last - inwards), vec2(inwards, last - along)};
  return places.at(edge);
}

using EdgeColors = std::array<vec3, edge_samples>;

EdgeColors edge_colors(const Image& picture, int edge, int inwards) {
  const int size = picture.width;
  EdgeColors colors{};
  for (int i = 0; i < edge_samples; ++i) {
    const int begin = i * size / edge_samples;
    const int end = ((i + 1) * size + edge_samples - 1) / edge_samples;
    for (int along = begin; along < end; ++along) {
      const ivec2 texel(
          on_edge(edge, static_cast<float>(along), static_cast<float>(inwards), static_cast<float>(size - 1)));
      const vec3 light = color_at(picture, true, texel.x, texel.y);
      colors[i] += glm::sqrt(light / (1.0F + light)) / static_cast<float>(end - begin);
    }
  }
  return colors;
}

float mean_difference(const EdgeColors& a, const EdgeColors& b) {
  float sum = 0;
  for (int i = 0; i < edge_samples; ++i) sum += glm::dot(glm::abs(a[i] - b[i]), vec3(1));
  return sum / (3 * edge_samples);
}

class Seams {
public:
  explicit Seams(const FaceImages& stored) {
    std::array<EdgeColors, 24> colors;
    std::array<float, 24> steps{};  // Neighbouring texels differ by this much anyway.
    for (int i = 0; i < 24; ++i) {
      const Image& picture = *stored[i / 4];
      colors[i] = edge_colors(picture, i % 4, 0);
      steps[i] = mean_difference(colors[i], edge_colors(picture, i % 4, std::min(1, picture.width - 1)));
    }
    const auto middle = [](int i) { return texel_direction(i / 4, on_edge(i % 4, 1, 0, 2), 2); };
    for (int a = 0; a < 24; ++a) {
      EdgeColors reversed = colors[a];
      std::ranges::reverse(reversed);
      for (int b = 0; b < 24; ++b) {
        const float excess = mean_difference(reversed, colors[b]) - (steps[a] + steps[b]) / 2;
        gaps_[a][b] = std::clamp(excess, narrowest_gap, widest_gap);
        if (a < b && glm::dot(middle(a), middle(b)) > 0.99F) neighbours_.emplace_back(a, b);
      }
    }
  }

  struct Fit {
    float cost = 0;
    int edges_met = 0;
  };

  Fit fit(const FaceOrder& order) const {
    std::array<int, 24> stored_edge{};
    for (int i = 0; i < 24; ++i) stored_edge[4 * order[i / 4].face + (i + order[i / 4].quarter_turns) % 4] = i;
    Fit result;
    for (const ivec2 pair : neighbours_) {
      const float gap = gaps_[stored_edge[pair.x]][stored_edge[pair.y]];
      result.cost += std::log(gap);
      result.edges_met += gap < widest_gap ? 1 : 0;
    }
    return result;
  }

private:
  std::array<std::array<float, 24>, 24> gaps_{};
  std::vector<ivec2> neighbours_;
};

std::vector<FaceOrder> with_turned_poles(const std::vector<FaceOrder>& conventions) {
  std::vector<FaceOrder> orders = conventions;
  for (FaceOrder order : conventions) {
    for (int turns = 0; turns < 16; ++turns) {
      std::ranges::find(order, 2, &StoredFace::face)->quarter_turns = turns % 4;
      std::ranges::find(order, 3, &StoredFace::face)->quarter_turns = turns / 4;
      orders.push_back(order);
    }
  }
  return orders;
}

}  // namespace

FaceImages arranged(const FaceImages& stored, const FaceOrder& order) {
  FaceImages faces;
  for (int slot = 0; slot < 6; ++slot) faces[order[slot].face] = turned(stored[slot], order[slot].quarter_turns);
  return faces;
}

FaceImages disarranged(const FaceImages& faces, const FaceOrder& order) {
  FaceImages stored;
  for (int slot = 0; slot < 6; ++slot)
    stored[slot] = turned(faces[order[slot].face], (4 - order[slot].quarter_turns) % 4);
  return stored;
}

std::optional<FaceOrder> best_fitting_order(const FaceImages& stored, const std::vector<FaceOrder>& conventions,
                                            int fewest_met) {
  // Four edges that each meet twice as well.
  constexpr float clear_lead = 2.8F;
  const Seams seams(stored);
  std::vector<FaceOrder> orders = with_turned_poles(conventions);
  const auto cost = [&](const FaceOrder& order) { return seams.fit(order).cost; };
  const FaceOrder best = std::ranges::min(orders, {}, cost);
  if (seams.fit(best).edges_met < fewest_met) return std::nullopt;
  return *std::ranges::find_if(orders,
                               [&](const FaceOrder& order) { return cost(order) < cost(best) + clear_lead; });
}

}  // namespace texrender
