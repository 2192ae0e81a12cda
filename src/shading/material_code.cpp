#include "shading/material_code.hpp"

#include "shading/pbr_code.hpp"

namespace texrender {
namespace {

class MaterialWriter {
public:
  MaterialWriter(SurfaceCode& shared, const Surface& surface) : shared_(shared), surface_(surface) {}

  void read_normal() {
    if (!shared_.has_relief()) return;
    code_.define(Macro::HAS_RELIEF);
    Glsl normal = "here.object_normal.p";
    if (material_.displacement && !shared_.is_flat())
      normal =
          code_.let("vec3", "displaced_normal({}, {}, here)", normal, shared_.heights_of(*material_.displacement));
    normal = shared_.with_relief(normal);
    // Environment look-ups in the other slots see the relief.
    shared_.set(MEMBER(normal), fmt::format("here.normal = visible_normal({}, here)", normal));
  }

  void read_color() {
    const Glsl base = code_.let("vec4", "base_color(here)");
    if (!shared_.keeps_constant(MEMBER(color), material_.color)) shared_.set(MEMBER(color), base + ".rgb");
    if (code_.shader().coverage != Coverage::Opaque) shared_.set(MEMBER(alpha), base + ".a * opacity(here)");
    if (shared_.is_for_hits() && code_.shader().text.macros.contains(Macro::CUT_OUT))
      shared_.set(MEMBER(alpha), "step(alpha_cutoff(), surface_alpha(probing(here)))");
  }

  void operator()(const UnlitSurface& /*unlit*/) { read_emissive(); }
  void operator()(const MirrorSurface& mirror) { shared_.set_scalar(MEMBER(roughness), mirror.roughness); }
  void operator()(const GroundSurface& ground) {
    shared_.set(MEMBER(occlusion), "1.0 - " + shared_.textures.scalar(ground.hidden_sky));
  }

  void operator()(const PhongSurface& phong) {
    read_emissive();
    shared_.set_color(MEMBER(specular_color), phong.specular);
    shared_.set_number(MEMBER(shininess), phong.shininess);
    if (is_reflective(material_)) shared_.set_scalar(MEMBER(reflectivity), phong.reflectivity);
  }

  void operator()(const PbrSurface& pbr) {
    read_emissive();
    shared_.set_color(MEMBER(specular_color), pbr.specular_color);
    shared_.set_scalar(MEMBER(specular_weight), pbr.specular);
    shared_.set_scalar(MEMBER(metallic), pbr.metallic);
    shared_.set_scalar(MEMBER(roughness), pbr.roughness);
    if (pbr.traces_occlusion || !shared_.is_for_hits() || shared_.is_for_maps())
      shared_.set_scalar(MEMBER(occlusion), pbr.occlusion);
    shared_.set_number(MEMBER(dielectric_reflectance), reflectance_of(pbr));
    read_layers(shared_, surface_, pbr);
    if (!shared_.is_for_maps()) return;
    shared_.set_scalar(MEMBER(thickness), pbr.thickness);
    if (const std::optional<Relief>& relief = main_relief(material_))
      shared_.set(MEMBER(height), shared_.textures.scalar(relief->height, {.role = Role::Displacement}));
  }

private:
  void read_emissive() { shared_.set_color(MEMBER(emissive), material_.emissive, material_.emissive_intensity); }

  SurfaceCode& shared_;
  const Surface& surface_;
  const Material& material_ = surface_.material;
  CodeWriter& code_ = shared_.code;
};

}  // namespace

void write_material_inputs(SurfaceCode& shared, const Surface& surface, const WantedSlots& wanted) {
  shared.code.include("materials/inputs.glsl");
  shared.code.function("MaterialInputs material_inputs(Point here)", [&] {
    shared.code.statement("MaterialInputs material = plain_material(here.normal)");
    MaterialWriter writer(shared, surface);
    if (wanted.normal) writer.read_normal();
    if (wanted.color) writer.read_color();
    if (wanted.all) std::visit(writer, surface.material.surface);
    if (shared.is_for_hits() && shared.layout.has_parallax)
      shared.set(MEMBER(lamp_visibility), "relief_visibility(hit_towards_lamp)");
    return "material";
  });
}

}  // namespace texrender
