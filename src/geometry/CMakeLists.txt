add_layer(geometry texrender_scene)
