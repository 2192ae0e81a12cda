# Not find_package: Embree's CMake files also ask for those of TBB, which nothing here needs.
find_library(EMBREE_LIBRARY NAMES embree4 embree3 REQUIRED)

add_tests(reference texrender_job nlohmann_json::nlohmann_json ${EMBREE_LIBRARY})
target_compile_options(reference_tests PRIVATE -O2) # each scene takes about half a million rays
