add_layer(job texrender_render)
