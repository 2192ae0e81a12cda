#include "render/raster/uniforms.hpp"

#include <algorithm>
#include <cmath>
#include <glm/matrix.hpp>

namespace texrender {

Uniforms view_uniforms(const ProjectiveCamera& view, const RenderSpace& space, bool marks_nan) {
  return {.world_from_render = vec4(space.origin - space.pattern_origin(), space.unit),
          .viewer = view.is_orthographic ? vec4(view.axes[2], 0) : vec4(space.from_world(view.position), 1),
          .fault_test = {NAN, marks_nan ? 1 : 0, 2},
          .eye_from_render = glm::transpose(space.camera_axes)};
}

void set_sample(Uniforms& uniforms, vec2 offset, int count, bool shaded_per_sample) {
  // Patterns are averaged over the part of the pixel that one run of the shader stands for. One sample is exact.
  uniforms.sample_filter_width = count == 1 ? 0 : shaded_per_sample ? 1 / std::sqrt(static_cast<float>(count)) : 1;
  uniforms.sample_offset = offset;
  uniforms.to_shading_point = shaded_per_sample ? vec2(0) : -offset;
}

dmat4 set_placement(Uniforms& uniforms, const Instance& instance, const dmat4& world_from_mesh,
                    const RenderSpace& space) {
  const vec3 mesh_origin = instance.geometry->bounds.local_origin();
  const dmat4 render_from_mesh = space.from_world(from_origin(world_from_mesh, mesh_origin));
  dmat4 object_from_mesh = from_origin(instance.object_from_mesh, mesh_origin);
  object_from_mesh[3] -= dvec4(instance.object_origin, 0);
  const dvec3 box = instance.object_bounds.high - instance.object_bounds.low;
  uniforms.mesh_origin = mesh_origin;
  uniforms.render_from_mesh = render_from_mesh;
  uniforms.object_from_mesh = object_from_mesh;
  uniforms.object_normal_from_mesh = normal_matrix(instance.object_from_mesh);
  uniforms.render_from_object = dmat3(instance.world_from_object) / space.unit;
  uniforms.render_normal_from_object = normal_matrix(instance.world_from_object);
  uniforms.object_box =
      vec4(instance.object_bounds.low - instance.object_origin, 1 / std::max({box.x, box.y, box.z, 1e-30}));
  uniforms.sprite_size = instance.sprite_size;
  uniforms.mask_color = vec3(mask_color(instance.object_id)) / 255.0F;
  return render_from_mesh;
}

}  // namespace texrender
