#include "trace/media.hpp"

#include <algorithm>
#include <glm/exponential.hpp>

namespace texrender {

vec3 Medium::transmittance(float distance) const {
  return absorption == vec3(0) ? vec3(1) : glm::exp(-absorption * std::max(distance, 0.0F));
}

float NestedMedia::eta_at_wall(const Medium& glass, bool enters) const {
  if (enters) return glass.ior / innermost().ior;
  if (empty()) return 1 / glass.ior;
  // The wall of an outer volume bends nothing where it lies within an inner one.
  if (place_of(glass.material) != count_ - 1) return 1;
  return (count_ > 1 ? media_[count_ - 2].ior : 1) / innermost().ior;
}

void NestedMedia::enter(const Medium& glass) {
  if (count_ < std::ssize(media_)) media_[count_++] = glass;
}

void NestedMedia::leave(int material) {
  if (empty()) return;
  const int place = place_of(material);
  std::copy(media_.begin() + place + 1, media_.begin() + count_, media_.begin() + place);
  --count_;
}

/// The material's index in `media_`. A material that is not there counts as another wall of the innermost medium.
int NestedMedia::place_of(int material) const {
  for (int i = count_; i-- > 0;) {
    if (media_[i].material == material) return i;
  }
  return count_ - 1;
}

}  // namespace texrender
