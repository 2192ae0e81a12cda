find_package(CLI11 REQUIRED)
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(texrender ${sources})
target_link_libraries(texrender PRIVATE texrender_batch texrender_job CLI11::CLI11)
set_target_properties(texrender PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# It runs once, and is slow to optimise. Not -O0: the whole program would take its copies of std::string's functions.
set_source_files_properties(command_line.cpp PROPERTIES COMPILE_OPTIONS -O1)
embed_files(texrender example_file ${PROJECT_SOURCE_DIR}/scenes starter.json)
