#pragma once

#include "environment/cubemap.hpp"

// Which of six pictures is which face, told by how their edges meet.
namespace texrender {

using FaceImages = std::array<ImagePtr, 6>;

/// The faces in the usual order and upright, from the pictures as they are stored.
FaceImages arranged(const FaceImages& stored, const FaceOrder& order);
/// The reverse: the pictures that are to be stored in that order.
FaceImages disarranged(const FaceImages& faces, const FaceOrder& order);

/// The first of `conventions` that no other clearly beats, also with any turn of its top and bottom. None if
/// fewer than `fewest_met` edges meet: many skyboxes have a blank bottom, whose four meet nothing.
/// The pictures are square, with three or four channels.
std::optional<FaceOrder> best_fitting_order(const FaceImages& stored, const std::vector<FaceOrder>& conventions,
                                            int fewest_met = 8);

}  // namespace texrender
