add_layer(shading texrender_plan texrender_glsl)
target_include_directories(texrender_shading PUBLIC ${PROJECT_SOURCE_DIR}/shaders)
embed_files(texrender_shading shader_file ${PROJECT_SOURCE_DIR}/shaders *)
