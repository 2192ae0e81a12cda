add_layer(base fmt::fmt Threads::Threads ${CMAKE_DL_LIBS})
set_source_files_properties(version.cpp PROPERTIES COMPILE_DEFINITIONS TEXRENDER_VERSION="${PROJECT_VERSION}")
