#pragma once

#include <string>
#include <vector>

#include "base/bytes.hpp"

namespace texrender {

struct FontFile {
  ByteView bytes;
  int index = 0;  ///< In a collection.
};

/// Its place is in ems, from the left end of the baseline, with y up.
struct ShapedGlyph {
  const FontFile* font;
  int number;
  float x;
  float y;
};

struct ShapedLine {
  std::vector<ShapedGlyph> glyphs;
  float width = 0;
};

/// Sets a line in any script and direction, by FriBidi and HarfBuzz. Letters that `own` lacks come from the
/// machine's fonts, or else are glyph 0. The libraries are opened when they are first needed, and a missing one is
/// an Error.
ShapedLine shape_line(const std::u32string& text, const FontFile& own);

}  // namespace texrender
