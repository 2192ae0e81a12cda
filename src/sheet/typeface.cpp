#include "sheet/typeface.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>
#include <vector>

#include "base/bytes.hpp"
#include "base/error.hpp"
#include "base/text.hpp"
#include "sheet/shaping.hpp"

#pragma GCC diagnostic ignored "-Wunused-function"
#define STB_TRUETYPE_IMPLEMENTATION
#define STBTT_STATIC
#include <stb/stb_truetype.h>

asm(".pushsection .rodata\n"
    "texrender_font: .incbin \"" TEXRENDER_FONT
    "\"\n"
    "texrender_font_end:\n"
    ".popsection");
extern "C" [[gnu::visibility("hidden")]] const unsigned char texrender_font[];
extern "C" [[gnu::visibility("hidden")]] const unsigned char texrender_font_end[];

namespace texrender {
namespace {

const FontFile own_font{{texrender_font, texrender_font_end}};

/// Null for a font whose outlines stb_truetype cannot read.
const stbtt_fontinfo* outlines_of(const FontFile* file) {
  thread_local std::map<const FontFile*, stbtt_fontinfo> opened;
  const auto [entry, is_new] = opened.try_emplace(file);
  const int offset = stbtt_GetFontOffsetForIndex(file->bytes.data(), file->index);
  if (is_new && (offset < 0 || stbtt_InitFont(&entry->second, file->bytes.data(), offset) == 0)) entry->second = {};
  return entry->second.data != nullptr ? &entry->second : nullptr;
}

std::vector<std::string_view> characters_of(std::string_view text) {
  std::vector<std::string_view> characters;
  for (; !text.empty(); text.remove_prefix(characters.back().size()))
    characters.push_back(text.substr(0, std::max<std::size_t>(utf8_length(text), 1)));
  return characters;
}

char32_t code_of(std::string_view character) {
  char32_t code =
      static_cast<unsigned char>(character[0]) & (character.size() == 1 ? 0xff : 0x7f >> character.size());
  for (const char byte : character.substr(1)) code = code << 6 | (byte & 0x3f);
  return code;
}

/// Whether our font has the character, and its script sets letters side by side from the left.
bool is_plain(char32_t code) {
  const bool may_run_left = (code >= 0x590 && code < 0x900) || (code >= 0xfb1d && code < 0xff00) ||
                            code == 0x200f || (code >= 0x202a && code < 0x202f);
  return code < 0xa0 ||
         (!may_run_left && stbtt_FindGlyphIndex(outlines_of(&own_font), static_cast<int>(code)) != 0);
}

/// In pixels.
struct Line {
  std::vector<ShapedGlyph> glyphs;
  float width = 0;
  std::string warning;

  Line(std::string_view text, int size) {
    std::u32string codes;
    for (const std::string_view character : characters_of(text)) codes += code_of(character);
    try {
      std::ranges::all_of(codes, is_plain) ? set_plainly(codes, size) : shape(codes, static_cast<float>(size));
    } catch (const Error& error) {
      warning = replace_all(error.what(), "\n", "; ");
      set_plainly(codes, size);
    }
  }

  void set_plainly(const std::u32string& codes, int size) {
    const stbtt_fontinfo* font = outlines_of(&own_font);
    const float scale = stbtt_ScaleForMappingEmToPixels(font, static_cast<float>(size));
    int last = 0;
    for (const char32_t code : codes) {
      const int glyph = stbtt_FindGlyphIndex(font, static_cast<int>(code));
      width += scale * static_cast<float>(stbtt_GetGlyphKernAdvance(font, std::exchange(last, glyph), glyph));
      glyphs.push_back({&own_font, glyph, width, 0});
      int advance = 0;
      stbtt_GetGlyphHMetrics(font, glyph, &advance, nullptr);
      width += scale * static_cast<float>(advance);
    }
  }

