add_layer(scene texrender_base glm::glm)
