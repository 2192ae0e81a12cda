#include "sheet/typeface.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "base/bytes.hpp"
#include "base/text.hpp"

#pragma GCC diagnostic ignored "-Wunused-function"
#define STB_TRUETYPE_IMPLEMENTATION
#define STBTT_STATIC
#include <stb/stb_truetype.h>

asm(".pushsection .rodata\n"
    "texrender_font: .incbin \"" TEXRENDER_FONT
    "\"\n"
    ".popsection");
extern "C" [[gnu::visibility("hidden")]] const unsigned char texrender_font[];

namespace texrender {
namespace {

const stbtt_fontinfo* font() {
  static const stbtt_fontinfo info = [] {
    stbtt_fontinfo opened{};
    stbtt_InitFont(&opened, texrender_font, 0);
    return opened;
  }();
  return &info;
}

std::vector<std::string_view> characters_of(std::string_view text) {
  std::vector<std::string_view> characters;
  for (; !text.empty(); text.remove_prefix(characters.back().size()))
    characters.push_back(text.substr(0, std::max<std::size_t>(utf8_length(text), 1)));
  return characters;
}

int glyph_of(std::string_view character) {
  int code = static_cast<unsigned char>(character[0]) & (character.size() == 1 ? 0xff : 0x7f >> character.size());
  for (const char byte : character.substr(1)) code = code << 6 | (byte & 0x3f);
  return stbtt_FindGlyphIndex(font(), code);
}

/// Calls `place` with each glyph and where it starts, and returns where the last one ends.
template <class Place>
float set_line(std::string_view text, float scale, const Place& place) {
  float pen = 0;
  int last = 0;
  for (const std::string_view character : characters_of(text)) {
    const int glyph = glyph_of(character);
    pen += scale * static_cast<float>(stbtt_GetGlyphKernAdvance(font(), std::exchange(last, glyph), glyph));
    place(glyph, pen);
    int advance = 0;
    stbtt_GetGlyphHMetrics(font(), glyph, &advance, nullptr);
    pen += scale * static_cast<float>(advance);
  }
  return pen;
}

float scale_for(int size) {
  return stbtt_ScaleForMappingEmToPixels(font(), static_cast<float>(size));
}

}  // namespace

int text_width(std::string_view text, int size) {
  return static_cast<int>(std::ceil(set_line(text, scale_for(size), [](int, float) {})));
}

std::string fitted_text(const std::string& text, int size, int width) {
  if (text_width(text, size) <= width) return text;
  const std::vector<std::string_view> characters = characters_of(text);
  const std::size_t most = 4 * static_cast<std::size_t>(width) / size;
  for (std::size_t kept = std::min(characters.size(), most); kept > 0; --kept) {
    std::string shorter(text.data(), characters[kept / 2].data());
    shorter.append("…").append(characters[characters.size() - (kept + 1) / 2].data());
    if (text_width(shorter, size) <= width) return shorter;
  }
  return {};
}

void trace_text(std::string_view text, int size, const std::function<void(int, int, float)>& ink) {
  const float scale = scale_for(size);
  set_line(text, scale, [&](int glyph, float pen) {
    const float shift = pen - std::floor(pen);
    int left = 0, top = 0, right = 0, bottom = 0;
    stbtt_GetGlyphBitmapBoxSubpixel(font(), glyph, scale, scale, shift, 0, &left, &top, &right, &bottom);
    const int width = right - left;
    Bytes coverage(static_cast<std::size_t>(width) * (bottom - top));
    stbtt_MakeGlyphBitmapSubpixel(font(), coverage.data(), width, bottom - top, width, scale, scale, shift, 0,
                                  glyph);
    for (int i = 0; i < std::ssize(coverage); ++i) {
      if (coverage[i] > 0)
        ink(static_cast<int>(std::floor(pen)) + left + i % width, top + i / width,
            static_cast<float>(coverage[i]) / 255);
    }
  });
}

}  // namespace texrender
