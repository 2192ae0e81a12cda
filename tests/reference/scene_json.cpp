#include "reference/scene_json.hpp"

#include <nlohmann/json.hpp>

namespace texrender::reference {
namespace {

using Json = nlohmann::json;

Json json_of(dvec3 vector) {
  return {vector.x, vector.y, vector.z};
}

/// Adds the unit square around `middle` that faces along across x up.
void add_face(Json& mesh, const Body& body, dvec3 middle, dvec3 across, dvec3 up) {
  const std::size_t first = mesh["positions"].size();
  for (const dvec2 uv : {dvec2(0, 0), dvec2(1, 0), dvec2(1, 1), dvec2(0, 1)}) {
    const dvec3 corner = middle + (uv.x - 0.5) * across + (uv.y - 0.5) * up;
    mesh["positions"].push_back(json_of(body.mesh_center.value_or(dvec3(0)) + corner * body.size));
    mesh["uvs"].push_back({uv.x, uv.y});
  }
  for (const int corner : {0, 1, 2, 0, 2, 3}) mesh["indices"].push_back(first + corner);
}

Json mesh_json(const Body& body) {
  Json mesh = {{"type", "mesh"}};
  const dmat3 axes(1);
  if (body.shape == Shape::Pane) {
    add_face(mesh, body, dvec3(0), axes[0], axes[1]);
    return mesh;
  }
  for (int axis = 0; axis < 3; ++axis) {
    for (const double side : {-1.0, 1.0})
      add_face(mesh, body, side / 2 * axes[axis], side * axes[(axis + 1) % 3], axes[(axis + 2) % 3]);
  }
  return mesh;
}

Json shape_json(const Body& body) {
  if (body.mesh_center) return mesh_json(body);
  if (body.shape == Shape::Sphere) return {{"type", "sphere"}, {"radius", body.size.x / 2}};
  if (body.shape == Shape::Box) return {{"type", "cube"}, {"size", json_of(body.size)}};
  if (body.shape == Shape::Pane) return {{"type", "plane"}, {"size", {body.size.x, body.size.y}}};
  return {{"type", "cylinder"}, {"radius", body.size.x / 2}, {"height", body.size.y}};
}

Json checker_json(const Body& body) {
  const double cells = body.material.cutout_cells;
  // Not 1 and 0, with which blending would pass for cutting.
  Json checker = {{"type", "checker"}, {"colors", {0.8, 0.2}}, {"scale", cells}};
  if (is_round(body.shape)) {
    checker["coords"] = "object";
    checker["scale"] = json_of(cells / body.size);
    checker["offset"] = json_of(dvec3(solid_checker_offset));
  }
  return checker;
}

Json material_json(const Body& body) {
  const Material& material = body.material;
  Json json = {{"type", material.unlit ? "unlit" : "phong"}, {"color", json_of(material.color)}};
  if (material.double_sided) json["double_sided"] = true;
  if (material.opacity < 1) json["opacity"] = material.opacity;
  if (material.cutout_cells > 0) {
    json["opacity"] = checker_json(body);
    json["alpha_cutoff"] = 0.5;
  }
  return json;
}

Json object_json(const Object& object) {
  Json json = {{"position", json_of(object.position)}};
  if (object.rotation != dvec3(0)) json["rotation"] = json_of(object.rotation);
  if (object.scale != dvec3(1)) json["scale"] = json_of(object.scale);
  if (object.body) {
    json["shape"] = shape_json(*object.body);
    json["material"] = material_json(*object.body);
  }
  for (const Object& child : object.children) json["children"].push_back(object_json(child));
  return json;
}

Json lamp_json(const Lamp& lamp) {
  Json json = {{"color", json_of(lamp.color)}, {"intensity", lamp.intensity}, {"shadows", lamp.shadows}};
  if (lamp.type == LampType::Directional) {
    json["type"] = "directional";
    json["from"] = json_of(lamp.from);
    return json;
  }
  json["type"] = lamp.type == LampType::Spot ? "spot" : "point";
  json["position"] = json_of(lamp.position);
  if (lamp.inverse_square) json["falloff"] = "inverse_square";
  if (lamp.type == LampType::Spot) {
    json["target"] = json_of(lamp.target);
    json["angle"] = lamp.angle;
    json["softness"] = lamp.softness;
  }
  return json;
}

Json camera_json(const Camera& camera) {
  Json json = {{"position", json_of(camera.position)}, {"target", json_of(camera.target)}};
  json["up"] = json_of(camera.up);
  switch (camera.projection) {
    case Projection::Perspective: json["fov"] = camera.fov; break;
    case Projection::Orthographic:
      json["projection"] = "orthographic";
      json["height"] = camera.height;
      break;
    case Projection::Equirect: json["projection"] = "equirect"; break;
  }
  return json;
}

}  // namespace

std::string scene_json(const Scene& scene) {
  Json json;
  json["output"] = {{"width", scene.size.x}, {"height", scene.size.y}, {"samples", scene.samples}};
  if (scene.traced_samples > 0)
    json["trace"] = {{"samples", scene.traced_samples}, {"bounces", 0}, {"denoise", "none"}};
  json["camera"] = camera_json(scene.camera);
  json["background"] = json_of(scene.background);
  json["lights"].push_back({{"type", "ambient"}, {"intensity", scene.ambient}});
  for (const Lamp& lamp : scene.lamps) json["lights"].push_back(lamp_json(lamp));
  for (const Object& object : scene.objects) json["objects"].push_back(object_json(object));
  return json.dump();
}

}  // namespace texrender::reference
