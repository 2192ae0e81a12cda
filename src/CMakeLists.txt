# Makes the library `texrender_NAME` from the current folder. The other arguments are what it links.
function(add_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
  add_library(texrender_${name} STATIC ${sources})
  target_include_directories(texrender_${name} PUBLIC ${PROJECT_SOURCE_DIR}/src)
  target_link_libraries(texrender_${name} PUBLIC ${ARGN})
endfunction()

# Compiles text files of a folder into a target: `std::string_view FUNCTION(std::string_view path)` returns each.
function(embed_files target function folder pattern)
  file(GLOB_RECURSE files CONFIGURE_DEPENDS ${folder}/${pattern})
  set(output ${CMAKE_CURRENT_BINARY_DIR}/${function}.cpp)
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DFUNCTION=${function} -DFOLDER=${folder} "-DFILES=${files}"
            -P ${PROJECT_SOURCE_DIR}/scripts/embed.cmake
    DEPENDS ${files} ${PROJECT_SOURCE_DIR}/scripts/embed.cmake
    VERBATIM)
  target_sources(${target} PRIVATE ${output})
  set_source_files_properties(${output} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
endfunction()

# Lowest first: a layer includes only those before it.
foreach(layer base image glsl scene format geometry model texels environment loading plan trace bake shading gl render compare report
              sheet job batch cli)
  add_subdirectory(${layer})
endforeach()

if(TEXRENDER_SANITIZE)
  # The tests spend most of their time in these layers' loops.
  foreach(layer texels environment trace)
    target_compile_options(texrender_${layer} PRIVATE -O2 -march=native)
    target_compile_definitions(texrender_${layer} PRIVATE GLM_FORCE_INLINE)
  endforeach()
endif()
