#include "render/uniforms.hpp"

#include <algorithm>
#include <cmath>
#include <glm/matrix.hpp>

namespace texrender {
namespace {

/// Multiplying by an odd number never gives two objects one colour, and it sets neighbours far apart.
vec3 mask_color(int object_id) {
  const std::uint32_t bits = static_cast<std::uint32_t>(object_id) * 0x9e3779U;
  return vec3((bits >> 16) & 255, (bits >> 8) & 255, bits & 255) / 255.0F;
}

}  // namespace

void use_shader(Gpu& gpu, Program& program, const Shader& shader, const RenderSpace& space, bool marks_nan) {
  program.use();
  // Making a texture binds it, so all are made before any is bound.
  for (const Binding& binding : shader.bindings) gpu.texture(binding.texels);
  for (int unit = 0; unit < std::ssize(shader.bindings); ++unit) {
    gpu.texture(shader.bindings[unit].texels).bind(unit);
    gpu.sampler(shader.bindings[unit]).bind(unit);
  }
  program.set("numbers", shader.numbers);
  program.set("world_from_render", vec4(space.origin - space.pattern_origin(), space.unit));
  program.set("eye_from_render", glm::transpose(space.camera_axes));
  program.set("fault_test", vec2(NAN, marks_nan ? 1 : 0));
  program.set("two", 2);
  if (shader.lighting && !shader.lighting->table) program.set("light_rows", shader.lighting->rows);
}

void set_viewer(Program& program, const View& view, const RenderSpace& space) {
  program.set("viewer", view.is_orthographic ? vec4(view.axes[2], 0) : vec4(space.from_world(view.position), 1));
}

dmat4 set_placement(Program& program, const Instance& instance, const dmat4& world_from_mesh,
                    const RenderSpace& space) {
  const vec3 mesh_origin = instance.geometry->bounds.local_origin();
  const dmat4 render_from_mesh = space.from_world(from_origin(world_from_mesh, mesh_origin));
  dmat4 object_from_mesh = from_origin(instance.object_from_mesh, mesh_origin);
  object_from_mesh[3] -= dvec4(instance.object_origin, 0);
  const dvec3 box = instance.object_bounds.high - instance.object_bounds.low;
  program.set("mesh_origin", mesh_origin);
  program.set("render_from_mesh", render_from_mesh);
  program.set("object_from_mesh", object_from_mesh);
  program.set("object_normal_from_mesh", normal_matrix(instance.object_from_mesh));
  program.set("render_from_object", dmat3(instance.world_from_object) / space.unit);
  program.set("render_normal_from_object", normal_matrix(instance.world_from_object));
  program.set("object_box", vec4(instance.object_bounds.low - instance.object_origin,
                                 1 / std::max({box.x, box.y, box.z, 1e-30})));
  program.set("sprite_size", instance.sprite_size);
  program.set("mask_color", mask_color(instance.object_id));
  return render_from_mesh;
}

}  // namespace texrender
