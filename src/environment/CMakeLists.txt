add_layer(environment texrender_texels)
target_include_directories(texrender_environment PRIVATE ${PROJECT_SOURCE_DIR}/shaders)
if(TEXRENDER_SANITIZE)
  # Most tests blur an environment.
  target_compile_options(texrender_environment PRIVATE -O2)
endif()
