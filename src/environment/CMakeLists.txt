add_layer(environment texrender_texels)
target_include_directories(texrender_environment PRIVATE ${PROJECT_SOURCE_DIR}/shaders)
