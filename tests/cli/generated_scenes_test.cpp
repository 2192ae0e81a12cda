#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <map>
#include <random>

#include "base/error.hpp"
#include "base/text.hpp"
#include "format/format.hpp"
#include "image/encode.hpp"
#include "job/job.hpp"
#include "support/files.hpp"

// Whatever the schema allows either renders finite pixels or is refused as bad input.
// TEXRENDER_SEED=N tries other scenes than the usual ones.
namespace texrender::testing {
namespace {

constexpr const char* user_code = "vec4 texture_color(vec3 p) { return vec4(log(p) / p.x, 1.0); }";

constexpr const char* shader_with_buffer =
    R"({"type": "glsl", "resolution": 4, "inputs": {"iChannel0": {"buffer": "A"}},
  "code": "void mainImage(out vec4 c, vec2 p) { c = texture(iChannel0, p / iResolution.xy); }",
  "buffers": {"A": {"code": "void mainImage(out vec4 c, vec2 p) { c = vec4(p / 4., iTime, 1); }"}}})";

/// Writes random JSON that a schema allows.
class Generator {
public:
  Generator(const Json& schema, unsigned seed) : schema_(schema), random_(seed) {}

  std::string scene() { return value(schema_, {"scene"}); }

private:
  struct Site {
    std::string definition;
    std::string type;
    std::string key;
    int depth = 0;  ///< In definitions.
  };

  static const Json& part(const Json& schema, const char* key) { return schema.member(key)->value; }
  static double bound(const Json& schema, const char* key, double otherwise) {
    return schema.member(key) != nullptr ? *part(schema, key).as<double>() : otherwise;
  }

  // Only the engine's numbers are the same with every standard library; its distributions' are not.
  std::size_t below(std::size_t count) { return random_() % count; }
  const Json& one_of(const Json& list) { return list.as<Json::Array>()->at(below(list.as<Json::Array>()->size())); }

  std::string value(const Json& schema, const Site& site) {
    if (schema.member("$ref") != nullptr) {
      const std::string name = split(*part(schema, "$ref").as<std::string>(), '/').back();
      return value(part(part(schema_, "definitions"), name.c_str()), {name, "", "", site.depth + 1});
    }
    if (schema.member("allOf") != nullptr) return value(one_of(part(schema, "allOf")), site);
    if (schema.member("anyOf") != nullptr && schema.member("type") == nullptr)
      return value(alternative(part(schema, "anyOf"), site), site);
    if (schema.member("enum") != nullptr) return one_of(part(schema, "enum")).describe();
    if (schema.member("const") != nullptr) return part(schema, "const").describe();
    if (schema.member("pattern") != nullptr) return fmt::format("\"#{:08x}\"", random_());
    const std::string& type = *part(schema, "type").as<std::string>();
    if (type == "object") return object(schema, site);
    if (type == "array") return list(schema, site);
    if (type == "string") return json_string(text(site));
    if (type == "boolean") return below(2) == 0 ? "true" : "false";
    return fmt::format("{}", number(schema, site, type == "integer"));
  }

  /// Bare type names and animation are kept rare, and deep trees end in their last form, which is a shorthand.
  const Json& alternative(const Json& forms, const Site& site) {
    if (site.key.empty() && site.depth > 4 && site.definition == "texture") return forms.as<Json::Array>()->back();
    while (true) {
      const Json& form = one_of(forms);
      const bool is_animated =
          form.member("properties") != nullptr && part(form, "properties").member("keys") != nullptr;
      const bool is_bare = site.key.empty() && site.definition != "color" && form.member("enum") != nullptr;
      if (!(is_animated || is_bare) || below(10) == 0) return form;
    }
  }

  std::string object(const Json& schema, Site site) {
    if (schema.member("properties") == nullptr)
      return (site.key == "adjust" ? "{\"*\": " : "{\"a\": ") + value(part(schema, "additionalProperties"), site) +
             "}";
    const Json& properties = part(schema, "properties");
    if (properties.member("keys") != nullptr) {
      const Json& form = part(part(part(properties, "keys"), "items"), "items").as<Json::Array>()->back();
      const std::string first = value(form, site);
      return fmt::format(R"({{"keys": [[-1, {}], [1, {}]]}})", first, value(form, site));
    }
    if (properties.member("type") != nullptr)
      site.type = *part(part(properties, "type"), "const").as<std::string>();
    if (site.type == "buffer") return shader_with_buffer;  // Only there can a buffer be read.
    std::vector<std::string> members;
    for (const JsonMember& property : *properties.as<Json::Object>()) {
      site.key = property.key;
      if ((site.type == "glsl" || site.definition == "buffer_pass") && site.key == "path")
        continue;                              // It has code.
      if (site.key == "variations") continue;  // The schema cannot say which values a path takes.
      if (is_needed(schema, site) ||
          below(site.definition == "scene" && site.depth == 0 ? 3 : 3 + site.depth) == 0) {
        std::string given = value(property.value, site);
        if (given == R"("oidn")") given = R"("filter")";  // It may not be installed.
        // A slot's range for a plain number, which the one definition of a texture cannot say.
        if (site.key == "iridescence_ior" || site.key == "attenuation_distance") given = "1.5";
        if (site.key == "world_from_camera")
          given = "[[0, 0, 1, 3], [0.6, 0.8, 0, 0], [-0.8, 0.6, 0, 0], [0, 0, 0, 1]]";
        if (site.key == "intrinsics") given = "[9, 8, 2, 3]";
        if (site.key == "matrix") given = "[[1, 0.5, 0, 0], [0, -1, 0, 0.2], [0, 0, 2, 0], [0, 0, 0, 1]]";
        members.push_back(json_string(site.key) + ": " + given);
      }
    }
    return "{" + join(members, ", ") + "}";
  }

