add_layer(report texrender_compare)
target_link_libraries(texrender_report PRIVATE nlohmann_json::nlohmann_json)
embed_files(texrender_report report_page_file ${CMAKE_CURRENT_SOURCE_DIR}/page *)
