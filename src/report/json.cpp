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

Json json_of(const ShotRecord& shot) {
  Json values = Json::object();
  for (const auto& [path, value] : shot.values) values[printable(path)] = json_value(value);
  const CameraRecord& record = shot.camera;
  Json camera{{"projection", record.projection}};
  for (int i = 0; i < 16; ++i)
    camera["world_from_camera"][i / 4].push_back(record.world_from_camera[i % 4][i / 4] + 0.0);
  for (int i = 0; i < 4; ++i)
    camera[intrinsic_names[i]] = record.intrinsics ? Json((*record.intrinsics)[i]) : Json();
  camera["depth_range"] = {record.depth_range.x, record.depth_range.y};
  return {{"path", text(shot.path)},
          {"values", values},
          {"time", shot.time ? Json(*shot.time) : Json()},
          {"turn", shot.turn},
          {"area", json_of(shot.area)},
          {"camera", record.projection.empty() ? Json() : camera}};
}

ShotRecord read_shot(const Json& json) {
  const Json& camera = json.at("camera");
  ShotRecord shot{.path = json.at("path"),
                  .turn = json.at("turn"),
                  .area = read_area(json.at("area")),
                  .camera = {camera.at("projection")}};
  for (const auto& value : json.at("values").items()) shot.values.emplace_back(value.key(), value.value().dump());
  if (!json.at("time").is_null()) shot.time = json["time"];
  for (int i = 0; i < 16; ++i)
    shot.camera.world_from_camera[i % 4][i / 4] = camera.at("world_from_camera").at(i / 4).at(i % 4);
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
                  .failure = json.at("reason")};
  if (json.at("flip_mean").is_null()) return verdict;
  Difference& difference = verdict.difference.emplace();
  difference.flip_mean = json.at("flip_mean");
  difference.flip_local = json.at("flip_local");
  difference.flip_max = json.at("flip_max");
  difference.max_channel_error = json.at("max_channel_error");
  difference.differing_pixels = json.at("differing_pixels");
  if (const Json& change = json.at("change"); !change.is_null()) difference.change = change;
  if (const Json& region = json.at("worst_region"); !region.is_null()) difference.worst_region = read_area(region);
  return verdict;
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
  for (const Json& shot : json.value("outputs", Json::array())) result.outputs.push_back(read_shot(shot));
  // The paths follow from the name, so a file from elsewhere cannot point outside its folder.
  for (const char* role : picture_roles) {
    if (json.contains("pictures") && json["pictures"].contains(role)) result.pictures.emplace_back(role);
  }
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
