#include "image/animation/quantise.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace texrender {
namespace {

using Shade = std::array<double, 3>;

/// Roughly how much the eye minds an error in each channel.
constexpr Shade channel_weights{2, 4, 1};

struct Swatch {
  Shade shade;
  double weight;
};

Shade shade_of(const PaletteColor& color) {
  return {1.0 * color[0], 1.0 * color[1], 1.0 * color[2]};
}

double gap_between(const Shade& a, const Shade& b) {
  double sum = 0;
  for (int c = 0; c < 3; ++c) sum += channel_weights[c] * (a[c] - b[c]) * (a[c] - b[c]);
  return sum;
}

struct Cluster {
  explicit Cluster(std::span<Swatch> given) : members(given) {
    double weight = 0;
    for (const Swatch& swatch : members) {
      weight += swatch.weight;
      for (int c = 0; c < 3; ++c) mean[c] += swatch.weight * swatch.shade[c];
    }
    for (double& level : mean) level /= weight;
    Shade spread{};
    for (const Swatch& swatch : members) {
      for (int c = 0; c < 3; ++c)
        spread[c] += swatch.weight * channel_weights[c] * std::pow(swatch.shade[c] - mean[c], 2);
    }
    axis = static_cast<int>(std::ranges::max_element(spread) - spread.begin());
    error = members.size() > 1 ? spread[axis] : 0;
  }

  std::span<Swatch> members;
  Shade mean{};
  int axis = 0;
  double error = 0;
};

/// Cuts the cluster with the largest error in two, again and again.
std::vector<Shade> split_into(std::vector<Swatch>& swatches, std::size_t count) {
  std::vector<Cluster> clusters{Cluster(swatches)};
  while (clusters.size() < count) {
    Cluster& worst = *std::ranges::max_element(clusters, {}, &Cluster::error);
    if (worst.error < 1e-6) break;
    const std::span<Swatch> all = worst.members;
    const auto middle = std::stable_partition(all.begin(), all.end(), [&](const Swatch& swatch) {
      return swatch.shade[worst.axis] < worst.mean[worst.axis];
    });
    worst = Cluster({all.begin(), middle});
    clusters.emplace_back(std::span(middle, all.end()));
  }
  std::vector<Shade> means;
  means.reserve(clusters.size());
  for (const Cluster& cluster : clusters) means.push_back(cluster.mean);
  return means;
}

/// One round of k-means, in which the first `fixed` stay where they are.
void settle(std::vector<Shade>& means, std::size_t fixed, const std::vector<Swatch>& swatches) {
  std::vector<Swatch> sums(means.size());
  for (const Swatch& swatch : swatches) {
    Swatch& sum = sums[std::ranges::min_element(
                           means, {}, [&](const Shade& mean) { return gap_between(mean, swatch.shade); }) -
                       means.begin()];
    sum.weight += swatch.weight;
    for (int c = 0; c < 3; ++c) sum.shade[c] += swatch.weight * swatch.shade[c];
  }
  for (std::size_t i = fixed; i < means.size(); ++i) {
    for (int c = 0; c < 3 && sums[i].weight > 0; ++c) means[i][c] = sums[i].shade[c] / sums[i].weight;
  }
}

bool is_left_out(const Image& image, const std::uint8_t* pixel) {
  return image.has_alpha() && pixel[3] < 128;
}

}  // namespace

ColorHistogram::ColorHistogram() : cells_(1U << 18) {}

void ColorHistogram::add(const Image& image) {
  for (std::size_t i = 0; i < image.bytes.size(); i += image.channels) {
    const std::uint8_t* pixel = &image.bytes[i];
    if (is_left_out(image, pixel)) continue;
    const PaletteColor color{pixel[0], pixel[1], pixel[2]};
    Cell& cell = cells_[color[0] >> 2 << 12 | color[1] >> 2 << 6 | color[2] >> 2];
    ++cell.count;
    for (int c = 0; c < 3; ++c) cell.sum[c] += color[c];
    if (cell.lead == 0) cell.commonest = color;
    cell.lead += cell.commonest == color ? 1 : -1;
    if (first_colors_.size() > 256) continue;
    const auto place = std::ranges::lower_bound(first_colors_, color);
    if (place == first_colors_.end() || *place != color) first_colors_.insert(place, color);
  }
}

std::vector<PaletteColor> ColorHistogram::palette(std::size_t most_colors) const {
  if (first_colors_.size() <= most_colors) return first_colors_;
  double pixels = 0;
  for (const Cell& cell : cells_) pixels += cell.count;
  std::vector<Shade> means;
  std::vector<Swatch> swatches;
  for (const Cell& cell : cells_) {
    if (cell.lead > 0.01 * pixels) means.push_back(shade_of(cell.commonest));
    // The root keeps a small highlight from being outvoted by a large wall.
    if (cell.count > 0)
      swatches.push_back(
          {{cell.sum[0] / cell.count, cell.sum[1] / cell.count, cell.sum[2] / cell.count}, std::sqrt(cell.count)});
  }
  const std::size_t fixed = means.size();
  for (const Shade& mean : split_into(swatches, most_colors - fixed)) means.push_back(mean);
  for (int round = 0; round < 3; ++round) settle(means, fixed, swatches);
  std::vector<PaletteColor> colors(means.size());
  for (std::size_t i = 0; i < colors.size(); ++i) {
    for (int c = 0; c < 3; ++c) colors[i][c] = static_cast<std::uint8_t>(std::lround(means[i][c]));
  }
  return colors;
}

Ditherer::Mix Ditherer::mix_for(const PaletteColor& color) const {
  const Shade wanted = shade_of(color);
  const auto nearest = std::ranges::min_element(
      palette_, {}, [&](const PaletteColor& each) { return gap_between(shade_of(each), wanted); });
  const Shade base = shade_of(*nearest);
  const double miss = gap_between(base, wanted);
  Mix best{static_cast<std::uint8_t>(nearest - palette_.begin()), 0, 0};
  double least = miss;
  for (std::size_t i = 0; i < palette_.size() && miss > 0; ++i) {
    const Shade other = shade_of(palette_[i]);
    const double span = gap_between(base, other);
    const double share = span > 0 ? (miss + span - gap_between(other, wanted)) / (2 * span) : 0;
    // What the mixture misses by, and some of the grain that it adds.
    const double cost = miss - share * share * span + 0.1 * share * (1 - share) * span;
    if (share <= 0 || cost >= least) continue;
    least = cost;
    best = {best.nearest, static_cast<std::uint8_t>(i), static_cast<float>(share)};
  }
  return best;
}

void Ditherer::index_row(const Image& image, int y, std::uint8_t* indices) {
  if (known_.size() > (1U << 20)) known_.clear();
  for (int x = 0; x < image.width; ++x) {
    const std::uint8_t* pixel = image.row(y) + x * image.channels;
    if (is_left_out(image, pixel)) {
      indices[x] = static_cast<std::uint8_t>(palette_.size());
      continue;
    }
    const auto [entry, is_new] = known_.try_emplace(pixel[0] << 16 | pixel[1] << 8 | pixel[2]);
    if (is_new) entry->second = mix_for({pixel[0], pixel[1], pixel[2]});
    int rank = 0;  // In Bayer's 8x8 matrix.
    for (int bit = 0; bit < 3; ++bit) rank = rank << 2 | ((x ^ y) >> bit & 1) << 1 | (y >> bit & 1);
    indices[x] =
        static_cast<float>(rank) + 0.5F < 64 * entry->second.share ? entry->second.other : entry->second.nearest;
  }
}

}  // namespace texrender
