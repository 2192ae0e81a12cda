add_layer(image texrender_base)

# Archives are preferred, since every shared library adds to the time that the program takes to start.
foreach(library IN ITEMS gif isal)
  find_library(TEXRENDER_${library}_LIBRARY NAMES lib${library}.a ${library} REQUIRED)
  target_link_libraries(texrender_image PRIVATE ${TEXRENDER_${library}_LIBRARY})
endforeach()

# libtiff loads libjpeg, libwebp and libzstd anyway.
pkg_check_modules(Codecs REQUIRED IMPORTED_TARGET GLOBAL libtiff-4>=4.5 libjpeg libwebp libwebpdemux libzstd lcms2)
pkg_check_modules(OpenEXR REQUIRED IMPORTED_TARGET GLOBAL OpenEXR>=3.1.3)
find_package(ZLIB REQUIRED)
target_link_libraries(texrender_image PRIVATE PkgConfig::Codecs PkgConfig::OpenEXR ZLIB::ZLIB)
# stb's code has names and macros that must not reach other files.
set_source_files_properties(codec/stb.cpp gpu/block_encoder.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
