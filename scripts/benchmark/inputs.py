"""Scenes, and generated files that stand in for photographs and models."""

import json
import math
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from PIL import Image

from .meshes import torus
from .peer import EYE, FACES

Scene = dict[str, object]

# Places in the data folder.
CUBEMAP = "cubemaps/bridge2"
GLASS_GRID = "fidelity/models/TransmissionTest/glTF-Binary/TransmissionTest.glb"
GLASS_VASE = "fidelity/models/GlassVaseFlowers/glTF-Binary/GlassVaseFlowers.glb"
LIGHTING = "panoramas/polyhaven/esplanade.hdr"
MODEL = "gltf/Avocado/glTF/Avocado.gltf"
PANORAMA = "panoramas/jordan-pond/examplepano.jpg"


def torus_scene(width: int, height: int, material: object) -> Scene:
    return {
        "output": {"width": width, "height": height, "samples": 4},
        "camera": {"position": EYE.tolist()},
        "objects": [{"shape": {"type": "torus", "segments": [128, 64]}, "material": material}],
    }


def marble_material(scale: float = 3) -> object:
    return {"color": {"type": "marble", "scale": scale}, "specular": 0.6, "shininess": 64}


def marble_scene(size: int = 1024, scale: float = 3) -> Scene:
    lights = [{"type": "ambient", "intensity": 0.1}, {"type": "directional", "from": [1, 1, 2], "intensity": 0.9}]
    return torus_scene(size, size, marble_material(scale)) | {"background": "#202024", "lights": lights}


def translucent_planes(count: int, tilt: float = 0) -> Scene:
    """Slices through a cloud. With a tilt, in degrees, they cut through each other."""
    material = {"type": "unlit", "opacity": 0.05, "color": {"type": "noise", "coords": "world", "scale": 3}}
    planes = [{"shape": "plane", "position": [0, 0, i / count], "material": material,
               "rotation": [tilt * math.sin(2 * i), tilt * math.cos(2 * i), 0]} for i in range(count)]
    return {"camera": {"orbit": [20, 15]}, "objects": planes}


def translucent_sprites(count: int) -> Scene:
    positions = np.random.default_rng(0).normal(size=(count, 3)).round(3).tolist()
    return {"objects": [{"shape": {"type": "points", "size": 24, "round": True, "positions": positions},
                         "material": {"type": "unlit", "color": "#4080ff40"}}]}


def glass_materials(count: int) -> list[Scene]:
    """For glTF, from clear to frosted."""
    return [{"pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": i / count / 2},
             "extensions": {"KHR_materials_transmission": {"transmissionFactor": 1},
                            "KHR_materials_volume": {"thicknessFactor": 0.5 * (i % 2)}}} for i in range(count)]


def write_scene(path: Path, scene: Scene) -> Path:
    path.write_text(json.dumps(scene))
    return path


def write_marble_batch(folder: Path, count: int, size: int) -> dict[str, float]:
    """Gives each scene's name and texture scale."""
    folder.mkdir()
    scales = {f"{i:04}": 1 + 4 * i / count for i in range(count)}
    for name, scale in scales.items():
        write_scene(folder / f"{name}.json", marble_scene(size, scale))
    return scales


def write_photograph(path: Path, width: int, height: int, seed: int = 0) -> Path:
    """Blotches of all sizes, the finer the fainter, which compress about as a photograph does."""
    random = np.random.default_rng(seed)
    picture = Image.new("RGB", (1, 1), "grey")
    for step in (256, 64, 16, 4, 2):
        size = (width // step, height // step)
        blotches = Image.fromarray(random.integers(0, 256, (size[1], size[0], 3), dtype=np.uint8))
        picture = Image.blend(picture.resize(size, Image.Resampling.BICUBIC), blotches, step ** 0.5 / 20)
    path.parent.mkdir(parents=True, exist_ok=True)
    picture.resize((width, height), Image.Resampling.BICUBIC).save(
        path, quality=85, progressive=width > height, compress_level=1)
    return path


def write_model(path: Path, around: int, across: int, textured: bool = False,
                materials: Sequence[Mapping[str, object]] = ({},)) -> Path:
    """A glTF torus 6 cm across, standing on the origin. Each further material gets another, in rows of four."""
    vertices, indices = torus(around, across)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.with_suffix(".bin").write_bytes(vertices.tobytes() + indices.tobytes())
    floats: Scene = {"bufferView": 0, "componentType": 5126, "count": len(vertices)}
    low, high = vertices[:, :3].min(axis=0), vertices[:, :3].max(axis=0)
    primitive = {"attributes": {"POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2}, "indices": 3}
    numbers = range(len(materials))
    gltf: Scene = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": list(numbers)}],
        "nodes": [{"mesh": i, "scale": [0.021] * 3, "translation": [0.06 * (i % 4), 0.03 + 0.06 * (i // 4), 0]}
                  for i in numbers],
        "meshes": [{"primitives": [primitive | {"material": i}]} for i in numbers],
        "materials": list(materials),
        "buffers": [{"uri": path.stem + ".bin", "byteLength": vertices.nbytes + indices.nbytes}],
        "bufferViews": [{"buffer": 0, "byteLength": vertices.nbytes, "byteStride": 32},
                        {"buffer": 0, "byteOffset": vertices.nbytes, "byteLength": indices.nbytes}],
        "accessors": [dict(floats, type="VEC3", min=low.tolist(), max=high.tolist()),
                      dict(floats, type="VEC3", byteOffset=12),
                      dict(floats, type="VEC2", byteOffset=24),
                      {"type": "SCALAR", "bufferView": 1, "componentType": 5125, "count": len(indices)}],
    }
    if textured:
        maps = [write_photograph(path.with_name(f"{i}.png"), 2048, 2048, i) for i in range(3)]
        Image.blend(Image.new("RGB", (2048, 2048), "#8080ff"), Image.open(maps[2]), 0.3).save(maps[2])
        slots = {"baseColorTexture": {"index": 0}, "metallicRoughnessTexture": {"index": 1}, "metallicFactor": 0}
        gltf["images"] = [{"uri": file.name} for file in maps]
        gltf["textures"] = [{"source": i} for i in range(3)]
        gltf["materials"] = [{"pbrMetallicRoughness": slots, "normalTexture": {"index": 2}}]
    return write_scene(path, gltf)


class Data:
    """The files of a data folder or, without one, stand-ins of the same sizes, made when first asked for."""

    def __init__(self, folder: Path | None, scratch: Path, texrender: Path) -> None:
        self.is_real = folder is not None
        self.folder = folder or scratch / "data"
        self.texrender = texrender

    def path(self, name: str) -> Path:
        path = self.folder / (name if self.is_real else name.replace(".glb", ".gltf"))
        if not path.exists():
            if self.is_real:
                raise SystemExit(f"bench: {path} is missing; without a data folder, stand-ins are used")
            self.make_stand_in(name, path)
        return path

    def make_stand_in(self, name: str, path: Path) -> None:
        if name == CUBEMAP:
            for seed, face in enumerate(FACES):
                write_photograph(path / f"{face}.jpg", 1024, 1024, seed)
        elif name == PANORAMA:
            write_photograph(path, 4096, 2048)
        elif name == MODEL:
            write_model(path, 31, 11, textured=True)
        elif name in (GLASS_GRID, GLASS_VASE):
            write_model(path, 100, 50, materials=glass_materials(12 if name == GLASS_GRID else 2))
        else:
            source = write_photograph(path.with_suffix(".jpg"), 1024, 512)
            subprocess.run([self.texrender, "convert", source, "-o", path, "--to", "equirect"], check=True)
