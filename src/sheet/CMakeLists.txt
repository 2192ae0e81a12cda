find_file(TEXRENDER_FONT DejaVuSans.ttf PATHS /usr/share/fonts PATH_SUFFIXES truetype/dejavu dejavu dejavu-sans-fonts TTF REQUIRED)
add_layer(sheet texrender_image texrender_scene)
# Only HarfBuzz's, FriBidi's and fontconfig's headers are needed here. They are opened for the first label that needs them.
find_path(HARFBUZZ_INCLUDE harfbuzz/hb.h REQUIRED)
target_include_directories(texrender_sheet SYSTEM PRIVATE ${HARFBUZZ_INCLUDE})
# stb's code has names and macros that must not reach other files.
set_source_files_properties(typeface.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON OBJECT_DEPENDS ${TEXRENDER_FONT}
                                                    COMPILE_DEFINITIONS TEXRENDER_FONT="${TEXRENDER_FONT}")
