#pragma once

#include "environment/panorama.hpp"

namespace texrender {

/// Looks a panorama up in many directions at once, so that their places can be found with vector instructions.
class PanoramaSampler {
public:
  explicit PanoramaSampler(const Panorama& panorama) : panorama_(panorama) {}

  /// A texel of a cubemap of `size`, to be sampled `across` times along each side.
  void add(const CubeTexel& texel, int size, int across);
  /// Writes the mean of each texel that was added, and forgets them.
  void resolve(vec3* means);

private:
  void locate();
  template <class Read>
  void average(vec3* means, const Read& read) const;

  const Panorama& panorama_;
  std::vector<int> counts_;
  std::vector<float> x_, y_, z_;  ///< Directions of any length. `locate` puts u and v in the first two.
};

}  // namespace texrender
