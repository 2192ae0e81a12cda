#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <filesystem>

#include "base/error.hpp"
#include "base/text.hpp"
#include "format/format.hpp"
#include "glsl/user_code.hpp"

namespace {

using namespace texrender;

/// All that a scene may read.
struct EmptyFolder {
  EmptyFolder() { std::filesystem::create_directory(path); }
  ~EmptyFolder() {
    std::error_code ignored;
    std::filesystem::remove(path, ignored);
  }

  std::filesystem::path path = std::filesystem::temp_directory_path() / "texrender-scene-fuzzer";
};

/// The input is a scene, and then one assignment after each "\n--set ".
void read_as_scene(std::string_view input) {
  static const EmptyFolder root;
  constexpr std::string_view flag = "\n--set ";
  std::size_t end = input.find(flag);
  Document document = parse_document(input.substr(0, end), "scene.json", root.path);
  while (end != std::string_view::npos) {
    const std::size_t start = end + flag.size();
    end = input.find(flag, start);
    apply_override(document, std::string(input.substr(start, end - start)));
  }
  FileReader files(root.path);
  read_scene(document, files, std::nullopt);
  read_scene(document, files, 0.7);
}

void read_as_glsl(const std::string& input) {
  user_errors(input, {{"first.glsl"}, {"second.glsl"}});
  UserCode user(input);
  user.remove_imports({"given"});
  const UserCode::Isolated code = user.isolate(user_code_prefix(0), {"given"});
  if (std::ranges::count(code.text, '\n') != std::ranges::count(input, '\n')) std::abort();
}

template <class Work>
void allow_only_refusals(Work work) {
  try {
    work();
  } catch (const Error& error) {
    if (error.code() != ExitCode::BadInput) std::abort();
    if (printable(error.what()).contains('\x1b')) std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string input(as_text({data, size}));
  allow_only_refusals([&] { read_as_scene(input); });
  allow_only_refusals([&] { read_as_glsl(input); });
  return 0;
}
