#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "format/format.hpp"
#include "scene/environment.hpp"
#include "support/files.hpp"

namespace texrender::testing {

/// Reads scenes as if they were the file "s.json" in a folder of their own.
class SceneReading : public ::testing::Test {
protected:
  using Assignments = std::vector<std::string>;

  Scene read(std::string_view text, const Assignments& assignments = {}, std::optional<double> time = {}) const {
    Document document = parse_document(text, "s.json", folder.path());
    for (const std::string& assignment : assignments) apply_override(document, assignment);
    FileReader files;
    return read_scene(document, files, time);
  }

  std::string refusal(std::string_view text, const Assignments& assignments = {}) const {
    return refusal_of([&] { read(text, assignments); });
  }

  static vec4 color_of(const TexturePtr& texture) { return std::get<Color>(texture->kind).rgba; }

  TemporaryFolder folder;
};

}  // namespace texrender::testing
