add_layer(job texrender_render texrender_sheet)
