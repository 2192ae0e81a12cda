add_layer(shading texrender_plan)
file(GLOB shaders CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shaders/*)
embed_files(texrender_shading shader_file ${shaders})
