#include "sheet/shaping.hpp"

#include <fontconfig/fontconfig.h>
#include <fribidi/fribidi.h>
#include <harfbuzz/hb.h>

#include <algorithm>
#include <map>
#include <memory>
#include <mutex>

#include "base/error.hpp"
#include "base/file_reader.hpp"
#include "base/library.hpp"

#define CALL(library, function) library.find<decltype(&(function))>(#function)

namespace texrender {
namespace {

struct ShapingFont {
  Bytes storage;
  FontFile file;
  const FontFile* shown = nullptr;
  hb_font_t* font = nullptr;
};

/// Letters of one direction, script and font.
struct TextRun {
  int start;
  int length;
  int level;
  hb_script_t script;
  const ShapingFont* font;
};

class Shaper {
public:
  explicit Shaper(const FontFile& own) { open(own_, own); }

  ShapedLine shape(const std::u32string& text) {
    const std::vector<std::uint32_t> codes(text.begin(), text.end());
    ShapedLine line;
    for (const TextRun& run : runs_of(codes)) {
      const std::unique_ptr<hb_buffer_t, void (*)(hb_buffer_t*)> buffer(CALL(harfbuzz_, hb_buffer_create)(),
                                                                        CALL(harfbuzz_, hb_buffer_destroy));
      CALL(harfbuzz_, hb_buffer_add_utf32)(buffer.get(), codes.data(), static_cast<int>(codes.size()), run.start,
                                           run.length);
      CALL(harfbuzz_, hb_buffer_set_direction)(buffer.get(),
                                               run.level % 2 == 0 ? HB_DIRECTION_LTR : HB_DIRECTION_RTL);
      CALL(harfbuzz_, hb_buffer_set_script)(buffer.get(), run.script);
      CALL(harfbuzz_, hb_shape)(run.font->font, buffer.get(), nullptr, 0);
      unsigned count = 0;
      const hb_glyph_info_t* glyphs = CALL(harfbuzz_, hb_buffer_get_glyph_infos)(buffer.get(), &count);
      const hb_glyph_position_t* places = CALL(harfbuzz_, hb_buffer_get_glyph_positions)(buffer.get(), &count);
      const auto ems = [](int units) { return static_cast<float>(units) / units_per_em; };
      for (unsigned i = 0; i < count; ++i) {
        line.glyphs.push_back({run.font->shown, static_cast<int>(glyphs[i].codepoint),
                               line.width + ems(places[i].x_offset), ems(places[i].y_offset)});
        line.width += ems(places[i].x_advance);
      }
    }
    return line;
  }

private:
  static constexpr int units_per_em = 4096;
  static constexpr const char* remedy = "install libharfbuzz0b, libfribidi0 and libfontconfig1";

  void open(ShapingFont& font, const FontFile& file) const {
    font.shown = &file;
    hb_blob_t* blob = CALL(harfbuzz_, hb_blob_create)(as_text(file.bytes).data(), file.bytes.size(),
                                                      HB_MEMORY_MODE_READONLY, nullptr, nullptr);
    font.font = CALL(harfbuzz_, hb_font_create)(CALL(harfbuzz_, hb_face_create)(blob, file.index));
    CALL(harfbuzz_, hb_font_set_scale)(font.font, units_per_em, units_per_em);
  }

  bool has_letter(const ShapingFont& font, std::uint32_t code) const {
    hb_codepoint_t glyph = 0;
    return CALL(harfbuzz_, hb_font_get_nominal_glyph)(font.font, code, &glyph) != 0;
  }

