add_layer(compare texrender_image)
