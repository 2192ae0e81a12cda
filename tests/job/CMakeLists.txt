add_tests(job texrender_job nlohmann_json::nlohmann_json)
add_dependencies(job_tests texrender)
target_compile_definitions(job_tests PRIVATE TEXRENDER_PROGRAM_FOLDER="$<TARGET_FILE_DIR:texrender>")
