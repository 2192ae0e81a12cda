add_tests(job texrender_job nlohmann_json::nlohmann_json)
target_compile_definitions(job_tests PRIVATE TEXRENDER_ASSETS="${PROJECT_SOURCE_DIR}/assets")
add_dependencies(job_tests texrender)
target_compile_definitions(job_tests PRIVATE TEXRENDER_PROGRAM_FOLDER="$<TARGET_FILE_DIR:texrender>")
