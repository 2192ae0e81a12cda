"""Traced pictures beside those of Debian's Blender."""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PIL import Image

from . import inputs
from .measuring import Command, measure, print_table
from .room import write_room

PLAIN = ["--set", "trace.samples=64", "--set", "trace.denoise=none"]
CONVERGED = [*PLAIN, "--set", "trace.samples=512", "--set", "trace.seed=1"]


def model_scene(data: inputs.Data, model: str, position: list[float], target: list[float]) -> inputs.Scene:
    return {"output": {"width": 512, "height": 512}, "camera": {"position": position, "target": target},
            "environment": {"path": str(data.path(inputs.LIGHTING)), "rotation": -90},
            "objects": [{"shape": str(data.path(model))}], "trace": True}


def traced_model(folder: Path, data: inputs.Data) -> inputs.Scene:
    return model_scene(data, inputs.MODEL, [0, 0.0314, 0.091], [0, 0.0314, 0])


def traced_glass(folder: Path, data: inputs.Data) -> inputs.Scene:
    return model_scene(data, inputs.GLASS_VASE, [0.04, 0.14, 0.36], [0.04, 0.1, 0])


def traced_room(folder: Path, data: inputs.Data) -> inputs.Scene:
    sun = {"type": "directional", "from": [1, 0.6, 0.25], "intensity": 4, "angular_diameter": 1}
    return model_scene(data, inputs.MODEL, [], []) | {
        "camera": {"position": [-0.9, 1.4, 2.8], "target": [0.2, 1.1, -1], "fov": 60},
        "lights": [{"type": "environment"}, sun],
        "objects": [{"shape": str(write_room(folder / "room.gltf"))}]}


ROWS: dict[str, Callable[[Path, inputs.Data], inputs.Scene]] = {
    row.__name__: row for row in (traced_model, traced_glass, traced_room)}


def cycles(scene: Path, output: Path, samples: int) -> Command:
    return Command(["blender", "--background", "--factory-startup", "--python-exit-code", 1, "--python",
                    Path(__file__).with_name("cycles.py"), "--", scene, output, samples], output)


def levels_between(first: Path, second: Path, reduction: int = 1) -> float:
    """The mean absolute difference, of 255. A reduction leaves out the noise, and how edges are smoothed."""
    one, other = (np.asarray(Image.open(path).convert("RGB").reduce(reduction), float) for path in (first, second))
    return float(np.abs(one - other).mean())


def rms_levels_between(first: Path, second: Path) -> float:
    one, other = (np.asarray(Image.open(path).convert("RGB"), float) for path in (first, second))
    return float(np.sqrt(np.mean((one - other) ** 2)))


def report(names: list[str], texrender: Path, data: inputs.Data, runs: int, scratch: Path) -> None:
    rows = []
    for name in names:
        print(f"bench: {name}", file=sys.stderr)
        folder = scratch / name
        folder.mkdir()
        scene = inputs.write_scene(folder / "scene.json", ROWS[name](folder, data))
        commands = [Command([texrender, scene, "-o", folder / "default.png"]),
                    Command([texrender, scene, *PLAIN, "-o", folder / "plain.png"]),
                    cycles(scene, folder / "cycles.png", 64)]
        default, plain, peer = measure(commands, runs, folder)
        subprocess.run([texrender, scene, *CONVERGED, "-o", folder / "converged.png"], check=True)
        errors = [rms_levels_between(folder / picture, folder / "converged.png")
                  for picture in ("default.png", "plain.png")]
        rows.append([name.removeprefix("traced_"),
                     *(f"{each.empty_seconds:.1f} s" for each in (default, plain, peer)),
                     f"{default.empty_seconds / peer.empty_seconds:.2f}", *(f"{error:.1f}" for error in errors),
                     f"{default.megabytes:.0f} MB", f"{peer.megabytes:.0f} MB"])
    print_table("At 512x512, with Mesa's shader cache empty:",
                ["scene", "default", "64 plain", "Cycles", "default / Cycles", "default's error", "plain error",
                 "memory", "Cycles'"], rows)
