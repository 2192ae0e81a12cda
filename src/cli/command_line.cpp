#include "cli/command_line.hpp"

#include <algorithm>

#include "base/limits.hpp"
#include "base/text.hpp"
#include "base/version.hpp"
#include "cli/commands.hpp"
#include "cli/options.hpp"
#include "cli/refusals.hpp"

namespace texrender {
namespace {

constexpr const char* main_examples = R"(Examples:
  texrender init                                     write a starter scene
  texrender scene.json -o out.png                    render it
  texrender scene.json --size 1920x1080 --set objects.0.material.color=gold
  texrender scene.json --vary objects.0.material.roughness=0,0.5,1
  texrender model.glb --turntable 36 -o spin.webp    an animated thumbnail
  texrender convert sky.hdr -o cross.exr --to cross
  texrender test scenes --golden golden --report report

Exit codes: 0 done; 1 images differ, or a golden is missing; 2 bad usage or bad input;
3 the machine failed (no EGL, disk full, out of memory, time-out).)";

ivec2 size_in(const std::string& text, int longest_side) {
  const auto sides = split(lower_case(text), 'x');
  if (sides.size() > 2 || !parse_number(sides.front()) || !parse_number(sides.back()))
    throw input_error("expected WIDTHxHEIGHT, such as 800x600");
  return {Options::number_in(sides.front(), 1, longest_side), Options::number_in(sides.back(), 1, longest_side)};
}

std::ptrdiff_t choice_in(const std::string& word, const std::vector<std::string>& choices) {
  const auto found = std::ranges::find(choices, word);
  if (found == choices.end()) throw input_error("expected one of {}", join(choices, ", "));
  return found - choices.begin();
}

void declare_printing(Options& options, PrintOptions& print, bool with_stats = true) {
  if (with_stats) options.flag("--stats", print.stats, "Print the time per stage");
  options.flag("--json", print.json, "Print the result as JSON");
  options.flag("-q,--quiet", print.quiet, "Print only what failed");
}

void declare_reading(Options& options, RenderOptions& render) {
  options.list("--set", "PATH=VALUE", render.overrides,
               "Change the scene: a dotted path, and JSON or a bare string; repeatable");
  options.number("--time", "SECONDS", render.time, -1e9, 1e9, "Take one moment of an animation");
  options.text("--root", "DIR", render.root, "Read no file outside this folder");
  options.flag("--strict", render.strict, "A model's missing material or texture is an error");
}

void declare_varying(Options& options, RenderOptions& render) {
  options.flag("--trace", render.trace,
               "Follow the light with a path tracer, with the scene's own settings if it has any");
  options.list("--vary", "PATH=A,B,C", render.variations,
               "Take each value in turn, as the cells of a sheet; repeatable");
  options.flag("--variants", render.variants, "Take each of a glTF model's variants in turn, likewise");
}

void declare_drawing(Options& options, RenderOptions& render) {
  declare_reading(options, render);
  options.text("--device", "INDEX|NAME", render.device, "Draw on this device; see `texrender devices`");
  options.number("--compression", "LEVEL", render.compression, 0, 9,
                 "PNG effort, from 0 (fastest) to 9 (smallest); the default is 1");
  options.number("--quality", "N", render.quality, 1, 100,
                 "Of JPEG, WebP and video, from 1 to 100; without it, WebP is lossless");
}

void declare_rendering(Options& options, RenderOptions& render) {
  declare_drawing(options, render);
  options.each("--size", "WxH", "The picture's size in pixels", [&render](const std::string& size) {
    const ivec2 sides = size_in(size, limits::output_side);
    render.overrides.push_back(fmt::format("output.width={}", sides.x));
    render.overrides.push_back(fmt::format("output.height={}", sides.y));
  });
  options.number("--turntable", "N", render.turntable, 1, limits::frames, "Orbit the scene in N frames");
  options.number("--fps", "N", render.fps, 0.001, 10000.0,
                 "The rate at which an animation or a turntable is sampled and played");
  options.each("--camera", "NAME|INDEX", "Look through a camera of the scene's glTF models",
               [&render](const std::string& name) {
                 if (name.empty()) throw input_error("the value is empty");
                 render.overrides.push_back("camera.name=" + json_string(name));
               });
  declare_varying(options, render);
  options.number("--views", "N", render.views, 1, limits::cells,
                 "Take N stills, evenly around the vertical, as a sheet");
  options.each(
      "--spread", "KIND", "Where the views stand",
      [&render](const std::string& word) {
        render.spread = static_cast<Spread>(choice_in(lower_case(word), spread_names));
      },
      spread_names);
  options.text("--cameras", "FILE", render.cameras, "Take a still for each frame of a NeRF transforms.json");
  options.number("--columns", "N", render.sheet.columns, 1, limits::cells, "Wrap a sheet after N cells");
  options.text("--title", "TEXT", render.sheet.title, "Write a heading over a sheet");
  options.flag("--no-labels", render.sheet.no_labels, "Pack a sheet's cells edge to edge");
}

void declare_splitting(Options& options, RenderOptions& render) {
  options.flag("--split", render.split, "Write a numbered file for each cell, or for each frame of an animation");
}

void declare_choosing(Options& options, NameFilter& names) {
  options.list("--only", "GLOB", names.only, "Take only the names that match, as in 'shapes/*'; repeatable");
  options.list("--skip", "GLOB", names.skip, "Leave out the names that match; repeatable");
}

void declare_finding(Options& options, std::vector<std::string>& kinds) {
  const auto take = [&kinds](const std::string& list) {
    for (const std::string& kind : split(lower_case(list), ',')) {
      if (!std::ranges::contains(input_kinds, kind))
        throw input_error("expected some of {}", join(input_kinds, ","));
      kinds.push_back(kind);
    }
  };
  options.each("--find", "KIND,...", "What to look for in folders, in place of scenes and models", take,
               input_kinds);
}

void declare_sharing(Options& options, Arguments& arguments) {
  declare_choosing(options, arguments.names);
  options.number("-j,--jobs", "N", arguments.jobs, 1, limits::jobs,
                 "Inputs to work on at once; by default one for each core, or two on a GPU");
  options.text("--shard", "I/N", arguments.shard, "Do only part I of N, counted from 1");
}

void declare_timeout(Options& options, std::optional<double>& timeout, const std::string& help) {
  options.each("--timeout", "SECONDS", help, [&timeout](const std::string& given) {
    timeout = Options::number_in(given, 0.0, 1e6);
    if (timeout == 0) throw input_error("expected a number of seconds above 0");
  });
}

void declare_running(Options& options, Arguments& arguments) {
  options.paths("PATH", arguments.paths, "Scenes, models, and folders of them");
  declare_finding(options, arguments.kinds);
  declare_sharing(options, arguments);
  declare_timeout(options, arguments.timeout, "Give up on a scene after this long");
  options.flag("--skip-unchanged", arguments.skip_unchanged,
               "Skip scenes whose files and options are as they were when they last went well");
  declare_rendering(options, arguments.render);
  declare_printing(options, arguments.print);
}

void declare_result_files(Options& options, ResultFiles& files) {
  options.text("--junit", "FILE", files.junit, "Write the results as JUnit XML");
  options.text("--summary", "FILE", files.summary, "Write a short summary in Markdown, for a pull request");
}

void declare_verdict(Options& options, Arguments& arguments) {
  options.flag("--update", arguments.update, "Rewrite the expected pictures that fail or are missing");
  options.text("--report", "DIR", arguments.files.report, "Write a web page of the results");
  declare_result_files(options, arguments.files);
  Tolerance& tolerance = arguments.tolerance;
  options.number("--flip-mean", "LIMIT", tolerance.flip_mean, 0.0, 1.0, "The highest mean FLIP error that passes");
  options.number("--flip-local", "LIMIT", tolerance.flip_local, 0.0, 1.0,
                 "The highest FLIP error of a changed region that passes");
  options.flag("--exact", tolerance.exact, "Fail if any pixel differs");
  options.list("--ignore", "X,Y,W,H", arguments.ignore, "Leave out a rectangle, from the top left; repeatable");
}

const std::vector<std::string> environment_formats{"png", "jpg", "webp", "tga", "bmp", "hdr", "exr", "ktx2", "dds"};

class CommandLine {
public:
  CommandLine() {
    app_.set_version_flag("--version", fmt::format("texrender {}", version()));
    app_.footer(main_examples)->require_subcommand(0, 1);
    usage_.push_back({"", app_.get_description(), main_examples});
    declare_main_job();
    declare_batches();
    declare_convert();
    declare_bake();
    declare_helpers();
  }

