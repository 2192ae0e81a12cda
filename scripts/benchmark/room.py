"""A room with a window, as a glTF that any renderer reads."""

from pathlib import Path

import numpy as np

from .inputs import write_scene

Vector = tuple[float, float, float]

# Linear colour, roughness and metalness.
PLASTER, RED, GREEN, WOOD, STEEL = MATERIALS = [
    ((0.75, 0.73, 0.7), 0.9, 0), ((0.6, 0.08, 0.06), 0.9, 0), ((0.1, 0.4, 0.15), 0.9, 0),
    ((0.4, 0.22, 0.1), 0.35, 0), ((0.9, 0.9, 0.9), 0.15, 1)]

# The lowest and the highest corner of each. The window is in the wall at x = 2.
BOXES: list[tuple[Vector, Vector, tuple[Vector, float, int]]] = [
    ((-2.1, -0.1, -2.1), (2.1, 0, 3.1), WOOD), ((-2.1, 2.6, -2.1), (2.1, 2.7, 3.1), PLASTER),
    ((-2.1, 0, -2.1), (2.1, 2.6, -2), PLASTER), ((-2.1, 0, 3), (2.1, 2.6, 3.1), PLASTER),
    ((-2.1, 0, -2), (-2, 2.6, 3), RED),
    ((2, 0, -2), (2.1, 0.8, 3), PLASTER), ((2, 2.2, -2), (2.1, 2.6, 3), PLASTER),
    ((2, 0.8, -2), (2.1, 2.2, -1.2), PLASTER), ((2, 0.8, 0.8), (2.1, 2.2, 3), PLASTER),
    ((2.03, 0.8, -0.23), (2.07, 2.2, -0.17), PLASTER),
    ((-0.7, 0.7, -1.2), (0.9, 0.75, -0.3), PLASTER), ((-0.1, 0.75, -0.9), (0.2, 1.05, -0.6), STEEL),
    ((-1.9, 0, -1.9), (-1.2, 1.5, -1.3), GREEN),
    *(((x, 0, z), (x + 0.06, 0.7, z + 0.06), WOOD) for x in (-0.65, 0.79) for z in (-1.15, -0.41))]


def write_room(path: Path) -> Path:
    """Each box is the unit cube, scaled and moved."""
    square = np.array([(0, 0), (1, 0), (1, 1), (0, 0), (1, 1), (0, 1)])
    corners = np.array([np.roll([side, *corner], axis) for axis in range(3) for side in (0, 1)
                        for corner in (square if side else square[::-1])], dtype=np.float32)
    path.with_suffix(".bin").write_bytes(corners.tobytes())
    return write_scene(path, {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": list(range(len(BOXES)))}],
        "nodes": [{"mesh": MATERIALS.index(material), "translation": low, "scale": np.subtract(high, low).tolist()}
                  for low, high, material in BOXES],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "material": i}]} for i in range(len(MATERIALS))],
        "materials": [{"pbrMetallicRoughness": {"baseColorFactor": [*color, 1], "roughnessFactor": roughness,
                                                "metallicFactor": metal}} for color, roughness, metal in MATERIALS],
        "buffers": [{"uri": path.stem + ".bin", "byteLength": corners.nbytes}],
        "bufferViews": [{"buffer": 0, "byteLength": corners.nbytes}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": len(corners), "type": "VEC3",
                       "min": [0, 0, 0], "max": [1, 1, 1]}],
    })
