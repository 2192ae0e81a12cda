#include "base/text.hpp"

#include "reading.hpp"

// Files as people save them, and what they are told about their mistakes.
namespace texrender::testing {
namespace {

using SceneText = SceneReading;
using Cases = std::vector<std::pair<std::string, std::string>>;

/// Latin-1 text in units of `width` bytes, which is UTF-16 or UTF-32.
std::string widened(std::string_view text, int width, bool is_big_endian) {
  std::string wide;
  for (const char c : text)
    wide += is_big_endian ? std::string(width - 1, '\0') + c : c + std::string(width - 1, '\0');
  return wide;
}

TEST_F(SceneText, EveryEncodingGivesTheSameText) {
  const std::string utf8 = R"({"objects": [{"name": "café"}]})";
  const std::string latin = replace_all(utf8, "é", "\xe9");
  const std::string mark = "\xef\xbb\xbf";
  for (const std::string& saved :
       {utf8, mark + utf8, fmt::format("{0}{0}{1}", mark, utf8), latin, mark + latin, widened(latin, 2, false),
        widened(latin, 2, true), "\xff\xfe" + widened(latin, 2, false), "\xfe\xff" + widened(latin, 2, true),
        widened(latin, 4, true), std::string("\xff\xfe\0\0", 4) + widened(latin, 4, false)}) {
    EXPECT_EQ(read(saved).objects.at(0).name, "café") << printable(saved);
  }
  EXPECT_EQ(read("{\"objects\": [{\"name\": \"\x80\"}]}").objects.at(0).name, "€");
}

TEST_F(SceneText, CommentsCommasCaseAndQuotedNumbersAreForgiven) {
  const Scene scene = read(
      "// \"a {note\r\n{ /* [ */ \"OUTPUT\":\xc2\xa0{\"Width\": \"64\", \"height\": 48.0, \"tonemap\": "
      "\"ACES\",},\r"
      "\"objects\": [{\"name\": \"a // b /* \\\",]\", \"shape\": \"Cube\"}, /* last */ ],} // end");
  EXPECT_EQ(scene.output.width, 64);
  EXPECT_EQ(scene.output.height, 48);
  EXPECT_EQ(scene.output.tonemap, ToneMap::Aces);
  ASSERT_EQ(scene.objects.size(), 1U);
  EXPECT_EQ(scene.objects[0].name, "a // b /* \",]");
}

TEST_F(SceneText, PathsMayHoldBackslashesSpacesAndAnyScript) {
  const std::string path = folder.write("my maps/地図.png", "");
  const Scene scene = read(R"({"background": "my maps\\地図.png"})");
  EXPECT_EQ(std::get<ImageFile>(std::get<ImageTexture>(scene.background->kind).source).path, path);
  EXPECT_CONTAINS(refusal(R"({"background": "My Maps/地図.PNG"})"), path + " differs only in letter case");
}

TEST_F(SceneText, AMessageGivesFileLineColumnPathAndNearestKey) {
  EXPECT_EQ(refusal("{\r\n  /* é\n */ \"objects\": [{\"name\": \"é\", \"material\": {\"colour\": 1}}]}"),
            R"(s.json:3:44: objects[0].material.colour: unknown key "colour"; did you mean "color"?)");
  EXPECT_EQ(refusal(R"({"camera": {"position": [1,-2.5e1,true]}})"),
            "s.json:1:35: camera.position[2]: expected a number, but found true");
}

TEST_F(SceneText, BrokenJsonIsExplained) {
  for (const auto& [text, expected] : Cases{
           {"", "1:1: the file is empty"},
           {"{“version”: 1}", "1:2: curly quotes"},
           {"{\"description\": \"a”,\n}", "curly quotes"},
           {R"({"description": "“a” \d"})", "a lone backslash"},
           {"{'version': 1}", "1:2: single quotes"},
           {"{version: 1}", "1:2: not valid JSON here; keys and words need double quotes"},
           {R"({"version": 1, "version": 1})", R"(1:16: duplicate key "version", first given at s.json:1:2)"},
           {R"({"version": 1, "Version": 1})", "duplicate key"},
           {R"({"a": 1 "b": 2})", "1:9: not valid JSON: unexpected string literal; expected '}' or a comma"},
           {R"({"a": 0,5})", "decimals take a point"},
           {R"({"a": .5})", "as in 0.5"},
           {R"({"a": True})", "lower case"},
           {R"({"a": NaN})", "finite"},
           {R"({"a": 1e999})", "too large"},
           {R"({"a": "overflow)", "no closing quote"},
           {R"({"a": [1)", "ends too soon"},
           {"{} /* ", "1:4: this comment has no end"},
           {"# note\n{}", "starts with //"},
           {"```json\n{}\n```", "Markdown"},
           {"\x89PNG\r\n", "an image, not a scene"},
       }) {
    EXPECT_CONTAINS(refusal(text), expected);
  }
  EXPECT_EQ(refusal("{}}"), "s.json:1:3: not valid JSON: unexpected '}'; expected end of input");
}

TEST_F(SceneText, WrongValuesAreExplained) {
  for (const auto& [text, expected] : Cases{
           {R"({"background": [255, 128, 0]})", "not from 0 to 255"},
           {R"({"background": "ff8000"})", R"(did you mean "#ff8000"?)"},
           {R"j({"background": "rgb(1, 2, 3)"})j", "[r, g, b] from 0 to 1"},
           {R"({"background": "marbel"})", R"(did you mean "marble"?)"},
           {R"({"background": "maps\new.png"})", "lone backslash"},
           {R"({"background": "https://example.org/a.png"})", "reads nothing from a network"},
           {R"({"objects": [{"shape": "torus", "tube": 1}]})", R"(("tube" belongs in: shape type torus))"},
           {R"({"objects": [{"material": {"metallic": 1}}]})", "belongs in: material type pbr"},
           {R"({"objects": [{"material": "red"}]})", R"(write {"color": "red"})"},
           {R"({"output": {"width": 1.5}})", "expected a whole number from 1 to 32,768, but found 1.5"},
           {R"({"version": 2})", "a newer one is needed"},
           {R"({"textures": {"unused": {"type": "nois"}}})", R"(textures.unused.type: unknown choice "nois")"},
           {R"({"background": {"type": "glsl", "cod": ""}})", R"(did you mean "code"?)"},
           {R"({"background": {"type": "glsl", "uniforms": {"a": 1}, "inputs": {"a": 1}}})", R"("a" is taken)"},
           {R"({"background": {"type": "glsl"}})", R"("code" is missing)"},
           {R"({"background": {"type": "glsl", "code": "void draw() {}"}})", "must define `vec4 texture_color"},
           {R"({"background": {"type": "glsl", "uniforms": {"a; float b": 1}}})", "not a GLSL name"},
           {R"({"background": {"type": "add", "inputs": [0, {"type": "environment", "map": "probe"}]}})",
            "background: a probe looks out from an object"},
           {R"({"output": {"exposure": {"keys": [[1, 0], [0, 1]]}}})", "keys must be in order"},
           {R"({"objects": [{"shape": {"type": "mesh", "positions": [0, 0, 0], "indices": [0, 0, 1]}}]})",
            "the index 1 is out of range"},
       }) {
    EXPECT_CONTAINS(refusal(text), expected);
  }
}

TEST_F(SceneText, AMessageStaysOneShortLineWhateverTheFileHolds) {
  for (const std::string& word : {std::string(R"(a\nb)"), std::string(100'000, 'a')}) {
    for (const char* text :
         {R"({"@": 1})", R"({"@": 1, "@": 2})", R"({"background": "@"})", R"({"background": "@.png"})",
          R"({"textures": {"@": "@"}})", R"({"objects": [{"material": "@"}]})"}) {
      const std::string message = refusal(replace_all(text, "@", word));
      EXPECT_EQ(message.find('\n'), std::string::npos) << message;
      EXPECT_LT(message.size(), 500U) << text;
    }
  }
}

TEST_F(SceneText, ColoursHaveEverySpelling) {
  const auto color = [&](const std::string& text) {
    return color_of(read("{\"background\": " + text + "}").background);
  };
  EXPECT_EQ(color(R"("#F03")"), vec4(1, 0, 0.2F, 1));
  EXPECT_EQ(color(R"("#ff003366")"), vec4(1, 0, 0.2F, 0.4F));
  EXPECT_EQ(color(R"("RebeccaPurple")"), vec4(0.4F, 0.2F, 0.6F, 1));
  EXPECT_EQ(color("[1, 0, 0.5, 0.25]"), vec4(1, 0, 0.5F, 0.25F));
  EXPECT_EQ(color("0.5"), vec4(0.5F, 0.5F, 0.5F, 1));
}

TEST_F(SceneText, AFlatListMayStartWithAnAnimatedNumber) {
  const Scene scene =
      read(R"({"objects": [{"shape": {"type": "points", "positions": [{"keys": [[0, 1]]}, 2, 3, 4, 5, 6]}}]})");
  EXPECT_EQ(std::get<Sprites>(scene.objects[0].shape.value_or(Cube())).points->positions,
            (std::vector{vec3(1, 2, 3), vec3(4, 5, 6)}));
}

TEST_F(SceneText, ABareSpotShinesAlongMinusZ) {
  EXPECT_EQ(read(R"({"lights": ["spot"]})").lights.value_or(std::vector<Light>()).at(0).direction, dvec3(0, 0, -1));
  EXPECT_CONTAINS(refusal(R"({"lights": [{"type": "spot", "target": [0, 0, 0]}]})"), "points nowhere");
}

TEST_F(SceneText, KeysAreLinearBetweenAndHeldBeyond) {
  const char* text = R"({"background": {"keys": [[1, "red"], [3, "blue"]]}, "objects": [{
    "position": [0, {"keys": [[1, 10], [3, 20], [4, 0]]}, 0], "scale": {"keys": [[1, 1], [3, [3, 5, 1]]]}}]})";
  for (const auto& [time, y] : {std::pair(-5.0, 10.0), {1.5, 12.5}, {3, 20}, {3.75, 5}, {9, 0}}) {
    EXPECT_EQ(read(text, {}, time).objects[0].position.y, y);
  }
  EXPECT_EQ(read(text, {}, 2).objects[0].scale, dvec3(2, 3, 1));
  EXPECT_EQ(color_of(read(text, {}, 2).background), vec4(0.5F, 0, 0.5F, 1));
}

}  // namespace
}  // namespace texrender::testing
