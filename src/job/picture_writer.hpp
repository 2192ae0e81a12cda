#pragma once

#include "job/job.hpp"

namespace texrender {

/// The PNG text keywords under which a picture records what made it.
constexpr const char* software_keyword = "Software";
constexpr const char* driver_keyword = "Source";

/// Renders all of the job's shots to `output`, in the format that its extension asks for.
void write_pictures(Job& job, const std::string& output,
                    const std::function<void(double pictures_done, int picture_count)>& progress = {});

/// Writes a picture that is drawn already, with the settings of that cell.
void write_picture(Job& job, const Image& picture, const std::string& output, FileSet& set, int cell = 0);

/// Warns of the settings that the format has no use for.
EncodeOptions encode_options(Job& job, ImageFormat format, int cell = 0);

}  // namespace texrender
