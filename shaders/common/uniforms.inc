// The uniforms that any shader may read, each as `u_NAME`. C++ includes this list to make the struct `Uniforms` and the
// shaders' declarations, so the two cannot disagree. The order keeps most vectors within one row of four floats.

// Render space is world space with the camera at its origin and what it looks at about 1 away, so that floats serve
// scenes of any size and place.
UNIFORM(vec4, world_from_render)  // The origin, and the scale.
UNIFORM(vec4, viewer)             // Its place (w = 1) or, in an orthographic view, the direction towards it (w = 0).
UNIFORM(vec4, clip_plane)
UNIFORM(vec4, depth_plane)  // What the depth pass measures from. Zero stands for the viewer.
UNIFORM(vec4, dither)       // The view's place on a fixed grid, this sample's number, and the count of samples.
UNIFORM(vec4, sample_weight)
UNIFORM(mat4, clip_from_render)
UNIFORM(mat4, picture_from_render)  // To pixels from the centre.
UNIFORM(mat4, map_from_render)      // For a shadow map.
UNIFORM(vec2, picture_size)
UNIFORM(vec2, tile_origin)
UNIFORM(vec2, sample_offset)      // How far the picture is moved, if it is drawn once for each sample.
UNIFORM(vec2, to_shading_point)   // From the sample to where it is shaded.
UNIFORM(vec2, alpha_range)        // Translucent surfaces are drawn twice: where they are opaque, then the rest.
UNIFORM(vec2, depth_encoding)     // The depth pass holds x times the depth, plus y.
UNIFORM(vec3, fault_test)         // NaN; 1 if a value that is no number counts as a fault; and 2.
UNIFORM(float, sample_filter_width)
UNIFORM(vec3, coplanar_depth)  // The difference that counts as none: absolute, relative, and per unit of slope.
UNIFORM(float, layer_choice)   // 0: all fragments. 1: those in the layer. 2: those behind it.

// The object. A model's object coordinates are the whole model's, so solid textures run across its parts.
UNIFORM(vec4, object_box)   // Its lowest corner, and 1 over its longest side.
UNIFORM(vec3, mesh_origin)  // The matrices take positions relative to this point, so no large number is left.
UNIFORM(float, sprite_size)
UNIFORM(vec3, mask_color)
UNIFORM(float, is_wall)
UNIFORM(mat4, clip_from_mesh)  // For this tile and this sample.
UNIFORM(mat4, object_from_mesh)
UNIFORM(mat4, render_from_mesh)
UNIFORM(mat3, object_normal_from_mesh)
UNIFORM(mat3, render_from_object)
UNIFORM(mat3, render_normal_from_object)

UNIFORM(mat3, eye_from_render)  // The camera's, also in the views of a probe.
UNIFORM(mat3, pixel_axes)       // One pixel to the right and upwards at a depth of 1, and the way back to the viewer.
UNIFORM(mat3, ray_from_screen)  // From (x, y, 1), with x and y between -1 and 1.
UNIFORM(float, finds_layer)
UNIFORM(vec3, hits)  // For the tracer: the first row of the table, the first line of pixels, and the count.
