#include <algorithm>
#include <glm/matrix.hpp>
#include <limits>

#include "base/error.hpp"
#include "base/limits.hpp"
#include "base/path.hpp"
#include "format/format.hpp"
#include "format/json_outline.hpp"
#include "format/vocabulary.hpp"

namespace texrender {
namespace {

int read_bits(const Node& node) {
  const double bits = node.number().value_or(0);
  if (bits != 8 && bits != 16 && bits != 32) node.fail_expecting("8, 16 or 32");
  return static_cast<int>(bits);
}

template <bool is_camera>
dmat4 read_placement(const Node& node) {
  const std::vector<dvec4> rows = List{Vector{4, 4}, 4, 4}.read(node);
  const dmat4 matrix = glm::transpose(dmat4(rows[0], rows[1], rows[2], rows[3]));
  if (const char* fault = fault_of_placement(matrix, is_camera)) node.fail(fault);
  return glm::mat<4, 3, double>(matrix);
}

template <bool is_camera>
constexpr Custom<dmat4> placement{
    read_placement<is_camera>, [] { return Form{List{Vector{4, 4}, 4, 4}.form().schema, "4 rows of 4 numbers"}; }};

void declare_output(Keys& keys, Output& output) {
  keys.add("width", output.width, Integer{1, limits::output_side}, "In pixels.");
  keys.add("height", output.height, Integer{1, limits::output_side}, "In pixels.");
  keys.add("samples", output.samples, Integer{1, 64}, "Samples per pixel. 1 is exactly the pixel's centre.");
  keys.add("tonemap", output.tonemap, Choice<ToneMap>{{"none", "neutral", "aces"}},
           "`neutral` is Khronos PBR Neutral. `aces` is the Hill fit after a gain of 1/0.6.");
  keys.add("exposure", output.exposure, Number{-64, 64}, "In stops, before the tone map.");
  keys.add("pass", output.pass, Choice<Pass>{pass_names()}, "What the picture shows.");
  keys.add("opacity_threshold", output.opacity_threshold, fraction,
           "In every pass but `color` and `albedo`, a surface is solid where its alpha is at least this, and "
           "absent elsewhere.");
  keys.add("depth_scale", output.depth_scale, positive,
           "Writes the `depth` pass to a PNG as one 16-bit channel of depth times this number, with 0 for the "
           "background.");
  keys.add("normal_space", output.normal_space, Choice<NormalSpace>{{"world", "camera"}},
           "Of the `normal` pass. The camera's x points right, its y up, and its z back at the viewer.");
  keys.add(
      "exact_translucency", output.exact_translucency, Flag(),
      "`false` blends whole triangles from far to near. That is quicker, but wrong where a mesh crosses itself.");
  keys.add("white_page", output.white_page, Flag(),
           "Suits a traced picture to a white web page; see [photographs](tracing.md#product-photographs).");
  keys.add(
      "bits", output.bits, Custom<int>{read_bits, [] { return Form{R"({"enum":[8,16,32]})", "8, 16 or 32"}; }},
      "Bits per channel: 8 (the default) or 16 in a PNG, 32 (the default) or 16 in OpenEXR, and 16 (the default) "
      "or 32 in a high-range cubemap file.");
}

struct ProjectionChoice {
  static std::vector<std::string> names() {
    std::vector<std::string> all{"perspective", "orthographic"};
    all.insert(all.end(), layout_names().begin(), layout_names().begin() + static_cast<int>(Layout::Faces));
    return all;
  }
  static Projection read(const Node& node) {
    const std::size_t index = read_choice(node, names());
    return index < 2 ? Projection(static_cast<Lens>(index)) : Projection(static_cast<Layout>(index - 2));
  }
  static Form form() { return choice_form(names()); }
  static std::string show(const Projection& lens) {
    return json_string(names()[static_cast<int>(std::get<Lens>(lens))]);
  }
};

void check_lens(const Keys& keys, const Camera& camera) {
  const bool is_perspective = camera.projection == Projection(Lens::Perspective);
  if (!camera.name.empty()) {
    keys.warn_idle({"position", "target", "up", "world_from_camera", "orbit", "height"},
                   R"(beside "name", since that camera has its own)");
  } else if (camera.pose) {
    keys.warn_idle({"position", "target", "up", "orbit"}, R"(beside "world_from_camera"; keep one of them)");
  } else if (camera.position) {
    keys.warn_idle({"orbit"},
                   R"(beside "position"; leave that out, and the camera frames the objects from the orbit)");
  } else if (std::holds_alternative<Layout>(camera.projection)) {
    keys.warn_idle({"orbit"}, R"(in a layout; turn the camera with "target")");
  }
  if (camera.projection != Projection(Lens::Orthographic))
    keys.warn_idle({"height"}, R"(unless "projection" is "orthographic")");
  if (!camera.name.empty() || ((camera.position || camera.pose) && (is_perspective || camera.height)))
    keys.warn_idle({"margin"}, R"(unless the camera frames the objects; leave out its "position")");
  keys.warn_without({"focus"}, "aperture");
  if (std::holds_alternative<Layout>(camera.projection)) keys.warn_idle({"margin", "aperture"}, "in a layout");
  if (std::holds_alternative<Lens>(camera.projection)) {
    keys.warn_idle({"outside"}, R"(unless "projection" is a layout)");
    if (camera.intrinsics || !camera.name.empty())
      keys.warn_idle({"fov"}, R"(beside "intrinsics" or "name"; keep one of them)");
    if (!is_perspective) keys.warn_idle({"fov"}, R"(in an orthographic view; set "height")");
  }
  if (!camera.intrinsics) return;
  if (!is_perspective) keys.fail("intrinsics", R"(only the projection "perspective" has them)");
  if (std::min(camera.intrinsics->x, camera.intrinsics->y) < 1e-3)
    keys.fail("intrinsics", "fx and fy are focal lengths in pixels, and must be above 0");
}

void declare_camera(Keys& keys, Camera& camera) {
  keys.add("projection", camera.projection, ProjectionChoice(), "A lens, or an environment layout.");
  keys.add("position", camera.position, vector3,
           "Without it, the camera frames the objects. With no objects, or a layout, it stands at the origin and "
           "faces -Z.");
  keys.add("target", camera.target, vector3,
           "What it looks at: the origin or, when framing, the middle of the objects.");
  keys.add("up", camera.up, direction3, "Which way is up in the picture.");
  keys.add("world_from_camera", camera.pose, placement<true>,
           "A matrix in place of `position`, `target` and `up`, as `--json` prints it. The camera looks along its "
           "-Z, with +Y up.");
  keys.add("fov", camera.fov, Number{0.001, 360}, "Vertical, in degrees: by default 45, or 180 for a fisheye.");
  keys.add("intrinsics", camera.intrinsics, Vector{4, 4, {-1e9, 1e9}},
           "fx, fy, cx and cy, in pixels from the picture's top left corner, in place of `fov`.");
  keys.add("name", camera.name, NameOrIndex(), "A camera of the scene's glTF models, in place of this one.");
  keys.add("height", camera.height, positive,
           "Of an orthographic view, in world units. By default the objects fit.");
  keys.add("orbit", camera.orbit, vector2, "The azimuth and elevation from which it frames the objects.");
  keys.add("margin", camera.margin, Number{0, 0.45},
           "Automatic framing centres the objects' outline, and leaves this fraction of the picture empty at the "
           "two nearest edges.");
  keys.add("aperture", camera.aperture, not_negative,
           "The lens's radius in world units, for depth of field. It needs `trace`.");
  keys.add("focus", camera.focus, positive,
           "The distance along the axis that is sharp. By default, that of the target.");
  keys.add("outside", camera.outside, ColorValue(), "For pixels outside a layout's discs or faces.");
  if (std::holds_alternative<Lens>(camera.projection) && camera.fov >= 180) {
    keys.fail("fov", R"(a lens sees less than 180 degrees; for more, use the projection "fisheye")");
  }
  if (camera.position && camera.position == camera.target)
    keys.fail("target", "the camera cannot look at its own position");
  check_lens(keys, camera);
}

void declare_animation(Keys& keys, Animation& animation) {
  keys.add("duration", animation.duration, positive,
           "In seconds. Frames lie at 0, 1/fps and so on, up to but not including this time.");
  animation.names_fps = keys.add("fps", animation.fps, Number{0.001, 10000}, "Frames per second.");
  if (animation.frame_count() > limits::frames) {
    keys.fail("duration", fmt::format("{:.0f} frames are past the limit of {}", animation.frame_count(),
                                      with_commas(limits::frames)));
  }
}

void declare_ground_shadow(Keys& keys, GroundShadow& ground) {
  keys.add("opacity", ground.opacity, fraction, "The shadow's opacity where no light reaches the floor.");
  keys.add("vignette", ground.vignette, Flag(),
           "Fades the shadow out before the picture's edges, so that a page around it shows no box.");
  keys.add("height", ground.height, any_number, "The ground's y. By default, that of the lowest point.");
}

void declare_trace(Keys& keys, Trace& trace) {
  keys.add("samples", trace.samples, Integer{1, limits::traced_samples},
           "The most paths for a pixel. Four times as many halve the noise.");
  keys.add("bounces", trace.bounces, Integer{0, limits::traced_bounces},
           "Scatterings after the first surface. 0 is direct light alone, with all its shadows.");
  keys.add("denoise", trace.denoise, Choice<Denoiser>{{"filter", "oidn", "none"}},
           "How the noise is smoothed: by texrender, by Open Image Denoise, or not at all.");
  keys.add("clamp", trace.clamp, not_negative,
           "Limits the brightness of one sample of bounced light, after the exposure. 0 turns the limit off.");
  keys.add("seed", trace.seed, Integer{0, std::numeric_limits<int>::max()}, "Another seed gives other noise.");
}

constexpr Vector rectangle{.shortest = 4, .longest = 4, .component = {0, limits::output_side}, .is_whole = true};

Rectangle read_rectangle(const Node& node) {
  const ivec4 numbers(rectangle.read(node));
  return {numbers.x, numbers.y, numbers.z, numbers.w};
}

void declare_tolerance(Keys& keys, Tolerance& tolerance) {
  keys.add("flip_mean", tolerance.flip_mean, fraction, "The most that the mean FLIP error may be.");
  keys.add("flip_local", tolerance.flip_local, fraction, "The most that the error of any small region may be.");
  keys.add("exact", tolerance.exact, Flag(), "No pixel may differ at all.");
  keys.add("ignore", tolerance.ignore, List{Custom<Rectangle>{read_rectangle, [] { return rectangle.form(); }}},
           "Rectangles that are not compared: x, y, width and height in pixels from the top left.");
}

void declare_object(Keys& keys, Object& object);

constexpr Record<Output> output_record{"output", "The picture.", declare_output};
constexpr Record<Camera> camera_record{"camera", "The view. Clip planes are found from the scene.", declare_camera};
constexpr Record<Object> object_record{"object", "A shape in its place: scaled, rotated, then moved.",
                                       declare_object};
constexpr Record<Animation> animation_record{"animation", "Makes the scene a series of frames.", declare_animation};
constexpr Record<Tolerance> tolerance_record{"tolerance", "This scene's limits in `texrender test`.",
                                             declare_tolerance};
constexpr Record<GroundShadow> ground_record{
    "ground_shadow", "The objects' shadow on an invisible floor. `true` takes the defaults.",
    declare_ground_shadow};
constexpr Record<Trace> trace_record{"trace", "Follows the light with a path tracer. `true` takes the defaults.",
                                     declare_trace};

Object read_object(const Node& node) {
  if (++node.context().reading.object_count > limits::objects) node.fail(too_many_objects());
  return object_record.read(node);
}

constexpr List objects{Custom<Object>{read_object, [] { return object_record.form(); }}};

void declare_object(Keys& keys, Object& object) {
  keys.add("name", object.name, Text(), "For `bake --object`, and for your own use.");
  keys.add("shape", object.shape, Custom<Shape>{read_shape, [] { return reference_form("shape", "shape"); }},
           "Without one, the object only groups its children.");
  keys.add("material", object.material, material_slot, "By default the parent's, or else a pale glossy `phong`.");
  keys.add("position", object.position, vector3, "Where its origin goes.");
  keys.add("rotation", object.rotation, vector3, "Degrees about the fixed X, then Y, then Z axis.");
  keys.add("scale", object.scale, Vector{3, 3, any_number, Single::Everywhere}, "A negative scale mirrors it.");
  if (keys.add("matrix", object.matrix, placement<false>,
               "In place of `position`, `rotation` and `scale`. The last column is the position."))
    keys.warn_idle({"position", "rotation", "scale"}, R"(beside "matrix"; to have both, put one in a parent)");
  keys.add("camera_visible", object.camera_visible, Flag(),
           "`false` hides it and its children from the camera. They still give light, cast shadows and show in "
           "reflections.");
  keys.add("children", object.children, objects, "Objects in this one's coordinates.");
}

/// The record, `true` for its defaults, or `false`.
template <class Value, const Record<Value>& record>
constexpr Custom<std::optional<Value>> switched{[](const Node& node) -> std::optional<Value> {
                                                  if (node.members() != nullptr) return record.read(node);
                                                  return Flag::read(node) ? std::optional(Value()) : std::nullopt;
                                                },
                                                [] { return record.form(); }};

int read_version(const Node& node) {
  if (node.number() > 1) node.fail("this texrender reads version 1 of the scene format; a newer one is needed");
  return Integer{1, 1}.read(node);
}

/// A table of named things. It was opened before any key was read, so reading it finds the unused entries' faults.
template <auto table, const auto& entry>
constexpr Custom<bool> name_table{[](const Node& node) {
                                    (node.context().*table).read_all();
                                    return true;
                                  },
                                  [] { return table_form(entry.form()); }};

/// How its entries read depends on their use, so the unused ones are read last.
constexpr Custom<bool> texture_table{[](const Node& /*node*/) { return true; },
                                     [] { return table_form(texture_slot.form()); }};

/// Variations are applied and removed before a scene is read, so any that remain are in a nested scene.
constexpr Custom<bool> variation_table{[](const Node& node) -> bool { return node.members() != nullptr; },
                                       [] { return table_form(list_form({"{}", "values"}, 1, any_length)); }};

void declare_scene(Keys& keys, Scene& scene) {
  std::string remark;
  int version = 1;
  std::optional<bool> table;
  keys.add("$schema", remark, Text(), "For editors.");
  keys.add("version", version, Custom<int>{read_version, [] { return Form{R"({"const":1})", "1"}; }},
           "Of the scene format.");
  keys.add("description", remark, Text(), "For your own use.");
  keys.add("output", scene.output, output_record, "The picture's size, samples, tone map and pass.");
  keys.add("color_management", scene.color_management, Flag(), "`false` turns all sRGB decoding and encoding off.");
  keys.add("camera", scene.camera, camera_record, "By default it frames the objects from +Z.");
  keys.add("environment", scene.environment, environment_slot, "What surrounds the scene.");
  keys.add("background", scene.background, texture_slot,
           "`\"environment\"`, `\"transparent\"` or any texture, stretched over the picture. By default the "
           "environment, or else black.");
  keys.add("lights", scene.lights, List{light_family()},
           "By default the environment lights the scene or, if there is none, a built-in studio does. `[]` turns "
           "all lighting off.");
  keys.add("textures", table, texture_table, "Textures, used by name.");
  keys.add("materials", table, name_table<&SceneContext::materials, material_slot>, "Materials, used by name.");
  keys.add("environments", table, name_table<&SceneContext::environments, environment_slot>,
           "Environments, used by name.");
  keys.add("objects", scene.objects, objects, "What is drawn.");
  keys.add("ground_shadow", scene.ground_shadow, switched<GroundShadow, ground_record>,
           "A soft shadow under the objects, over any background.");
  scene.names_trace = keys.add("trace", scene.trace, switched<Trace, trace_record>,
                               "Traced light: shadows of the sky, bounced light, and true reflections and glass.");
  keys.add("animation", scene.animation, animation_record, "Duration and frame rate.");
  keys.add("variations", table, variation_table,
           "Maps a path, as in `--set`, to a list of values. Each combination of values is one cell of a sheet.");
  keys.warn_idle({"variations"}, "in a nested scene");
  keys.add("tolerance", scene.tolerance, tolerance_record, "Limits for comparing with a golden image.");
  refuse_probe(keys, "background", scene.background);
  if (const char* need = object_needed_by(scene.environment))
    keys.fail("environment", need + std::string("; make it a material's \"environment\""));
}

constexpr Record<Scene> scene_record{"scene", "A texrender scene. Every key is optional.", declare_scene};

Scene read_scene_object(const Json& json, const Document& document, Reading& reading, const Node* parent) {
  SceneContext context{document, reading};
  const Node root(json, context, parent);
  if (json.member("asset") != nullptr)
    root.fail("this looks like glTF; name the file .gltf to render it as a model");
  if (const JsonMember* table = json.member("textures")) {
    context.textures.open(root.child(*table));
    context.quantities.open(root.child(*table));
  }
  if (const JsonMember* table = json.member("materials")) context.materials.open(root.child(*table));
  if (const JsonMember* table = json.member("environments")) context.environments.open(root.child(*table));
  Scene scene = scene_record.read(root);
  context.textures.read_all(&context.quantities);
  scene.materials = context.materials.values();
  scene.time = reading.time;
  reading.has_noise = reading.has_noise || is_traced(scene.output.pass, scene.trace.has_value());
  return scene;
}

ScenePtr read_scene_file(const Node& node) {
  Reading& reading = node.context().reading;
  const std::string path = Path::read(node);
  const std::string real = real_path(path);
  if (std::ranges::contains(reading.open_files, real)) {
    node.fail("a cycle of scene files: " + path + " shows its own picture");
  }
  // A link to a scene is another scene, since paths in it start from the link's folder.
  ScenePtr& scene =
      reading.read_files[{real_path(folder_of(path)) + "/" + file_name_of(path), reading.scene_depth}];
  if (scene) return scene;
  reading.open_files.push_back(real);
  scene = within(node.place(), [&] {
    const Document document = load_document(path, reading.files);
    return std::make_shared<const Scene>(read_scene_object(document.root, document, reading, nullptr));
  });
  reading.open_files.pop_back();
  return scene;
}

}  // namespace

const std::vector<std::string>& pass_names() {
  static const std::vector<std::string> names{"color", "albedo",    "normal", "uv",           "depth",
                                              "mask",  "occlusion", "mip",    "texel_density"};
  return names;
}

ScenePtr read_nested_scene(const Node& node) {
  Reading& reading = node.context().reading;
  if (++reading.scene_depth > limits::scene_nesting) {
    node.fail(fmt::format("scenes are nested deeper than the limit of {}", limits::scene_nesting));
  }
  ScenePtr scene =
      node.text() != nullptr
          ? read_scene_file(node)
          : std::make_shared<const Scene>(read_scene_object(node.json(), node.context().document, reading, &node));
  --reading.scene_depth;
  if (scene->output.depth_scale)
    reading.warnings.add(node.place() + R"(: "depth_scale" has no effect in a nested scene)");
  return scene;
}

Scene read_scene(const Document& document, FileReader& files, std::optional<double> time) {
  Reading reading{.files = files, .time = time, .open_files = {real_path(document.name)}};
  Scene scene = read_scene_object(document.root, document, reading, nullptr);
  scene.has_keys = reading.has_keys;
  scene.has_noise = reading.has_noise;
  scene.warnings = reading.warnings.all();
  return scene;
}

Document load_document(const std::string& path, FileReader& files) {
  return parse_document(as_text(files.read(path, limits::scene_bytes)), path, folder_of(path));
}

void describe_scene(Catalogue& catalogue) {
  scene_record.describe(catalogue);
  output_record.describe(catalogue);
  camera_record.describe(catalogue);
  object_record.describe(catalogue);
  light_family().describe(catalogue, choice_form(light_family().type_names()).schema);
  ground_record.describe(catalogue, Flag::form().schema);
  trace_record.describe(catalogue, Flag::form().schema);
  animation_record.describe(catalogue);
  tolerance_record.describe(catalogue);
}

}  // namespace texrender
