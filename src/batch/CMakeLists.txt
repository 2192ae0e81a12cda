add_layer(batch texrender_report texrender_model $<TARGET_NAME_IF_EXISTS:texrender_job>)
