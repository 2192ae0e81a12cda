#include <cmath>
#include <nlohmann/json.hpp>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "report/formats.hpp"
#include "report/pictures.hpp"

namespace texrender {
namespace {

using Json = nlohmann::ordered_json;

constexpr int format_version = 1;

Json text(const std::string& bytes) {
  for (std::string_view rest = bytes; !rest.empty(); rest.remove_prefix(utf8_length(rest))) {
    if (utf8_length(rest) == 0) return printable(bytes);
  }
  return bytes;
}

Json texts(const std::vector<std::string>& list) {
  Json json = Json::array();
  for (const std::string& item : list) json.push_back(text(item));
  return json;
}

double rounded(double number) {
  return std::round(number * 1e6) / 1e6;
}

std::string dump(const Json& json) {
  return json.dump(2, ' ', true) + "\n";
}

Json json_of(const Rectangle& area) {
  return {{"x", area.x}, {"y", area.y}, {"width", area.width}, {"height", area.height}};
}

Rectangle read_area(const Json& json) {
  return {json.at("x"), json.at("y"), json.at("width"), json.at("height")};
}

Json json_of(const ObjectRecord& object);

template <class Item>
Json list_of(const std::vector<Item>& items) {
  Json list = Json::array();
  for (const Item& item : items) list.push_back(json_of(item));
  return list;
}

template <class Item>
std::vector<Item> read_list(const Json& json, const char* key, Item (*read)(const Json&)) {
  std::vector<Item> items;
  for (const Json& item : json.value(key, Json::array())) items.push_back(read(item));
  return items;
}

void write_size(Json& json, const PictureSize& size) {
  json["width"] = size.width;
  json["height"] = size.height;
  json["frames"] = size.frames;
}

void write_stages(Json& json, const std::vector<Stopwatch::Stage>& stages) {
  json = Json::object();
  for (const auto& stage : stages) json[stage.name] = rounded(stage.seconds);
}

void write_verdict(Json& json, const Verdict& verdict) {
  json["match"] = verdict.match();
  json["reason"] = verdict.failure;
  const Difference difference = verdict.difference.value_or(Difference{});
  const auto measure = [&](const char* key, const Json& value) { json[key] = verdict.difference ? value : Json(); };
  measure("flip_mean", rounded(difference.flip_mean));
  measure("flip_local", rounded(difference.flip_local));
  measure("flip_max", rounded(difference.flip_max));
  measure("max_channel_error", rounded(difference.max_channel_error));
  measure("differing_pixels", difference.differing_pixels);
  json["change"] = difference.change.empty() ? Json() : Json(difference.change);
  json["worst_region"] = difference.worst_region.width > 0 ? json_of(difference.worst_region) : Json();
  json["failed_regions"] = list_of(difference.failed_regions);
  json["ignored"] = list_of(verdict.ignored);
  json["limit"] = verdict.limit;
  json["frame"] = verdict.frame;
  write_size(json["expected"], verdict.expected_size);
  write_size(json["actual"], verdict.actual_size);
}

constexpr std::array intrinsic_names{"fx", "fy", "cx", "cy"};

/// Text that is not UTF-8 cannot be parsed.
Json json_value(const std::string& source) {
  const Json parsed = Json::parse(source, nullptr, false);
  return parsed.is_discarded() ? text(source) : parsed;
}

Json json_of(const dmat4& matrix) {
  Json rows;
  for (int i = 0; i < 16; ++i) rows[i / 4].push_back(matrix[i % 4][i / 4] + 0.0);
  return rows;
}

dmat4 read_matrix(const Json& rows) {
  dmat4 matrix(1);
  for (int i = 0; i < 16; ++i) matrix[i % 4][i / 4] = rows.at(i / 4).at(i % 4);
  return matrix;
}

Json json_of(const ObjectRecord& object) {
  return {{"name", text(object.name)},
          {"mask_color", {object.mask_color.r, object.mask_color.g, object.mask_color.b}},
          {"world_from_object", json_of(object.world_from_object)},
          {"box", object.box ? json_of(*object.box) : Json()}};
}

ObjectRecord read_object_record(const Json& json) {
  const std::array<int, 3> color = json.at("mask_color");
  return {json.at("name"),
          {color[0], color[1], color[2]},
          read_matrix(json.at("world_from_object")),
          json.at("box").is_null() ? std::nullopt : std::optional(read_area(json["box"]))};
}

Json json_of(const ShotRecord& shot) {
  Json values = Json::object();
  for (const auto& [path, value] : shot.values) values[printable(path)] = json_value(value);
  const CameraRecord& record = shot.camera;
  Json camera{{"projection", record.projection}, {"world_from_camera", json_of(record.world_from_camera)}};
  for (int i = 0; i < 4; ++i)
    camera[intrinsic_names[i]] = record.intrinsics ? Json((*record.intrinsics)[i]) : Json();
  camera["depth_range"] = {record.depth_range.x, record.depth_range.y};
  Json json{{"path", text(shot.path)},
            {"values", values},
            {"time", shot.time ? Json(*shot.time) : Json()},
            {"turn", shot.turn},
            {"area", json_of(shot.area)},
            {"camera", record.projection.empty() ? Json() : camera}};
  if (shot.objects) json["objects"] = list_of(*shot.objects);
  return json;
}

ShotRecord read_shot(const Json& json) {
  const Json& camera = json.at("camera");
  ShotRecord shot{.path = json.at("path"),
                  .turn = json.at("turn"),
                  .area = read_area(json.at("area")),
                  .camera = {camera.at("projection"), read_matrix(camera.at("world_from_camera"))}};
  if (json.contains("objects")) shot.objects = read_list(json, "objects", read_object_record);
  for (const auto& value : json.at("values").items()) shot.values.emplace_back(value.key(), value.value().dump());
  if (!json.at("time").is_null()) shot.time = json["time"];
  if (!camera.at("fx").is_null()) {
    dvec4& intrinsics = shot.camera.intrinsics.emplace();
    for (int i = 0; i < 4; ++i) intrinsics[i] = camera.at(intrinsic_names[i]);
  }
  for (int i = 0; i < 2; ++i) shot.camera.depth_range[i] = camera.at("depth_range").at(i);
  return shot;
}

Json json_of(const Result& result) {
  Json json;
  json["name"] = text(result.name);
  json["input"] = text(result.input);
  json["output"] = text(result.output);
  json["status"] = std::string(name_of(result.status));
  json["exit_code"] = static_cast<int>(result.code);
  json["message"] = text(result.message);
  json["warnings"] = texts(result.warnings);
  json["seconds"] = rounded(result.seconds);
  write_stages(json["stages"], result.stages);
  json["device"] = text(result.device);
  if (!result.golden_device.empty()) json["golden_device"] = text(result.golden_device);
  if (result.verdict) write_verdict(json["comparison"], *result.verdict);
  if (!result.accept_command.empty()) json["accept_command"] = text(result.accept_command);
  for (const std::string& role : result.pictures) json["pictures"][role] = picture_path(result.name, role);
  for (const FailedFrame& failed : result.failed_frames) {
    Json frame{{"frame", failed.frame}, {"reason", failed.reason}, {"failed_regions", list_of(failed.regions)}};
    for (const std::string& role : failed.pictures)
      frame["pictures"][role] = picture_path(result.name, role, failed.frame);
    json["failed_frames"].push_back(std::move(frame));
  }
  Json& outputs = json["outputs"] = Json::array();
  for (const ShotRecord& shot : result.outputs) outputs.push_back(json_of(shot));
  return json;
}

PictureSize read_size(const Json& json) {
  return {json.at("width"), json.at("height"), json.at("frames")};
}

Verdict read_verdict(const Json& json) {
  Verdict verdict{.expected_size = read_size(json.at("expected")),
                  .actual_size = read_size(json.at("actual")),
                  .frame = json.at("frame"),
                  .failure = json.at("reason"),
                  .ignored = read_list(json, "ignored", read_area),
                  .limit = json.value("limit", 0.5)};  // A report without one has heat maps on an even scale.
  if (json.at("flip_mean").is_null()) return verdict;
  Difference& difference = verdict.difference.emplace();
  difference.flip_mean = json.at("flip_mean");
  difference.flip_local = json.at("flip_local");
  difference.flip_max = json.at("flip_max");
  difference.max_channel_error = json.at("max_channel_error");
  difference.differing_pixels = json.at("differing_pixels");
  difference.failed_regions = read_list(json, "failed_regions", read_area);
  if (const Json& change = json.at("change"); !change.is_null()) difference.change = change;
  if (const Json& region = json.at("worst_region"); !region.is_null()) difference.worst_region = read_area(region);
  return verdict;
}

/// The paths follow from the name, so a file from elsewhere cannot point outside its folder.
std::vector<std::string> read_roles(const Json& json) {
  std::vector<std::string> roles;
  for (const char* role : picture_roles) {
    if (json.contains("pictures") && json["pictures"].contains(role)) roles.emplace_back(role);
  }
  return roles;
}

FailedFrame read_failed_frame(const Json& json) {
  return {json.at("frame"), json.at("reason"), read_list(json, "failed_regions", read_area), read_roles(json)};
}

Result read_result(const Json& json) {
  const auto status = status_named(json.at("status").get<std::string>());
  const int code = json.at("exit_code");
  if (!status || code < 0 || code > static_cast<int>(ExitCode::MachineFailed)) {
    throw input_error("a scene has an unknown status or exit code");
  }
  Result result{.name = json.at("name"),
                .input = json.at("input"),
                .output = json.at("output"),
                .status = *status,
                .code = static_cast<ExitCode>(code),
                .message = json.at("message"),
                .warnings = json.at("warnings"),
                .seconds = json.at("seconds"),
                .device = json.at("device"),
                .golden_device = json.value("golden_device", ""),
                .accept_command = json.value("accept_command", "")};
  for (const auto& stage : json.at("stages").items()) result.stages.push_back({stage.key(), stage.value()});
  if (json.contains("comparison")) result.verdict = read_verdict(json["comparison"]);
  result.outputs = read_list(json, "outputs", read_shot);
  result.pictures = read_roles(json);
  result.failed_frames = read_list(json, "failed_frames", read_failed_frame);
  return result;
}

RunResults read_run(const Json& json) {
  if (json.at("format") != format_version) throw input_error("another version of texrender wrote it");
  RunResults run{.unused_goldens = json.at("unused_goldens"),
                 .seconds = json.at("seconds"),
                 .is_of_pictures = json.value("inputs", "") == "pictures"};
  if (json.contains("shard")) {
    const Shard shard{json["shard"].at("index"), json["shard"].at("count")};
    if (shard.index < 1 || shard.index > shard.count) throw input_error("there is no such shard");
    run.shard = shard;
  }
  run.passed_over = json.value("passed_over", std::vector<std::string>());
  for (const Json& scene : json.at("scenes")) run.results.push_back(read_result(scene));
  return run;
}

template <class Value>
Value parse(std::string_view source, Value (*read)(const Json&)) {
  // Copying deeply nested values would overflow the stack.
  const auto limit_depth = [](int depth, Json::parse_event_t, const Json&) {
    if (depth > 10 + limits::json_nesting)
      throw input_error("not the results of a texrender run: it is nested too deeply");
    return true;
  };
  try {
    return read(Json::parse(source, limit_depth));
  } catch (const Json::exception& error) {
    const std::string_view cause = error.what();
    throw input_error("not the results of a texrender run: {}", cause.substr(cause.find(' ') + 1, 200));
  }
}

}  // namespace

std::string to_json(const Verdict& verdict, const std::vector<Stopwatch::Stage>& stages) {
  Json json;
  write_verdict(json, verdict);
  if (!stages.empty()) write_stages(json["stages"], stages);
  return dump(json);
}

std::string to_json(const Result& result) {
  return dump(json_of(result));
}

std::string to_json(const RunResults& run) {
  Json json;
  json["format"] = format_version;
  json["texrender"] = std::string(version());
  json["exit_code"] = static_cast<int>(run.exit_code());
  if (run.is_of_pictures) json["inputs"] = "pictures";
  json["summary"] = run.summary();
  json["seconds"] = rounded(run.seconds);
  if (run.shard) {
    json["shard"]["index"] = run.shard->index;
    json["shard"]["count"] = run.shard->count;
  }
  json["unused_goldens"] = texts(run.unused_goldens);
  if (!run.pruned_goldens.empty()) json["pruned_goldens"] = texts(run.pruned_goldens);
  json["passed_over"] = texts(run.passed_over);
  Json& scenes = json["scenes"] = Json::array();
  for (const Result& result : run.results) scenes.push_back(json_of(result));
  return dump(json);
}

Result result_from_json(std::string_view text) {
  return parse(text, read_result);
}

RunResults run_from_json(std::string_view text) {
  return parse(text, read_run);
}

}  // namespace texrender