  void shape(const std::u32string& codes, float size) {
    const ShapedLine shaped = shape_line(codes, own_font);
    width = shaped.width * size;
    for (ShapedGlyph glyph : shaped.glyphs) {
      if (outlines_of(glyph.font) == nullptr) glyph = {&own_font, 0, glyph.x, glyph.y};
      if (glyph.number == 0)
        warning =
            "no font on this machine has all its letters; install one, such as fonts-noto-cjk or fonts-noto-core";
      glyphs.push_back({glyph.font, glyph.number, glyph.x * size, glyph.y * size});
    }
  }
};

/// How many characters all the texts share at their start, or at their end.
std::size_t shared_length(const std::vector<std::vector<std::string_view>>& texts, bool at_end) {
  for (std::size_t length = 0;; ++length) {
    for (const auto& text : texts) {
      const auto at = [&](const auto& each) { return each[at_end ? each.size() - 1 - length : length]; };
      if (length == text.size() || length == texts[0].size() || at(text) != at(texts[0])) return length;
    }
  }
}

}  // namespace

int text_width(std::string_view text, int size) {
  return static_cast<int>(std::ceil(Line(text, size).width));
}

std::string warning_about_text(std::string_view text) {
  const std::string cause = Line(text, 10).warning;
  return cause.empty() ? "" : fmt::format("the label \"{}\" is drawn wrongly: {}", text, cause);
}

std::string fitted_text(const std::string& text, int size, int width) {
  if (text_width(text, size) <= width) return text;
  const std::vector<std::string_view> characters = characters_of(text);
  const std::size_t most = 4 * static_cast<std::size_t>(width) / size;
  for (std::size_t kept = std::min(characters.size(), most); kept > 0; --kept) {
    std::string shorter(text.data(), characters[kept / 2].data());
    shorter.append("…").append(characters[characters.size() - (kept + 1) / 2].data(), text.data() + text.size());
    if (text_width(shorter, size) <= width) return shorter;
  }
  return {};
}

std::map<std::string, std::string> fitted_apart(const std::vector<std::string>& texts, int size, int width) {
  std::map<std::string, std::string> fitted;
  std::map<std::string, std::set<std::string>> alike;
  for (const std::string& text : texts) alike[fitted[text] = fitted_text(text, size, width)].insert(text);
  for (const auto& [shown, group] : alike) {
    if (group.size() < 2) continue;
    std::vector<std::vector<std::string_view>> all;
    for (const std::string& text : group) all.push_back(characters_of(text));
    const std::size_t start = shared_length(all, false);
    const std::size_t end = shared_length(all, true);
    auto text = group.begin();
    for (const std::vector<std::string_view>& characters : all) {
      // What differs, with as much around it as fits.
      std::string& part = fitted[*text++];
      for (std::size_t around = 16; around-- > 0;) {
        const std::size_t first = start - std::min(start, around);
        const std::size_t last = std::max(characters.size() - end + std::min(end, around), first);
        part = first > 0 ? "…" : "";
        for (std::size_t i = first; i < last; ++i) part += characters[i];
        if (last < characters.size()) part += "…";
        if (text_width(part, size) <= width) break;
      }
      part = fitted_text(part, size, width);
    }
  }
  return fitted;
}

void trace_text(std::string_view text, int size, const std::function<void(int, int, float)>& ink) {
  for (const ShapedGlyph& glyph : Line(text, size).glyphs) {
    const stbtt_fontinfo* font = outlines_of(glyph.font);
    const float scale = stbtt_ScaleForMappingEmToPixels(font, static_cast<float>(size));
    const float shift = glyph.x - std::floor(glyph.x);
    int left = 0, top = 0, right = 0, bottom = 0;
    stbtt_GetGlyphBitmapBoxSubpixel(font, glyph.number, scale, scale, shift, 0, &left, &top, &right, &bottom);
    const int width = right - left;
    Bytes coverage(static_cast<std::size_t>(width) * (bottom - top));
    stbtt_MakeGlyphBitmapSubpixel(font, coverage.data(), width, bottom - top, width, scale, scale, shift, 0,
                                  glyph.number);
    for (int i = 0; i < std::ssize(coverage); ++i) {
      if (coverage[i] > 0)
        ink(static_cast<int>(std::floor(glyph.x)) + left + i % width,
            top + i / width - static_cast<int>(std::lround(glyph.y)), static_cast<float>(coverage[i]) / 255);
    }
  }
}

}  // namespace texrender
