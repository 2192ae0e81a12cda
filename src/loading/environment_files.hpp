#pragma once

#include "base/file_reader.hpp"
#include "environment/environment_map.hpp"

namespace texrender {

/// The six face images in a folder, in the order of `face_names`.
std::vector<ImageFile> find_faces(const std::string& folder, FileReader& files);

/// Refuses faces that are not square and equal, by name.
Cubemap cubemap_from_faces(const std::array<ImagePtr, 6>& faces, const std::vector<ImageFile>& names, bool decode);

/// Finds the image's layout from its shape, unless `file` names one, which the shape must then fit.
EnvironmentMap::Source source_from_image(const ImagePtr& image, const ImageEnvironment& file, bool decode);

}  // namespace texrender
