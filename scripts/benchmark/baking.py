"""A bake from a million triangles, beside that of Debian's Blender."""

import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from . import inputs
from .measuring import Command, measure, print_table
from .traced import levels_between

ROWS = ["bake"]
SIZE = 2048
RAYS = 16


def write_ring(path: Path, around: int, across: int, relief: float) -> Path:
    """A torus with knobs, as a PLY and, since Blender reads that slowly, as arrays."""
    u, v = np.meshgrid(np.linspace(0, 1, around + 1), np.linspace(0, 1, across + 1))
    turn, twist = 2 * np.pi * (u % 1), 2 * np.pi * (v % 1)
    tube = 0.4 + relief * np.sin(40 * turn) * np.sin(16 * twist)
    radius = 1 + tube * np.cos(twist)
    points = np.stack([radius * np.cos(turn), radius * np.sin(turn), tube * np.sin(twist)], -1)

    def slope(axis: int) -> NDArray[np.float64]:
        loop = points[:-1, :-1]
        return np.pad(np.roll(loop, -1, axis) - np.roll(loop, 1, axis), [(0, 1), (0, 1), (0, 0)], "wrap")

    normals = np.cross(slope(1), slope(0))
    normals /= np.linalg.norm(normals, axis=-1, keepdims=True)
    vertices = np.dstack([points, normals, u, v]).reshape(-1, 8).astype("<f4")
    first = (np.arange(across)[:, None] * (around + 1) + np.arange(around)).reshape(-1, 1)
    triangles = (first + [0, 1, around + 2, 0, around + 2, around + 1]).reshape(-1, 3).astype("<i4")
    np.savez(path.with_suffix(".npz"), vertices=vertices, triangles=triangles)
    header = ["ply", "format binary_little_endian 1.0", f"element vertex {len(vertices)}",
              *(f"property float {name}" for name in "x y z nx ny nz s t".split()),
              f"element face {len(triangles)}", "property list int int vertex_indices", "end_header", ""]
    path.write_bytes("\n".join(header).encode() + vertices.tobytes() + np.insert(triangles, 0, 3, 1).tobytes())
    return path


def report(texrender: Path, runs: int, scratch: Path) -> None:
    print("bench: bake", file=sys.stderr)
    folder = scratch / "bake"
    (folder / "blender").mkdir(parents=True)
    meshes = [write_ring(folder / "low.ply", 64, 32, 0), write_ring(folder / "high.ply", 1000, 500, 0.04)]
    scene = inputs.write_scene(folder / "scene.json", {
        "objects": [{"shape": mesh.name} for mesh in meshes], "output": {"samples": 1},
        "trace": {"samples": RAYS, "denoise": "none"}})
    ours, peer = measure([
        Command([texrender, "bake", scene, "--object", 0, "--from", 1, "--cage", 0.06, "--size", SIZE,
                 "--maps", "material,occlusion", "-o", folder / "ours"]),
        Command(["blender", "--background", "--factory-startup", "--python-exit-code", 1, "--python",
                 Path(__file__).with_name("cycles_bake.py"), "--", folder, SIZE, RAYS])], runs, folder)
    apart = [f"{levels_between(folder / 'ours' / name, folder / 'blender' / name, 4):.1f}"
             for name in ("normal.png", "occlusion.png")]
    print_table(f"Normals and occlusion at {SIZE}x{SIZE}, with {RAYS} rays a texel:",
                ["texrender", "Blender", "faster by", "memory", "Blender's", "normals apart", "occlusion apart"],
                [[f"{ours.empty_seconds:.1f} s", f"{peer.empty_seconds:.1f} s",
                  f"{peer.empty_seconds / ours.empty_seconds:.1f}x", f"{ours.megabytes:.0f} MB",
                  f"{peer.megabytes:.0f} MB", *apart]])
