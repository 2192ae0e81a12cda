add_layer(trace texrender_plan)
# Only Embree's headers are needed here. The library is opened when something is first traced.
find_path(EMBREE_INCLUDE NAMES embree4/rtcore.h embree3/rtcore.h REQUIRED)
target_include_directories(texrender_trace PRIVATE ${PROJECT_SOURCE_DIR}/shaders ${EMBREE_INCLUDE})
