#pragma once

#include "base/file_reader.hpp"
#include "scene/environment.hpp"

namespace texrender {

/// What is known of the order of six pictures before they are looked at.
struct Conventions {
  std::vector<FaceOrder> orders;  ///< The likeliest first.
  bool is_settled = true;         ///< The first holds, and another that fits better is only suggested.
};

/// Of faces that are named for their sides, or laid out as a cross.
Conventions named_conventions();
/// Of a strip or a grid.
Conventions listed_conventions();

struct FaceFiles {
  /// By number, or else those named right, left, top, bottom, front and back.
  std::vector<ImageFile> files;
  Conventions conventions;
};

FaceFiles find_faces(const std::string& folder, FileReader& files);

}  // namespace texrender
