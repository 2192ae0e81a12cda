find_package(meshoptimizer REQUIRED)

add_layer(bake texrender_trace)
target_link_libraries(texrender_bake PRIVATE meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json)