  /// Besides the required keys, those that keep a picture tiny and put something in it.
  static bool is_needed(const Json& schema, const Site& site) {
    const std::string name = site.definition + "." + site.key;
    for (const char* wanted : {"scene.output", "output.width", "output.height", "object.shape", "object.material",
                               "environment.size", "texture.code", "material.type", "buffer_pass.code"}) {
      if (name == wanted) return true;
    }
    const auto is_key = [&](const Json& key) { return *key.as<std::string>() == site.key; };
    return (site.key == "objects" && site.depth == 0) ||
           (schema.member("required") != nullptr &&
            std::ranges::any_of(*part(schema, "required").as<Json::Array>(), is_key));
  }

  std::string list(const Json& schema, const Site& site) {
    // Lengths that must agree with other keys, which a schema cannot say.
    static const std::map<std::string, double> fitting{{"code", 1}, {"data", 16},   {"positions", 9},
                                                       {"uvs", 9},  {"normals", 9}, {"indices", 3}};
    const auto fit = fitting.find(site.key);
    const double usual = fit != fitting.end() ? fit->second : static_cast<double>(1 + below(2));
    const double most = bound(schema, "maxItems", usual + 1);
    std::vector<std::string> items(static_cast<std::size_t>(std::clamp(usual, bound(schema, "minItems", 0), most)));
    for (std::string& item : items) item = value(part(schema, "items"), site);
    return "[" + join(items, ", ") + "]";
  }

  static std::string text(const Site& site) {
    if (site.key == "code")
      return site.depth % 2 == 0 ? user_code : "vec4 texture_color(vec3 p) { return p.xyzx; }";
    if (site.key == "face_order") return "posz,posx,negz,negx,posy:90,negy:270";
    if (site.definition == "maps") return "maps";
    if (site.key == "scene") return "inner.json";
    return site.definition == "shape" ? "triangle.obj" : site.definition == "material" ? "pbr" : "image.png";
  }

  double number(const Json& schema, const Site& site, bool is_whole) {
    const double least = bound(schema, "minimum", -1);
    const double most = bound(schema, "maximum", 1);
    if (site.definition == "texture" && site.key.empty()) return 0.5;  // Only a quantity's may pass 1.
    if (site.type == "pixels" && (site.key == "width" || site.key == "height")) return 2;
    const bool counts_pixels = is_whole && (site.key == "width" || site.key == "height" || site.key == "size");
    if (below(8) == 0 && !counts_pixels)
      return std::clamp(std::array{least, most, 0.0, is_whole ? 1 : 1e-30}[below(4)], least, most);
    const double low = std::max(least, -3.0);
    const double high = std::min(most, site.key == "indices" ? 2 : low + 6);
    const double number = low + (high - low) * static_cast<double>(below(1001)) / 1000;
    return is_whole ? std::round(number) : std::min(number, most);
  }

  const Json& schema_;
  std::mt19937 random_;
};

TEST(GeneratedScenes, RenderFinitePixelsOrAreRefused) {
  constexpr int count = 40;
  const TemporaryFolder folder;
  Image image(8, 4, 4);
  std::generate(image.bytes.begin(), image.bytes.end(), std::minstd_rand(1));
  folder.write("image.png", encode_image(image, ImageFormat::Png, {}));
  for (const char* name : {"color", "nor_dx", "height", "arm", "opacity"})
    folder.write(fmt::format("maps/{}.png", name), encode_image(image, ImageFormat::Png, {}));
  folder.write("triangle.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  folder.write("inner.json", R"({"output": {"width": 8, "height": 8}, "background": "checker"})");

  const Document schema = parse_document(scene_schema(), "the schema", "");
  const char* seed = std::getenv("TEXRENDER_SEED");
  const int first = count * static_cast<int>(parse_number(seed != nullptr ? seed : "").value_or(0));
  Session session({});
  int rendered = 0;
  for (int number = first; number < first + count; ++number) {
    const std::string scene = Generator(schema.root, number).scene();
    SCOPED_TRACE(scene);
    try {
      Job job(session, folder.write("scene.json", scene));
      const Image picture = job.render_frame(0, ImageFormat::Exr);
      // NaN has become 0 in the picture, so only the warning tells of it. `user_code` is meant to make some.
      const bool has_nan = join(job.warnings.all(), "\n").contains("NaN");
      EXPECT_TRUE(!has_nan || scene.contains(user_code)) << "one of our own shaders made a NaN";
      const std::span samples(picture.row<float>(0), picture.pixel_count() * picture.channels);
      EXPECT_TRUE(std::ranges::all_of(samples, [](float sample) { return std::isfinite(sample) && sample >= 0; }));
      ++rendered;
    } catch (const Error& error) {
      EXPECT_EQ(error.code(), ExitCode::BadInput) << error.what();
      // The schema and the reader must agree on which keys there are, and on what each takes.
      for (const char* disagreement : {"unknown key", "unknown choice", "but found", "compile", ": error"}) {
        EXPECT_EQ(std::string_view(error.what()).find(disagreement), std::string::npos) << error.what();
      }
      RecordProperty(fmt::format("refusal_{}", number), error.what());
    }
  }
  EXPECT_GE(rendered, count / 3) << "too few scenes got as far as the renderer";
}

}  // namespace
}  // namespace texrender::testing
