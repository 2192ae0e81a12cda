#include "scene/face_order.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"

namespace texrender {

FaceOrder parse_face_order(std::string_view text) {
  const auto refusal = [](const std::string& cause) {
    return input_error(
        "{}; list the six faces, each with any clockwise turn, as in posz,posx,negz,negx,posy:90,negy:270", cause);
  };
  const std::vector<std::string> words = split(replace_all(lower_case(text), " ", ""), ',');
  if (words.size() != 6) throw refusal(fmt::format("{} faces are named", words.size()));
  FaceOrder order;
  std::array<bool, 6> is_named{};
  for (std::size_t slot = 0; slot < 6; ++slot) {
    const std::size_t colon = words[slot].find(':');
    const std::string name = words[slot].substr(0, colon);
    const auto face = std::ranges::find(face_names, name) - face_names.begin();
    if (face == 6) throw refusal(fmt::format("\"{}\" is no face", printable(name)));
    if (is_named.at(face)) throw refusal(name + " is named twice");
    is_named.at(face) = true;
    constexpr auto turns = std::to_array<std::string_view>({"0", "90", "180", "270", "-0", "-270", "-180", "-90"});
    const auto* turn =
        colon == std::string::npos ? turns.begin() : std::ranges::find(turns, words[slot].substr(colon + 1));
    if (turn == turns.end()) throw refusal("a turn is 90, 180 or 270");
    order[slot] = {static_cast<int>(face), static_cast<int>(turn - turns.begin()) % 4};
  }
  return order;
}

std::string to_text(const FaceOrder& order) {
  std::vector<std::string> words;
  for (const auto& [face, turns] : order)
    words.push_back(face_names.at(face) + (turns == 0 ? "" : fmt::format(":{}", 90 * turns)));
  return join(words, ",");
}

}  // namespace texrender
