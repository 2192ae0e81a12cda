add_tests(cli texrender_job PkgConfig::OpenEXR)
add_dependencies(cli_tests texrender)
target_compile_definitions(cli_tests PRIVATE TEXRENDER_PROGRAM_FOLDER="$<TARGET_FILE_DIR:texrender>")
