add_layer(shading texrender_environment texrender_geometry)
file(GLOB shaders CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/shaders/*)
embed_files(texrender_shading shader_file ${shaders})
