"""Runs inside Blender: draws a scene of glTF models, under a panorama and suns, with Cycles.

    blender --background --factory-startup --python cycles.py -- SCENE.json OUT.png SAMPLES

It reads only the keys that traced.py writes. The panorama is taken to have Blender's `rotation`, -90.
"""

import json
import math
import sys
from typing import Any

import bpy
import numpy
from mathutils import Vector


def z_up(vector: list[float]) -> Any:
    return Vector((vector[0], -vector[2], vector[1]))


def add_object(data: Any, position: Any, backwards: Any) -> Any:
    """Cameras and suns face along their -Z."""
    added = bpy.data.objects.new(data.name, data)
    added.location = position
    added.rotation_euler = backwards.to_track_quat("Z", "Y").to_euler()
    bpy.context.scene.collection.objects.link(added)
    return added


def set_stage(written: dict[str, Any]) -> None:
    scene = bpy.context.scene
    setattr(numpy, "bool", bool)  # The glTF importer of Blender 3.4 uses a name that numpy has dropped.
    for item in written["objects"]:
        bpy.ops.import_scene.gltf(filepath=item["shape"])

    lens = bpy.data.cameras.new("camera")
    position, target = z_up(written["camera"]["position"]), z_up(written["camera"]["target"])
    lens.sensor_fit, lens.angle_y = "VERTICAL", math.radians(written["camera"].get("fov", 45))
    lens.clip_start = (position - target).length / 1000
    scene.camera = add_object(lens, position, position - target)

    scene.world = bpy.data.worlds.new("world")
    scene.world.use_nodes = True
    tree = scene.world.node_tree
    panorama = tree.nodes.new("ShaderNodeTexEnvironment")
    panorama.image = bpy.data.images.load(written["environment"]["path"])
    tree.links.new(panorama.outputs["Color"], tree.nodes["Background"].inputs["Color"])
    for light in written.get("lights", []):
        if light["type"] == "directional":
            sun = bpy.data.lights.new("sun", "SUN")
            sun.energy, sun.angle = math.pi * light["intensity"], math.radians(light["angular_diameter"])
            add_object(sun, Vector(), z_up(light["from"]))


def main() -> None:
    source, output, samples = sys.argv[sys.argv.index("--") + 1:]
    with open(source, encoding="utf-8") as file:
        written = json.load(file)
    bpy.ops.wm.read_factory_settings(use_empty=True)
    set_stage(written)
    scene = bpy.context.scene
    render, cycles = scene.render, scene.cycles
    render.engine, render.filepath = "CYCLES", output
    render.resolution_x, render.resolution_y = written["output"]["width"], written["output"]["height"]
    render.dither_intensity = 0
    cycles.samples, cycles.use_denoising, cycles.use_adaptive_sampling = int(samples), False, False
    cycles.max_bounces = cycles.diffuse_bounces = cycles.glossy_bounces = cycles.transmission_bounces = 12
    scene.view_settings.view_transform = "Standard"
    bpy.ops.render.render(write_still=True)


main()
