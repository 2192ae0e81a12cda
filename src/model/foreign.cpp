#include "model/foreign.hpp"

#include <algorithm>
#include <array>

#include "base/error.hpp"
#include "base/path.hpp"
#include "base/process.hpp"
#include "base/text.hpp"

namespace texrender {
namespace {

struct ForeignFormat {
  const char* extensions;
  const char* name;
  const char* advice;  ///< {0} is the file, and {1} the glTF to make.
};

constexpr const char* by_assimp = "convert it to glTF with `assimp export '{0}' '{1}'`";
constexpr const char* by_its_maker = "export it as glTF or OBJ from the program that made it";
constexpr const char* by_cad = "export it as STL or glTF from a CAD program, such as FreeCAD";
constexpr const char* by_blender = "import it into Blender, and export it as glTF";

constexpr auto foreign_formats = std::to_array<ForeignFormat>({
    {".3mf", "3MF", by_assimp},
    {".off", "OFF", by_assimp},
    {".amf", "AMF", by_assimp},
    {".dxf", "DXF", by_assimp},
    {".ifc", "IFC", by_assimp},
    {".lwo", "LightWave", by_assimp},
    {".x", "DirectX's model format", by_assimp},
    {".md2 .md5mesh .ms3d .smd .b3d", "This game's model format", by_assimp},
    {".blend", "Blender's own format",
     "convert it with `blender -b '{0}' --python-expr \"import bpy; bpy.ops.wm.obj_export(filepath='{2}')\"`, or "
     "export it as glTF"},
    {".usd .usda .usdc .usdz", "USD",
     "import it into the Blender from blender.org, since Debian's has no USD, and export it as glTF"},
    {".wrl .vrml", "VRML", by_blender},
    {".x3d", "X3D", by_blender},
    {".abc", "Alembic", by_its_maker},
    {".step .stp", "STEP", by_cad},
    {".iges .igs", "IGES", by_cad},
    {".vox", "MagicaVoxel's VOX", by_its_maker},
    {".skp .max .c4d .ma .mb .3dm .ztl .sldprt", "This program's own format", by_its_maker},
});

const ForeignFormat* foreign_format_of(const std::string& path) {
  const auto found =
      std::ranges::find_if(foreign_formats, [extension = extension_of(path)](const ForeignFormat& format) {
        return std::ranges::contains(split(format.extensions, ' '), extension);
      });
  return found == foreign_formats.end() ? nullptr : found;
}

}  // namespace

bool is_converted_model(const std::string& path) {
  const std::string extension = extension_of(path);
  return extension == ".fbx" || extension == ".dae" || extension == ".3ds";
}

Bytes converted_to_glb(const std::string& path, FileReader& files) {
  if (files.is_confined()) {
    throw input_error("--root cannot confine assimp, which converts this format; if you trust the file, {}",
                      fmt::format(by_assimp, path, stem_of(path) + ".glb"));
  }
  const double seconds = 60 + static_cast<double>(files.require(path).size >> 20);
  const Spool glb;
  Process assimp({"assimp", "export", real_path(path), "/dev/fd/3", "-fglb2"}, {-1, -1, -1, glb.descriptor()},
                 "this format needs assimp",
                 "install it, as with `apt install assimp-utils`, or export the model as glTF");
  const std::optional<bool> went_well = assimp.wait(seconds);
  if (!went_well) throw machine_error("assimp did not convert it in {} seconds; export it as glTF", seconds);
  if (*went_well && glb.size() > 0) return glb.read(0, glb.size());
  const std::string said = split(assimp.last_words(), '\n').back();
  throw input_error("assimp cannot convert it ({}); export it again, or as glTF",
                    said.starts_with("ERROR") ? printable(said) : "it gives no reason");
}

bool is_foreign_model(const std::string& path) {
  return foreign_format_of(path) != nullptr;
}

void refuse_foreign_model(const std::string& path) {
  const ForeignFormat* format = foreign_format_of(path);
  if (format == nullptr || stamp_of(path).kind == FileStamp::Kind::Folder) return;
  throw input_error(
      "{}: {} is not supported; {}", path, format->name,
      fmt::format(fmt::runtime(format->advice), path, stem_of(path) + ".glb", stem_of(path) + ".obj"));
}

}  // namespace texrender
