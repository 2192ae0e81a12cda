pkg_check_modules(epoxy REQUIRED IMPORTED_TARGET GLOBAL epoxy)
add_layer(gl texrender_texels PkgConfig::epoxy ${CMAKE_DL_LIBS})
target_compile_definitions(texrender_gl PUBLIC EGL_NO_X11)
