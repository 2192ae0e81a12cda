add_tests(batch texrender_batch)
add_dependencies(batch_tests texrender)
target_compile_definitions(batch_tests PRIVATE TEXRENDER_PROGRAM_FOLDER="$<TARGET_FILE_DIR:texrender>")
