"""Traces a room and several public models with texrender and with Cycles, and writes each pair side by side."""

import argparse
from pathlib import Path

from PIL import Image

from releases.history import ROOT, build

from . import inputs, traced
from .measuring import Command, print_table

# Where the camera stands, and what it looks at.
MODELS = {
    "gltf/Duck/glTF/Duck.gltf": ([0, 0.86, 2.7], [0, 0.86, 0]),
    "gltf/Suzanne/glTF/Suzanne.gltf": ([0.8, 0.4, 3.2], [0.0, 0.0, 0.0]),
    "gltf/MetalRoughSpheresNoTextures/glTF/MetalRoughSpheresNoTextures.gltf":
        ([0.006, 0.004, 0.011], [0.003, 0.003, 0]),
    "fidelity/models/SheenChair/glTF/SheenChair.gltf": ([0.6, 0.6, 1.0], [0, 0.33, 0]),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/beside-blender", description=__doc__)
    parser.add_argument("data", type=Path, help="the test data folder")
    parser.add_argument("output", type=Path, help="a folder for the pairs, with texrender's picture on the left")
    parser.add_argument("--samples", type=int, default=128)
    parser.add_argument("--size", type=int, default=320)
    parser.add_argument("--texrender", metavar="PATH", type=Path, help="use this program, and build nothing")
    options = parser.parse_args()
    texrender = options.texrender or build(ROOT)
    work = options.output.resolve() / "work"
    work.mkdir(parents=True, exist_ok=True)
    data = inputs.Data(options.data.resolve(), work, texrender)
    scenes = {name.removeprefix("traced_"): row(work, data) for name, row in traced.ROWS.items()}
    scenes |= {Path(model).stem: traced.model_scene(data, model, *view) for model, view in MODELS.items()}
    rows = []
    for name, scene in scenes.items():
        assert isinstance(scene["output"], dict)
        scene["output"] |= {"width": options.size, "height": options.size}
        scene["trace"] = {"samples": options.samples, "denoise": "none"}
        path = inputs.write_scene(work / f"{name}.json", scene)
        ours, theirs = work / f"{name}-ours.png", work / f"{name}-cycles.png"
        Command([texrender, path, "-o", ours]).run(work)
        traced.cycles(path, theirs, options.samples).run(work)
        pair = Image.new("RGB", (2 * options.size, options.size))
        for place, picture in enumerate((ours, theirs)):
            pair.paste(Image.open(picture), (place * options.size, 0))
        pair.save(options.output / f"{name}.png")
        rows.append([name, f"{traced.levels_between(ours, theirs, 8):.1f}"])
    print_table("The mean difference from Cycles, in levels of 255:", ["scene", "levels"], rows)


main()
