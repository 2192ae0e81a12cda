#include "glsl/glslang.hpp"

#include <glslang/Public/ResourceLimits.h>
#include <glslang/Public/ShaderLang.h>

#include <algorithm>
#include <array>
#include <deque>
#include <set>

#include "base/encoding.hpp"
#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/path.hpp"
#include "base/text.hpp"

namespace texrender {
namespace {

EShLanguage with_glslang_started(EShLanguage stage) {
  [[maybe_unused]] static const bool once = glslang::InitializeProcess();
  return stage;
}

struct Unit {
  Unit(const std::string& source, EShLanguage stage) : text(source.c_str()), shader(with_glslang_started(stage)) {
    shader.setStrings(&text, 1);
  }

  bool compile() { return shader.parse(GetDefaultResources(), 330, false, EShMsgDefault); }

  const char* text;
  glslang::TShader shader;
};

/// The words of a directive, such as "version" and "300"; none for any other line.
std::vector<std::string> directive_in(const std::string& line) {
  const std::size_t start = line.find_first_not_of(" \t");
  if (start == std::string::npos || line[start] != '#') return {};
  std::vector<std::string> words = split(replace_all(line.substr(start + 1), "\t", " "), ' ');
  std::erase(words, "");
  return words;
}

struct Source {
  std::string text;  ///< Without the directives that mean nothing inside a shader of ours.
  std::string version;
  bool is_read_once = false;

  explicit Source(const std::string& code) {
    const std::string plain =
        replace_all(replace_all(replace_all(code, "\r\n", "\n"), "\r", "\n"), "\xc2\xa0", " ");
    for (const std::string& line : split(plain, '\n')) {
      const std::vector<std::string> words = directive_in(line);
      const std::string first = words.size() > 1 ? words[0] : "";
      if (first == "version") version = words[1];
      is_read_once |= first == "pragma" && words[1] == "once";
      const bool is_dropped = first == "version" || first == "extension" || first == "line" || first == "pragma";
      // A comment that begins or ends in the line must still do so.
      text += (is_dropped ? line.substr(std::min({line.find("/*"), line.find("*/"), line.size()})) : line) + '\n';
    }
  }
};

/// Replaces quotes and backslashes, which a #line directive cannot hold.
std::string quotable(const std::string& name) {
  return replace_all(replace_all(printable(name), "\"", "'"), "\\", "/");
}

class Includer : public glslang::TShader::Includer {
public:
  Includer(const std::string& name, const std::string& folder, FileReader& files)
      : folders_{{quotable(name), folder}}, files_(files) {}

  IncludeResult* includeLocal(const char* name, const char* includer, std::size_t depth) override {
    constexpr std::size_t most_files = 2000;
    constexpr std::size_t deepest = 40;
    try {
      if (depth > deepest || sources_.size() > most_files)
        throw input_error("{} includes itself, or there are over {} #include lines", name, most_files);
      const std::string path = resolve_path(folders_[includer], name);
      Source& source = sources_.emplace_back(to_utf8(as_text(files_.read(path, limits::scene_bytes))));
      if (source.is_read_once && !seen_.insert(real_path(path)).second) source.text = "\n";
      folders_[quotable(path)] = folder_of(path);
      return &results_.emplace_back(quotable(path), source.text.data(), source.text.size(), nullptr);
    } catch (const Error& error) {
      if (failure.empty()) failure = error.what();
      return nullptr;
    }
  }
  IncludeResult* includeSystem(const char* name, const char* includer, std::size_t depth) override {
    return includeLocal(name, includer, depth);
  }
  void releaseInclude(IncludeResult* /*result*/) override {}

  std::string failure;

private:
  std::map<std::string, std::string> folders_;
  FileReader& files_;
  std::set<std::string> seen_;
  std::deque<Source> sources_;
  std::deque<IncludeResult> results_;
};

/// The versions to try in turn. The last has all that the preprocessors of drivers allow beyond WebGL, such as ##.
std::vector<const char*> versions_for(const Source& source) {
  const auto has = [&](const char* word) { return source.text.contains(word); };
  if (source.version == "100" || (source.version.empty() && !has("mainImage") && !has("texture_color")))
    return {"100", "300 es", "330"};
  if (has("texture_color") || (!source.version.empty() && source.version != "300")) return {"330"};
  return {"300 es", "330"};
}

/// Tidies the log's first error, which has the form "ERROR: FILE:LINE: 'WORD' : CAUSE".
std::string first_error(const std::string& log, const std::string& include_failure) {
  constexpr std::string_view mark = "ERROR: ";
  const std::size_t start = !log.contains(mark) ? 0 : log.find(mark) + mark.size();
  std::string line = log.substr(start, log.find('\n', start) - start);
  if (!include_failure.empty()) return line.substr(0, line.find(" '")) + " " + include_failure;
  line.erase(line.find_last_not_of(' ') + 1);
  return replace_all(replace_all(line, " '' :", ""), "' : ", "': ");
}

}  // namespace

std::string preprocessed(const std::string& code, const std::string& name, const std::string& folder,
                         FileReader& files, const std::string& common) {
  const Source source(code);
  const std::string before = Source(common).text;
  const auto has = [&](const char* part) { return (before + source.text).contains(part); };
  const std::string start =
      fmt::format("{}#line 1 \"{}\"\n", common.empty() ? "" : "#line 1 \"common\"\n" + before, quotable(name));
  // glslang takes longer to start than a small picture to draw.
  if (std::ranges::none_of(std::array{"#", "\\", "__", "GL_", "HW_PERFORMANCE"}, has)) return start + source.text;
  std::string error;
  for (const char* version : versions_for(source)) {
    const std::string text =
        fmt::format("#version {}\n#extension GL_GOOGLE_include_directive : enable\n{}{}{}", version,
                    has("define HW_PERFORMANCE") ? "" : "#define HW_PERFORMANCE 1\n", start, source.text);
    Unit unit(text, EShLangFragment);
    Includer includer(name, folder, files);
    std::string result;
    if (unit.shader.preprocess(GetDefaultResources(), 100, ENoProfile, false, false, EShMsgRelaxedErrors, &result,
                               includer))
      return result.substr(std::min(result.find("#line"), result.size()));
    error = first_error(unit.shader.getInfoLog(), includer.failure);
    if (!includer.failure.empty()) break;
  }
  throw input_error("{}", error);
}

std::optional<int> array_length(const std::string& expression) {
  const std::string text = fmt::format(
      "#version 330\nuniform float a[{}]; flat in int i; out float o; void main() {{ o = a[i]; }}", expression);
  Unit unit(text, EShLangFragment);
  glslang::TProgram program;
  program.addShader(&unit.shader);
  if (!unit.compile() || !program.link(EShMsgDefault) || !program.buildReflection() ||
      program.getNumUniformVariables() != 1)
    return std::nullopt;
  return program.getUniform(0).size;
}

std::string glslang_errors(const std::string& shader, bool is_fragment) {
  Unit unit(shader, is_fragment ? EShLangFragment : EShLangVertex);
  return unit.compile() ? "" : unit.shader.getInfoLog();
}

}  // namespace texrender
