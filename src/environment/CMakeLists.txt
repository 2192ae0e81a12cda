add_layer(environment texrender_texels)
target_include_directories(texrender_environment PRIVATE ${PROJECT_SOURCE_DIR}/shaders)
if(TEXRENDER_SANITIZE)
  # With every check, the blur's inner loop would take most of the tests' time. ASan and the other checks stay.
  target_compile_options(texrender_environment PRIVATE -O2 -fno-sanitize=null,alignment,pointer-overflow,object-size)
endif()