  ExitCode run(std::vector<std::string> words, const std::function<void(Arguments&)>& bind) {
    try {
      std::ranges::reverse(words);  // CLI11 takes them from the back.
      app_.parse(words);
    } catch (const CLI::Success& request) {
      if (bind) throw input_error("--help and --version cannot be requests");
      return static_cast<ExitCode>(app_.exit(request));
    } catch (const CLI::ExtrasError&) {
      refuse_misspelt_command(first_word_, usage_);
      refuse_extra(app_.remaining(true).front(), command_name(), usage_);
    } catch (const CLI::ParseError& error) {
      throw input_error("{}; see {}", error.what(), help_command(command_name()));
    }
    if (bind) {
      if (!command_name().empty() && app_.get_subcommands().front()->get_option_no_throw("--json") == nullptr)
        throw input_error("`{}` has no --json, so it cannot be a request", command_name());
      bind(arguments_);
    }
    if (!app_.get_subcommands().empty()) {
      for (const CLI::Option* given : app_.parse_order()) {
        const std::string name = given->get_positional() ? given->results().front() : given->get_name();
        throw input_error("{} stands before the command; put it after `{}`", name,
                          app_.get_subcommands().front()->get_name());
      }
      return runners_.at(app_.get_subcommands().front())(arguments_);
    }
    if (first_word_.empty()) throw input_error("name a scene or a command\n\n{}", app_.help());
    refuse_misspelt_command(first_word_, usage_);
    arguments_.input = first_word_;
    return run_render(arguments_);
  }

private:
  using Runner = std::function<ExitCode(const Arguments&)>;

