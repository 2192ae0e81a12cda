cmake_minimum_required(VERSION 4.4)
project(texrender VERSION 1.2.0 DESCRIPTION "Headless renderer for textures, materials and environment maps"
        LANGUAGES C CXX)

if((CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 16)
   OR (CMAKE_CXX_COMPILER_ID STREQUAL "Clang" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 22))
  message(FATAL_ERROR "texrender needs GCC 16 or Clang 22, and ${CMAKE_CXX_COMPILER} is ${CMAKE_CXX_COMPILER_VERSION}. "
                      "docs/installing.md says how to get them.")
endif()

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
option(BUILD_TESTING "Build the tests" ON)
option(CMAKE_UNITY_BUILD "Compile each folder as one unit: a first build is far quicker, a rebuild slower" ON)
option(TEXRENDER_STATIC_RUNTIME "Link libstdc++ in, so that the program runs where the system has an older one" ON)
option(TEXRENDER_WERROR "Treat warnings as errors" OFF)
option(TEXRENDER_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(TEXRENDER_FUZZ "Build the fuzzers, with the sanitizers (needs Clang)" OFF)

set(CMAKE_C_STANDARD 23)
set(CMAKE_CXX_STANDARD 23)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF) # there are none, and scanning would turn the unity build off
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# No fused multiply-add: a picture must not depend on which vector instructions the machine has.
add_compile_options(-Wall -Wextra -Wshadow -Wno-missing-field-initializers -ffp-contract=off -fno-math-errno
                    -fno-trapping-math -fopenmp-simd)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_UNITY_BUILD)
  add_compile_options(-Wno-subobject-linkage) # it takes the source files of a unit for headers
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_SYSTEM_PROCESSOR STREQUAL "x86_64")
  # GCC would compute a vec2 in four lanes, two of them holding stale bits. Those are often denormal numbers, on
  # which Intel's processors stall.
  add_compile_options(-mno-partial-vector-fp-math)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  # Left to itself, Clang would take the C++ library of Debian's older GCC.
  execute_process(COMMAND g++ -print-libgcc-file-name OUTPUT_VARIABLE libgcc OUTPUT_STRIP_TRAILING_WHITESPACE)
  if(libgcc)
    cmake_path(GET libgcc PARENT_PATH gcc_folder)
    string(APPEND CMAKE_CXX_FLAGS " --gcc-install-dir=${gcc_folder}")
  endif()
endif()
if(TEXRENDER_WERROR)
  add_compile_options(-Werror)
endif()
if(TEXRENDER_FUZZ)
  if(NOT CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
    message(FATAL_ERROR "TEXRENDER_FUZZ needs Clang: use scripts/fuzz")
  endif()
  add_compile_options(-fsanitize=fuzzer-no-link -Wno-pass-failed)
endif()
if(TEXRENDER_SANITIZE OR TEXRENDER_FUZZ)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_compile_definitions(TEXRENDER_SANITIZE)
  add_link_options(-fsanitize=address,undefined)
elseif(TEXRENDER_STATIC_RUNTIME)
  # Our copy stays hidden, so that OpenEXR and the driver go on using the system's.
  add_link_options(-static-libstdc++ LINKER:--exclude-libs,libstdc++.a)
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
find_package(fmt REQUIRED)
find_package(glm REQUIRED)
find_package(nlohmann_json REQUIRED)

add_subdirectory(src)
include(scripts/install.cmake)
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
