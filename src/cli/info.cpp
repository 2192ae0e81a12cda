// The commands that tell what files hold, and which devices there are.
#include <unistd.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/path.hpp"
#include "base/text.hpp"
#include "cli/commands.hpp"
#include "format/texture_set.hpp"
#include "gl/context.hpp"
#include "loading/environment_files.hpp"

namespace texrender {
namespace {

using Facts = nlohmann::ordered_json;

void print_json(const Facts& facts) {
  print_text(facts.dump(2, ' ', true, Facts::error_handler_t::replace) + "\n");
}

Facts point_facts(const dvec3& point) {
  return {point.x + 0.0, point.y + 0.0, point.z + 0.0};
}

Facts model_facts(const std::string& path, Assets& assets) {
  const auto model = assets.model({.path = path});
  const Pose pose = model->pose(std::nullopt, "");
  std::size_t triangles = 0;
  Bounds bounds;
  for (const ModelPart& part : pose.parts) {
    if (part.mesh->primitive == Primitive::Triangles) triangles += part.mesh->indices.size() / 3;
    for (const std::uint32_t index : part.mesh->indices)
      bounds.add(dvec3(part.model_from_mesh * dvec4(part.mesh->positions[index], 1)));
  }
  Facts animations = Facts::array();
  for (const ModelAnimation& animation : model->animations())
    animations.push_back({{"name", animation.name}, {"duration", animation.duration}});
  Facts cameras = Facts::array();
  for (const ModelCamera& camera : pose.cameras) cameras.push_back(camera.label());
  Facts lights = Facts::array();
  for (const Light& light : pose.lights) lights.push_back(light.name);
  return {{"kind", "model"},
          {"triangles", triangles},
          {"bounds",
           bounds.empty() ? Facts() : Facts{{"min", point_facts(bounds.low)}, {"max", point_facts(bounds.high)}}},
          {"materials", model->material_names},
          {"nodes", model->node_names},
          {"lights", lights},
          {"animations", animations},
          {"cameras", cameras},
          {"variants", model->variants},
          {"unsupported", model->unsupported}};
}

Facts pixel_facts(const char* kind, const Image& image, std::optional<Layout> layout) {
  return {{"kind", kind},
          {"width", image.width},
          {"height", image.height},
          {"channels", image.channels},
          {"bits", image.tags.stored_bits > 0 ? image.tags.stored_bits : 8 * size_of(image.type)},
          {"layout", layout ? Facts(name_of(*layout)) : Facts()}};
}

Facts image_facts(const std::string& path, Assets& assets) {
  const ImagePtr image = assets.image({.path = path});
  if (!image->tags.warning.empty()) assets.warnings().add(path + ": " + image->tags.warning);
  if (image->tags.holds < ImageTags::Holds::Cube)
    return pixel_facts("image", *image, suggested_layout(image, true));
  Facts facts = pixel_facts("environment", *image, Layout::Faces);
  facts["height"] = image->width;
  return facts;
}

Facts maps_facts(const TextureSet& set, Warnings& warnings) {
  Facts slots = Facts::object();
  Facts notes = Facts::object();
  for (const auto& [kind, candidates] : set.candidates) {
    const MapFile& file = *set.map(kind);
    slots[name_of(kind)] = file.name;
    if (file.channel) notes[name_of(kind)] = fmt::format("channel {}", "rgba"[static_cast<int>(*file.channel)]);
    if (file.is_inverted)
      notes[name_of(kind)] = (kind == MapKind::Normal   ? "green down"
                              : kind == MapKind::Height ? "depth"
                                                        : "gloss") +
                             (file.channel ? " in " + notes[name_of(kind)].get<std::string>() : "");
  }
  for (const std::string& warning : set.warnings) warnings.add(warning);
  warnings.add(set.lack_of_color());
  return {{"kind", "maps"}, {"maps", slots}, {"read_as", notes}, {"passed_over", set.passed_over}};
}

Facts folder_facts(const std::string& path, FileReader& files, Assets& assets) {
  const TextureSet set = find_texture_set(path, files);
  if (!set.candidates.empty()) return maps_facts(set, assets.warnings());
  FaceFiles faces;
  try {
    faces = find_faces(path, files);
  } catch (const Error& error) {
    throw input_error("{}; and {}", error.what(), no_maps_here);
  }
  Facts facts = pixel_facts("environment", *assets.image(faces.files.front()), Layout::Faces);
  for (const ImageFile& face : faces.files) facts["faces"].push_back(file_name_of(face.path));
  return facts;
}

Facts facts_about(const std::string& path, const std::string& root, Warnings& warnings) {
  Cache cache;
  FileReader files(root);
  Assets assets(cache, files, warnings, false);
  if (files.require(path).kind == FileStamp::Kind::Folder) return folder_facts(path, files, assets);
  refuse_foreign_model(path);
  if (extension_of(path) == ".json")
    throw input_error("{}: `info` is for models, images and folders; `texrender check` reads a scene", path);
  return is_model_path(path) ? model_facts(path, assets) : image_facts(path, assets);
}

std::string in_words(const Facts& value) {
  if (value.is_string()) return value.get<std::string>().empty() ? "(no name)" : value.get<std::string>();
  if (value.is_number_integer()) return with_commas(value);
  if (value.is_number()) return fmt::format("{:.6g}", value.get<double>());
  if (value.contains("duration"))
    return fmt::format("{} ({} s)", in_words(value["name"]), in_words(value["duration"]));
  if (value.contains("min")) return fmt::format("({}) to ({})", in_words(value["min"]), in_words(value["max"]));
  std::vector<std::string> parts;
  for (const auto& item : value.items())
    parts.push_back((value.is_object() ? item.key() + ": " : "") + in_words(item.value()));
  return parts.empty() ? "none" : join(parts, value.is_object() ? "\n" + std::string(15, ' ') : ", ");
}

std::string as_lines(const Facts& facts) {
  std::string text = in_words(facts["input"]) + ": " + in_words(facts["kind"]);
  for (const auto& fact : facts.items()) {
    if (fact.key() == "input" || fact.key() == "kind" || fact.key() == "warnings") continue;
    text += fmt::format("\n  {:<13}{}", fact.key(), in_words(fact.value()));
  }
  return text;
}

}  // namespace

ExitCode run_info(const Arguments& arguments) {
  ExitCode worst = ExitCode::Done;
  Facts all = Facts::array();
  for (const std::string& path : arguments.paths) {
    Facts facts{{"input", path}, {"kind", nullptr}};
    Warnings warnings;
    try {
      facts.update(facts_about(path, arguments.render.root, warnings));
      if (!arguments.print.json) print_line(STDOUT_FILENO, as_lines(facts));
    } catch (const Error& error) {
      print_problem(error.what());
      facts["error"] = error.what();
      worst = std::max(worst, error.code());
    }
    for (const std::string& warning : warnings.all()) print_problem("warning: " + warning);
    facts["warnings"] = warnings.all();
    all.push_back(std::move(facts));
  }
  if (arguments.print.json) print_json({{"files", all}});
  return worst;
}

ExitCode run_devices(const Arguments& arguments) {
  configure_driver("");
  const std::vector<DeviceInfo> devices = list_devices();
  Facts records = Facts::array();
  std::string text;
  for (const DeviceInfo& device : devices) {
    records.push_back({{"index", device.index}, {"name", device.name}, {"usable", device.failure.empty()}});
    if (!device.failure.empty()) {
      records.back()["error"] = device.failure;
      text += fmt::format("{}: {}: {}\n", device.index, device.name, device.failure);
      continue;
    }
    records.back().update({{"vendor", device.vendor},
                           {"version", device.version},
                           {"software", device.is_software},
                           {"max_texture_size", device.max_texture_size},
                           {"texture_units", device.texture_units},
                           {"max_samples", device.max_samples}});
    text += fmt::format(
        "{}: {}{}\n   driver  {}, OpenGL {}\n   limits  textures of {} a side, {} texture units, {}x "
        "multisampling\n",
        device.index, device.name, device.is_software ? " [software]" : "", device.vendor, device.version,
        device.max_texture_size, device.texture_units, device.max_samples);
  }
  arguments.print.json ? print_json({{"devices", records}}) : print_text(printable(text));
  // With none that works, opening one explains what to install.
  if (std::none_of(devices.begin(), devices.end(), [](const DeviceInfo& device) { return device.failure.empty(); }))
    const Context first("");
  return ExitCode::Done;
}

}  // namespace texrender