  /// Ours, if the machine has none with that letter.
  const ShapingFont* machine_font_for(std::uint32_t code) {
    static const Library fontconfig("libfontconfig.so.1", "finding fonts needs fontconfig", remedy);
    static const FcFontSet* const fonts = [] {
      FcPattern* wanted = CALL(fontconfig, FcNameParse)(reinterpret_cast<const FcChar8*>("sans-serif:lang=en"));
      CALL(fontconfig, FcConfigSubstitute)(nullptr, wanted, FcMatchPattern);
      CALL(fontconfig, FcDefaultSubstitute)(wanted);
      FcResult result{};
      const FcFontSet* sorted = CALL(fontconfig, FcFontSort)(nullptr, wanted, FcFalse, nullptr, &result);
      CALL(fontconfig, FcPatternDestroy)(wanted);
      return sorted;
    }();
    for (int i = 0; fonts != nullptr && i < fonts->nfont; ++i) {
      FcCharSet* letters = nullptr;
      FcChar8* path = nullptr;
      FcBool is_outline = FcFalse;
      int index = 0;
      CALL(fontconfig, FcPatternGetCharSet)(fonts->fonts[i], FC_CHARSET, 0, &letters);
      CALL(fontconfig, FcPatternGetString)(fonts->fonts[i], FC_FILE, 0, &path);
      CALL(fontconfig, FcPatternGetBool)(fonts->fonts[i], FC_OUTLINE, 0, &is_outline);
      CALL(fontconfig, FcPatternGetInteger)(fonts->fonts[i], FC_INDEX, 0, &index);
      if (letters == nullptr || path == nullptr || is_outline == FcFalse ||
          CALL(fontconfig, FcCharSetHasChar)(letters, code) == FcFalse)
        continue;
      const auto [entry, is_new] = others_.try_emplace({reinterpret_cast<const char*>(path), index});
      ShapingFont& font = entry->second;
      if (is_new) font.storage = FileReader().read(entry->first.first);
      if (font.font == nullptr) open(font, font.file = {font.storage, index & 0xffff});
      if (has_letter(font, code)) return &font;
    }
    return &own_;
  }

  /// From left to right.
  std::vector<TextRun> runs_of(const std::vector<std::uint32_t>& codes) {
    std::vector<FriBidiLevel> levels(codes.size());
    FriBidiParType direction = FRIBIDI_PAR_ON;
    const FriBidiLevel deepest = CALL(fribidi_, fribidi_log2vis)(
        codes.data(), static_cast<int>(codes.size()), &direction, nullptr, nullptr, nullptr, levels.data());
    std::vector<TextRun> runs;
    for (int i = 0; i < std::ssize(codes); ++i) {
      hb_script_t script =
          CALL(harfbuzz_, hb_unicode_script)(CALL(harfbuzz_, hb_unicode_funcs_get_default)(), codes[i]);
      const bool is_mark = script == HB_SCRIPT_INHERITED;
      if (!runs.empty() && (is_mark || script == HB_SCRIPT_COMMON)) script = runs.back().script;
      const ShapingFont* font =
          is_mark && !runs.empty() && (has_letter(*runs.back().font, codes[i]) || codes[i] >= 0x2000)
              ? runs.back().font
          : has_letter(own_, codes[i]) ? &own_
                                       : machine_font_for(codes[i]);
      if (runs.empty() || runs.back().level != levels[i] || runs.back().script != script ||
          runs.back().font != font)
        runs.push_back({i, 0, levels[i], script, font});
      ++runs.back().length;
    }
    // Rule L2 of the Unicode Bidirectional Algorithm.
    for (int level = static_cast<unsigned char>(deepest); level > 0; --level) {
      const auto is_within = [&](const TextRun& run) { return run.level >= level; };
      for (auto first = runs.begin(); (first = std::find_if(first, runs.end(), is_within)) != runs.end();) {
        const auto end = std::find_if_not(first, runs.end(), is_within);
        std::reverse(first, end);
        first = end;
      }
    }
    return runs;
  }

  Library harfbuzz_{"libharfbuzz.so.0", "this script needs HarfBuzz", remedy};
  Library fribidi_{"libfribidi.so.0", "this script needs FriBidi", remedy};
  ShapingFont own_;
  std::map<std::pair<std::string, int>, ShapingFont> others_;
};

}  // namespace

ShapedLine shape_line(const std::u32string& text, const FontFile& own) {
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  static auto* const shaper = new Shaper(own);
  return shaper->shape(text);
}

}  // namespace texrender

#undef CALL
