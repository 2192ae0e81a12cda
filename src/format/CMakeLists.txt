add_layer(format texrender_scene nlohmann_json::nlohmann_json)
