find_package(meshoptimizer REQUIRED)
# Draco's archive spares every run the loading of a large library.
find_library(DRACO_LIBRARY NAMES libdraco.a draco REQUIRED)

add_layer(model texrender_base texrender_geometry)
target_link_libraries(texrender_model PRIVATE ${DRACO_LIBRARY} meshoptimizer::meshoptimizer nlohmann_json::nlohmann_json)
