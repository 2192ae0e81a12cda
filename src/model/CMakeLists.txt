find_package(meshoptimizer REQUIRED)
find_library(DRACO_LIBRARY NAMES libdraco.a draco REQUIRED)
find_library(STB_LIBRARY stb REQUIRED)
find_library(TINYGLTF_LIBRARY tinygltf REQUIRED)

# Draco's archive spares every run the loading of a large library. It also holds stb and an incompatible tinygltf, so
# the real ones must come just before it; as one argument, the three cannot be reordered.
set(gltf_libraries "-Wl,--push-state,--no-as-needed,${TINYGLTF_LIBRARY},${STB_LIBRARY},--pop-state,${DRACO_LIBRARY}")

add_layer(model texrender_base texrender_scene)
target_link_libraries(texrender_model PRIVATE ${gltf_libraries} meshoptimizer::meshoptimizer
                                              nlohmann_json::nlohmann_json)
