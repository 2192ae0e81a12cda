add_layer(image texrender_base)

# Archives are preferred: every shared library adds to the time that the program takes to start.
foreach(library IN ITEMS jpeg webpdemux webp gif isal)
  find_library(TEXRENDER_${library}_LIBRARY NAMES lib${library}.a ${library} REQUIRED)
  target_link_libraries(texrender_image PRIVATE ${TEXRENDER_${library}_LIBRARY})
endforeach()

pkg_check_modules(OpenEXR REQUIRED IMPORTED_TARGET GLOBAL OpenEXR>=3.1.3)
find_package(ZLIB REQUIRED)
target_link_libraries(texrender_image PRIVATE PkgConfig::OpenEXR ZLIB::ZLIB)
