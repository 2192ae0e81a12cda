add_layer(report texrender_compare)
target_link_libraries(texrender_report PRIVATE nlohmann_json::nlohmann_json)
file(GLOB page_files CONFIGURE_DEPENDS page/*)
embed_files(texrender_report report_page_file ${page_files})