  Options command(const std::string& name, const std::string& help, const std::string& example, Runner runner) {
    const std::string examples = "Example:\n  texrender " + name + " " + example;
    CLI::App* sub = app_.add_subcommand(name, help)->footer(examples)->group("Commands");
    runners_[sub] = std::move(runner);
    return {*sub, usage_.emplace_back(CommandUsage{name, help, examples})};
  }

  void declare_main_job() {
    Options options(app_, usage_.front());
    options.text("SCENE", "", first_word_,
                 "A scene (.json), a model (.gltf, .glb, .obj, .stl, .ply), a shader (.frag, .glsl), a folder of "
                 "maps, or - for standard input");
    options.text(
        "-o,--output", "FILE", arguments_.output,
        "A ." + join(format_extensions(), ", .") + ", or - for standard output; f_####.png numbers frames");
    declare_rendering(options, arguments_.render);
    declare_splitting(options, arguments_.render);
    options.text("--save-cameras", "FILE", arguments_.render.save_cameras,
                 "Write the pictures' cameras as a NeRF transforms.json");
    options.flag("--watch", arguments_.watch, "Render again whenever the scene or a file that it reads changes");
    declare_printing(options, arguments_.print);
  }

  void declare_batches() {
    Options batch = command("batch", "Render many scenes and models in one run",
                            "scenes -o pictures --skip-unchanged", run_batch);
    batch.text("-o,--output", "DIR", arguments_.output, "The folder for the pictures")->required();
    batch.text("--format", "TYPE", arguments_.format, "The pictures' file type", format_extensions());
    batch.text("--sheet", "FILE", arguments_.sheet, "Also write one labelled sheet of all the pictures");
    declare_splitting(batch, arguments_.render);
    declare_running(batch, arguments_);

    Options test = command("test", "Render scenes and compare them with golden images",
                           "scenes --golden golden --report report", run_test);
    test.text("--golden", "DIR", arguments_.golden, "The folder of the expected pictures")->required();
    declare_verdict(test, arguments_);
    test.flag("--prune", arguments_.prune, "With --update, delete the goldens that no scene has");
    declare_running(test, arguments_);

    Options compare = command("compare", "Compare two pictures, or two folders of them, as an eye would",
                              "expected.png actual.png --diff heat.png", run_compare);
    compare.text("A", "", arguments_.golden, "The expected picture, or a folder of them")->required();
    compare.text("B", "", arguments_.input, "The picture to check, or a folder of them")->required();
    compare.text("--diff", "FILE", arguments_.diff, "Write a heat map of the error");
    declare_verdict(compare, arguments_);
    declare_sharing(compare, arguments_);
    declare_printing(compare, arguments_.print);

    Options report = command("report", "Merge the reports of several shards",
                             "shard-1 shard-2 -o report --junit junit.xml", run_report);
    report.paths("DIR", arguments_.paths, "Folders that --report wrote");
    report.text("-o,--output", "DIR", arguments_.files.report, "The folder for the merged report")->required();
    declare_result_files(report, arguments_.files);
    declare_printing(report, arguments_.print, false);
  }

