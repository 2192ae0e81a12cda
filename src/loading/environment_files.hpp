#pragma once

#include "environment/environment_map.hpp"
#include "environment/face_fit.hpp"
#include "loading/face_files.hpp"

namespace texrender {

/// `file` gives the name, and any order that the user has set. Faces are brought to the size of the largest.
EnvironmentMapPtr environment_of_faces(const FaceImages& images, const FaceFiles& found,
                                       const ImageEnvironment& file, bool decode);

/// What its tags or its shape suggest, if anything.
std::optional<Layout> suggested_layout(const ImagePtr& image, bool decode);

/// Finds the image's layout from its tags or its shape, unless `file` names one, which the shape must then fit.
EnvironmentMapPtr environment_of_image(const ImagePtr& image, const ImageEnvironment& file, bool decode);

}  // namespace texrender
