# Debian's CMake files for glslang need its programs too, and its archives differ from one version to the next.
find_library(GLSLANG_LIBRARY glslang REQUIRED)
set(glslang ${GLSLANG_LIBRARY})
foreach(part MachineIndependent GenericCodeGen OGLCompiler OSDependent glslang-default-resource-limits)
  find_library(GLSLANG_${part} ${part})
  if(GLSLANG_${part})
    list(APPEND glslang ${GLSLANG_${part}})
  endif()
endforeach()

add_layer(glsl texrender_base ${glslang} ${glslang})
# glslang has no RTTI, which that check needs.
target_compile_options(texrender_glsl PRIVATE -fno-sanitize=vptr)
