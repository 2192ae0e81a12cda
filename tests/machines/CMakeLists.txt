add_library(driver_mock MODULE mock/driver_mock.cpp)
target_link_libraries(driver_mock PRIVATE PkgConfig::epoxy ${CMAKE_DL_LIBS})
target_compile_definitions(driver_mock PRIVATE EGL_NO_X11)

add_tests(machines)
add_dependencies(machines_tests texrender driver_mock)
target_compile_definitions(machines_tests PRIVATE TEXRENDER_PROGRAM_FOLDER="$<TARGET_FILE_DIR:texrender>"
                                                  TEXRENDER_DRIVER_MOCK="$<TARGET_FILE:driver_mock>")
