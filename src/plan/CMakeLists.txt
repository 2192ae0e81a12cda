add_layer(plan texrender_loading)
