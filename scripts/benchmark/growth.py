"""How time and memory grow with the work."""

import math
import sys
from collections.abc import Callable
from pathlib import Path

from . import inputs
from .measuring import Command, measure, print_table

# Takes an empty folder and how many times the usual size is wanted. Gives a description and texrender's arguments.
Work = Callable[[Path, int], tuple[str, list[object]]]


def rendering(folder: Path, scene: inputs.Scene) -> list[object]:
    return [inputs.write_scene(folder / "scene.json", scene), "-o", folder / "out.png"]


def pixels(folder: Path, factor: int) -> tuple[str, list[object]]:
    size = round(1024 * math.sqrt(factor))
    return f"{size}x{size}", rendering(folder, inputs.marble_scene(size))


def triangles(folder: Path, factor: int) -> tuple[str, list[object]]:
    around = round(math.sqrt(100_000 * factor))
    model = inputs.write_model(folder / "model.gltf", around, around // 2)
    return f"{2 * around * (around // 2):,}", [model, "-o", folder / "out.png"]


def objects(folder: Path, factor: int) -> tuple[str, list[object]]:
    count = 100 * factor
    side = math.ceil(math.sqrt(count))
    spheres = [{"shape": "sphere", "scale": 1.2 / side, "material": inputs.marble_material(1 + i / count),
                "position": [3 * (i % side) / side - 1.5, 3 * (i // side) / side - 1.5, 0]} for i in range(count)]
    return f"{count:,}", rendering(folder, inputs.marble_scene() | {"objects": spheres})


def lights(folder: Path, factor: int) -> tuple[str, list[object]]:
    count = 4 * factor
    lamps = [{"type": "point", "position": [2 * math.cos(i), 2 * math.sin(i), 2], "intensity": 1 / count}
             for i in range(count)]
    return f"{count}", rendering(folder, inputs.marble_scene() | {"lights": lamps})


def texture(folder: Path, factor: int) -> tuple[str, list[object]]:
    size = round(2048 * math.sqrt(factor))
    material = {"color": str(inputs.write_photograph(folder / "texture.jpg", size, size))}
    return f"{size}x{size}", rendering(folder, inputs.marble_scene() | inputs.torus_scene(1024, 1024, material))


def scenes(folder: Path, factor: int) -> tuple[str, list[object]]:
    inputs.write_marble_batch(folder / "scenes", 100 * factor, 256)
    return f"{100 * factor:,}", ["batch", folder / "scenes", "-o", folder / "out"]


def layers(folder: Path, factor: int) -> tuple[str, list[object]]:
    return f"{6 * factor}", rendering(folder, inputs.translucent_planes(6 * factor))


def crossing_layers(folder: Path, factor: int) -> tuple[str, list[object]]:
    return f"{3 * factor}", rendering(folder, inputs.translucent_planes(3 * factor, tilt=40))


def traced_torus(folder: Path, size: int = 256, samples: int = 16, around: int = 316) -> list[object]:
    model = inputs.write_model(folder / "model.gltf", around, around // 2)
    return [model, "--size", size, "--set", f"trace.samples={samples}", "--set", "trace.denoise=none",
            "-o", folder / "out.png"]


def traced_samples(folder: Path, factor: int) -> tuple[str, list[object]]:
    return f"{16 * factor}", traced_torus(folder, samples=16 * factor)


def traced_pixels(folder: Path, factor: int) -> tuple[str, list[object]]:
    size = round(256 * math.sqrt(factor))
    return f"{size}x{size}", traced_torus(folder, size=size)


def traced_triangles(folder: Path, factor: int) -> tuple[str, list[object]]:
    around = round(math.sqrt(100_000 * factor))
    return f"{2 * around * (around // 2):,}", traced_torus(folder, around=around)


TRACED = [traced_samples.__name__, traced_pixels.__name__, traced_triangles.__name__]
LAYERS = [layers.__name__, crossing_layers.__name__]
GROWING: dict[str, Work] = {
    work.__name__: work for work in (pixels, triangles, objects, lights, texture, scenes, layers, crossing_layers,
                                     traced_samples, traced_pixels, traced_triangles)}
EXTREMES: dict[str, tuple[Work, int]] = {"huge-picture": (pixels, 256), "huge-model": (triangles, 50)}
ROWS = [*GROWING, *EXTREMES]


def prepare(texrender: Path, work: Work, factor: int, scratch: Path) -> tuple[str, Command]:
    folder = scratch / f"{work.__name__}-{factor}"
    folder.mkdir()
    description, arguments = work(folder, factor)
    return description, Command([texrender, *arguments], has_workers=work is scenes)


def report(names: list[str], texrender: Path, runs: int, scratch: Path) -> None:
    growing, extremes = [], []
    for name in names:
        print(f"bench: {name}", file=sys.stderr)
        if name in EXTREMES:
            work, factor = EXTREMES[name]
            description, command = prepare(texrender, work, factor, scratch)
            used = command.run(scratch)
            extremes.append([f"{description} {work.__name__}", f"{used.seconds:.1f} s", f"{used.megabytes:.0f} MB"])
            continue
        descriptions, commands = zip(*(prepare(texrender, GROWING[name], factor, scratch) for factor in (1, 10)))
        usual, large = measure(commands, runs, scratch)
        growing.append([f"{name}: " + " to ".join(descriptions),
                        f"{usual.warm_seconds:.2f} s", f"{large.warm_seconds:.2f} s",
                        f"{large.warm_seconds / usual.warm_seconds:.1f}x",
                        f"{usual.megabytes:.0f} MB", f"{large.megabytes:.0f} MB",
                        f"{large.megabytes / usual.megabytes:.1f}x"])
    print_table("Ten times the work, with Mesa's shader cache warm:",
                ["work", "usual time", "tenfold", "growth", "usual memory", "tenfold", "growth"], growing)
    print_table("The largest jobs, run once:", ["work", "time", "peak memory"], extremes)
