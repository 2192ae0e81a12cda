"""The commands that a release and the present program both run."""

import itertools
import json
import os
import shlex
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from . import see_through, stages
from .dice import Dice
from .history import Release
from .running import Case
from .surfaces import PROJECTIONS

# Each example scene takes the next two of these. A name that ends in an extension picks the output's format.
VARIATIONS = {
    **{name: f"--size 160x100 --set output.pass={name}" for name in ("albedo", "normal", "uv", "depth", "mask")},
    **{f"samples-{count}": f"--size 120x75 --set output.samples={count}" for count in (1, 2, 9)},
    "transparent": "--size 161x99 --set background=transparent",
    "equirect": "--size 160x80 --set camera.projection=equirect",
    "cross": "--size 160x120 --set camera.projection=cross",
    "orthographic": "--size 160x100 --set camera.projection=orthographic",
    "tiles": "--size 2100x140",
    "aces": "--size 160x100 --set output.tonemap=aces --set output.exposure=0.7 --set output.bits=16",
    "unmanaged": "--size 160x100 --set color_management=false",
    "views": "--size 64 --views 3",
    "turntable": "--size 64 --turntable 3",
    "ground": "--size 160x100 --set ground_shadow=true",
    "floats.exr": "--size 160x100",
}

# Paths start from the release's sources. The last word is the output.
COMMANDS = {
    **{f"bake/{name}": f"bake scenes/sheets/material-balls.json --set variations=null "
                       f"--material {name} --size 96 maps"
       for name in ("brick", "walnut", "marble", "copper", "cobbles")},
    "bake/mug": """bake assets/mug.obj --size 128 --set
        'objects.0.material={"type": "pbr", "color": "wood", "bump": "cells", "opacity": "dots"}' maps""",
    "bake/torus": "bake scenes/tori.json --object 3 --size 600 --set output.samples=1 maps",
    **{f"convert/{name}": f"convert assets/courtyard.jpg --to {name} --size 48 out.png" for name in PROJECTIONS},
    "convert/faces": "convert assets/courtyard.hdr --to faces --size 48 faces",
    "convert/face-order": "convert assets/courtyard.jpg --to strip --size 32 "
                          "--face-order posz,posx,negz,negx,posy:90,negy:270 out.png",
    "convert/own-size": "convert assets/labelled --to equirect out.png",
    "convert/from-sphere": "convert assets/labelled-sphere.png --from sphere --to fisheye --fov 220 "
                           "--size 96 out.png",
    "convert/blur": "convert assets/courtyard.hdr --to octahedral --size 64 --blur 0.4 out.exr",
    "convert/irradiance": "convert assets/courtyard.hdr --to equirect --size 32 --irradiance out.hdr",
    "convert/set": "convert assets/courtyard.hdr --to equirect --size 64 --set environment.rotation=70 "
                   "--set output.tonemap=aces out.png",
    "convert/several": "convert assets/courtyard.hdr assets/labelled --format ktx2 --size 32 cubemaps",
    "convert/ktx2-tiles": "convert assets/courtyard.hdr --size 600 out.ktx2",
    "convert/ktx2-prefilter": "convert assets/courtyard.hdr --size 64 --prefilter out.ktx2",
    "convert/ktx2-irradiance": "convert assets/courtyard.hdr --size 16 --irradiance --set output.bits=32 out.ktx2",
    "convert/dds": "convert assets/labelled --size 50 out.dds",
    "convert/dds-prefilter": "convert assets/courtyard.hdr --size 32 --prefilter out.dds",
    "batch/layouts": "batch scenes/layouts --jobs 1 pictures",
    "files/shader": "assets/sea.frag --time 2 --size 160x90 out.png",
    "files/model": "assets/knot.obj out.png",
    **{f"files/{name}": f"scenes/opacity.json --size 96 --set background=transparent out.{name}"
       for name in ("jpg", "webp", "gif", "tga", "bmp", "hdr")},
    "refusals/key": "scenes/tori.json --set output.widht=9 out.png",
    "refusals/file": "scenes/tori.json --set background=missing.png out.png",
    "refusals/glsl": """scenes/tori.json --set
        'background={"type": "glsl", "code": "vec4 texture_color("}' out.png""",
    "refusals/curved-mirror": """scenes/tori.json --set
        'objects.0.material={"type": "mirror", "environment": "planar"}' out.png""",
    "refusals/layout": "convert assets/labelled-sphere.png --to cross out.png",
}


