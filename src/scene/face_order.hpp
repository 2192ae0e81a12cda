#pragma once

#include <array>
#include <string>
#include <string_view>

namespace texrender {

/// In the order in which faces are always listed.
constexpr std::array<const char*, 6> face_names{"posx", "negx", "posy", "negy", "posz", "negz"};

/// What one of six stored pictures is.
struct StoredFace {
  int face = 0;
  int quarter_turns = 0;  ///< Clockwise, to bring the picture upright.

  bool operator==(const StoredFace&) const = default;
};

using FaceOrder = std::array<StoredFace, 6>;

constexpr FaceOrder usual_face_order{{{0}, {1}, {2}, {3}, {4}, {5}}};

/// From text such as "posz,posx,negz,negx,posy:90,negy:270". Anything else is an input Error.
FaceOrder parse_face_order(std::string_view text);
std::string to_text(const FaceOrder& order);

}  // namespace texrender