  void declare_convert() {
    Conversion& conversion = arguments_.conversion;
    Options options =
        command("convert", "Convert an environment map to another layout, or an image to a texture for engines",
                "sky.hdr -o cross.exr --to cross --size 512", run_convert);
    options.paths("IN", arguments_.paths, "Images, and folders of six faces");
    options
        .text("-o,--output", "OUT", conversion.output,
              "An image, a .ktx2 or .dds cubemap, or a folder for faces or for several inputs")
        ->required();
    std::vector<std::string> targets = layout_names();
    targets.emplace_back("texture");
    options.text("--to", "LAYOUT", conversion.to, "The layout to write; a cubemap file needs none", targets);
    options.text("--as", "KIND", conversion.content, "What a texture holds, for its mip levels",
                 {"color", "data", "normal"});
    options.text("--blocks", "TYPE", conversion.blocks, "Compress a texture", {"bc1", "bc3", "bc4", "bc5", "auto"});
    options.text("--from", "LAYOUT", conversion.from, "The input's layout, if its shape does not tell",
                 layout_names());
    options.text("--face-order", "FACES", conversion.face_order,
                 "The order and turns of the faces that are read or, if none are, written, as in "
                 "posz,posx,negz,negx,posy:90,negy:270");
    options.number("--size", "N", conversion.size, 1, limits::output_side,
                   "A face's edge, or else the image's height; by default, as fine as the input");
    options.number("--blur", "R", conversion.blur, 0.0, 1.0, "Blur as a GGX surface of this roughness would");
    options.flag("--prefilter", conversion.prefilter,
                 "Blur a cubemap's mip levels to rising GGX roughness, from 0 to 1");
    options.flag("--irradiance", conversion.irradiance, "Write the cosine-weighted mean around each direction");
    options.number("--fov", "DEGREES", conversion.fov, 1.0, 360.0,
                   "The field of view of the fisheye that is written or, if none is, read");
    options.number("--from-fov", "DEGREES", conversion.from_fov, 1.0, 360.0,
                   "The field of view of the fisheye that is read");
    options.text("--format", "TYPE", conversion.format,
                 "The type of the files in a folder; by default png, or exr for a high-range input",
                 environment_formats);
    declare_drawing(options, arguments_.render);
    declare_printing(options, arguments_.print);
  }

  void declare_bake() {
    BakeOptions& bake = arguments_.bake;
    BakeRequest& request = bake.request;
    Options options = command("bake", "Write a material or a mesh as maps, or a scene as a textured glTF",
                              "scene.json -o maps --object 0 --size 2048", run_bake);
    options.text("SCENE", "", arguments_.input, "A scene or a model")->required();
    options.text("-o,--output", "DIR|FILE.glb", bake.output, "The folder for the maps, or a model that holds them")
        ->required();
    options.each("--size", "WxH", "Of a map; the default is 1024",
                 [&](const std::string& size) { request.size = size_in(size, limits::map_side); });
    options.text("--material", "NAME", bake.material,
                 "Bake this material of the scene over the unit square, or a model's parts that have it");
    options.text("--object", "NAME|INDEX", bake.object, "Bake this object into its uv layout");
    const std::vector<std::string> maps(mesh_map_names.begin(), mesh_map_names.end());
    options.each(
        "--maps", "KIND,...", "What to bake, in place of the material",
        [&request, maps](const std::string& list) {
          for (const std::string& name : split(lower_case(list), ','))
            request.maps.insert(static_cast<MeshMap>(choice_in(name, maps)));
        },
        maps);
    options.number("--reach", "D", request.reach, 1e-12, 1e12,
                   "How far occlusion and thickness look, in world units");
    options.text("--from", "FILE|NAME|INDEX", bake.from,
                 "Take the surface from this model, or this object of the scene");
    options.number("--cage", "D", request.cage, 1e-12, 1e12, "How far to either side that surface is looked for");
    const auto second_of = [&](const char* flag, bool& is_second, const std::vector<std::string>& choices,
                               const char* help) {
      options.each(
          flag, join(choices, "|"), help,
          [&is_second, choices](const std::string& word) { is_second = choice_in(lower_case(word), choices) == 1; },
          choices);
    };
    second_of("--uv", request.in_second_uvs, {"1", "2"}, "The uv set to bake into");
    options.flag("--per-material", request.per_material,
                 "Write a set for each of a model's materials, in folders of their names");
    options.flag("--unwrap", request.unwraps, "Make a new uv layout");
    options.number("--simplify", "N", request.simplify, 1, static_cast<int>(limits::triangles),
                   "Reduce the mesh to at most N triangles, and bake from the original");
    second_of("--pack", bake.packs_orm, {"none", "orm"}, "Put occlusion, roughness and metallic into one map");
    second_of("--normals", bake.has_green_down, {"opengl", "directx"},
              "Whether the normal map has green up or down");
    options.text("--format", "TYPE", bake.format, "Of the maps, such as png, jpg, webp, exr, ktx2 or dds");
    options.text("--blocks", "auto", bake.blocks, "Compress ktx2 or dds maps, each in the blocks that suit it");
    declare_drawing(options, arguments_.render);
    declare_printing(options, arguments_.print);
  }

