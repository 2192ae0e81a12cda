# Makes the program `NAME_fuzzer`. The other arguments are what it links.
function(add_fuzzer name)
  if(TEXRENDER_FUZZ)
    add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
    target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name}_fuzzer OBJECT EXCLUDE_FROM_ALL ${name}_fuzzer.cpp) # only so that clang-tidy has its flags
  endif()
  target_link_libraries(${name}_fuzzer PRIVATE ${ARGN})
endfunction()

add_fuzzer(image texrender_image)
add_fuzzer(model texrender_model)
add_fuzzer(scene texrender_format)
