#pragma once

#include "format/context.hpp"
#include "format/keys.hpp"
#include "scene/environment.hpp"
#include "scene/shape.hpp"

// What the files that declare the scene format's keys use of each other.
namespace texrender {

constexpr Custom<TexturePtr> texture_slot{read_texture, [] { return reference_form("texture", "texture"); }};
constexpr Custom<MaterialPtr> material_slot{read_material, [] { return reference_form("material", "material"); }};
constexpr Custom<EnvironmentPtr> environment_slot{read_environment,
                                                  [] { return reference_form("environment", "environment"); }};

/// A slot for a length, an angle or the like. Numbers in its textures may lie outside 0 to 1.
struct Quantity {
  Number range;  ///< Of a plain number.

  TexturePtr read(const Node& node) const;
  static Form form() { return texture_slot.form(); }
};

const Family<Light>& light_family();
const Family<Environment>& environment_family();
Shape read_shape(const Node& node);

void declare_image(Keys& keys, Texture& texture);
void declare_pixels(Keys& keys, Texture& texture);
void declare_scene_picture(Keys& keys, Texture& texture);
void declare_buffer(Keys& keys, Texture& texture);
void declare_glsl(Keys& keys, Texture& texture);
void describe_buffers(Catalogue& catalogue);
/// If the node is a `glsl` texture whose `path` is an export of Shadertoy: the export's keys, overridden by the
/// node's own.
std::optional<Json> with_shadertoy_export(const Node& node);
/// `coords`, `scale`, `rotation` and `offset`.
void declare_placement(Keys& keys, Mapping& mapping, std::string_view coords_help, std::string_view scale_help);
void declare_maps(Keys& keys, Material& material, PbrSurface& pbr);

/// Why the environment needs an object, or null if it does not.
const char* object_needed_by(const EnvironmentPtr& environment);
/// For a texture under `key` that lies on no object, which a probe or a planar mirror would need.
void refuse_probe(const Keys& keys, std::string_view key, const TexturePtr& texture);

void describe_scene(Catalogue& catalogue);
void describe_shapes(Catalogue& catalogue);
void describe_materials(Catalogue& catalogue);
void describe_maps(Catalogue& catalogue);
void describe_textures(Catalogue& catalogue);
void describe_environments(Catalogue& catalogue);

/// The value itself or, if it is animated, that of its first key, whose shape the others share.
const Json& sample_of(const Json& value);

/// Whether the value of `bump`, `displacement` or `normal` is only its texture.
bool is_bare_texture(const Json& value);

/// JSON Schema for an object whose every member has the form.
Form table_form(const Form& entry);

/// Every name that a bare word in a texture's or an environment's place could have meant.
std::vector<std::string> known_words(std::vector<std::string> table_names,
                                     const std::vector<std::string>& type_names);

}  // namespace texrender