  void declare_helpers() {
    Options check = command("check", "Validate scenes and the files that they name, without OpenGL",
                            "scenes/*.json", run_check);
    check.paths("SCENE", arguments_.paths, "Scenes, models, and folders of them");
    declare_finding(check, arguments_.kinds);
    declare_choosing(check, arguments_.names);
    declare_reading(check, arguments_.render);
    declare_varying(check, arguments_.render);
    declare_printing(check, arguments_.print, false);

    Options info = command("info", "Tell what models, images, environments and texture sets hold, without OpenGL",
                           "model.glb sky.hdr", run_info);
    info.paths("FILE", arguments_.paths, "Models, images, and folders of faces or of maps");
    info.flag("--json", arguments_.print.json, "Print the facts as JSON");

    Options serve = command("serve", "Answer JSON requests from standard input, a line each, in one process",
                            "--timeout 60 < requests.jsonl", run_serve);
    serve.text("--root", "DIR", arguments_.render.root, "Let no request read a file outside this folder");
    declare_timeout(serve, arguments_.timeout, "Give up on a request after this long");

    command("init", "Write a starter scene", "my-scene.json", run_init)
        .text("FILE", "", arguments_.input, "Where to write it; by default scene.json");
    command("schema", "Print the scene format as JSON Schema", "> texrender.schema.json", run_schema)
        .flag("--markdown", arguments_.markdown, "Print the manual's reference tables instead");
    command("devices", "List the EGL devices, with their drivers and limits", "--json", run_devices)
        .flag("--json", arguments_.print.json, "Print them as JSON");
    command("manual", "Print the manual page, or a shell's completions",
            "bash > ~/.local/share/bash-completion/completions/texrender",
            [this](const Arguments& arguments) { return print_manual(arguments.input); })
        .text("KIND", "", arguments_.input, "What to print", {"man", "bash", "zsh"});
  }

  ExitCode print_manual(const std::string& kind) const {
    if (!kind.empty() && kind != "man" && kind != "bash" && kind != "zsh")
      throw input_error("manual {}: expected man, bash or zsh", kind);
    print_text(kind == "bash"  ? bash_completion(usage_)
               : kind == "zsh" ? zsh_completion(usage_)
                               : manual_page(usage_));
    return ExitCode::Done;
  }

  std::string command_name() const {
    return app_.get_subcommands().empty() ? "" : app_.get_subcommands().front()->get_name();
  }

  CLI::App app_{"Render textures, materials, models and environment maps with no window or GPU.", "texrender"};
  CommandTable usage_;
  std::map<const CLI::App*, Runner> runners_;
  Arguments arguments_;
  std::string first_word_;  ///< The scene of the main job, or a misspelt command.
};

}  // namespace

ExitCode run_command_line(std::vector<std::string> words, const std::function<void(Arguments&)>& bind) {
  return CommandLine().run(std::move(words), bind);
}

}  // namespace texrender