def examples(sources: Path) -> Iterator[Case]:
    variations = itertools.cycle(VARIATIONS.items())
    for path in sorted((sources / "scenes").rglob("*.json")):
        name = str(path.relative_to(sources / "scenes").with_suffix(""))
        yield Case(f"scenes/{name}", [path])
        for variation, options in itertools.islice(variations, 2):
            yield Case(f"variations/{name}/{variation}", [path, "--time", "0.37", *options.split()],
                       "out" + (Path(variation).suffix or ".png"))
    for name, command in COMMANDS.items():
        *words, output = shlex.split(command)
        folders = ("scenes/", "assets/")
        yield Case(name, [sources / word if word.startswith(folders) else word for word in words], output)


def public_files(data: Path, sources: Path) -> Iterator[Case]:
    for path in sorted(data.rglob("*")):
        place = path.relative_to(data)
        suffix = path.suffix.lower()
        if suffix in (".gltf", ".glb", ".obj", ".stl", ".ply"):
            yield Case(f"models/{place}", [path, "--size", "128"])
            if suffix == ".gltf" and b'"animations"' in path.read_bytes():
                yield Case(f"models/{place}-posed", [path, "--size", "128", "--time", "0.6"])
        elif place.parent.name == "texture-sets" and path.is_dir():
            yield Case(f"maps/{path.name}", [path, "--size", "128"])
        elif place.parts[0] in ("panoramas", "cubemaps") and (
                suffix in (".hdr", ".exr", ".ktx2", ".dds") or any(path.glob("posx.*"))
                or (suffix == ".jpg" and place.parts[0] == "panoramas")):
            yield Case(f"environments/{place}-cross", ["convert", path, "--to", "cross", "--size", "48"])
            yield Case(f"environments/{place}-light",
                       [sources / "scenes/pbr.json", "--size", "160x64", "--set", f"environment={path}"])


def write_whole(path: Path, text: str) -> Path:
    """Another run may be reading the file."""
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as file:
        file.write(text)
    os.replace(file.name, path)
    return path


def reference_scenes(release: Release, count: int) -> list[str]:
    """The still lifes, landscapes and rooms that the release's own tests generate, if it has those tests."""
    tests, program = release.sources() / "tests", release.cache / "print_scenes"
    if not (tests / "reference/generator.cpp").exists():
        return []
    if not program.exists():
        parts = ("changes", "generator", "props", "scene_json", "shapes", "surroundings")
        subprocess.run(["c++", "-std=c++20", "-I", tests, Path(__file__).with_name("print_scenes.cpp"),
                        *(tests / f"reference/{part}.cpp" for part in parts), "-o", program], check=True)
    return subprocess.check_output([program, str(count)], text=True).splitlines()


def generated(release: Release, seeds: int) -> Iterator[Case]:
    folder = release.cache / "generated"
    for name, text in see_through.FILES.items():
        write_whole(folder / name, text)
    scenes = {f"reference-{seed:03}": text for seed, text in enumerate(reference_scenes(release, 2 * seeds))}
    for kinds, count in ((stages.KINDS, seeds), (see_through.KINDS, 2 * seeds)):
        for compose, seed in itertools.product(kinds, range(count)):
            name = f"{compose.__name__}-{seed:03}"
            scenes[name] = json.dumps(compose(Dice(name)))
    for name, text in scenes.items():
        words: list[str | Path] = [write_whole(folder / f"{name}.json", text), "--time", "0.37"]
        yield Case(f"generated/{name}", words, scene=text)
