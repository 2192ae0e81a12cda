"""Runs inside Blender: bakes the normals and the occlusion of FOLDER/high.npz onto FOLDER/low.npz.

    blender --background --factory-startup --python cycles_bake.py -- FOLDER SIZE RAYS
"""

import sys
from typing import Any

import bpy
import numpy


def add_mesh(path: str) -> Any:
    arrays = numpy.load(path)
    vertices, corners = arrays["vertices"], arrays["triangles"].ravel()
    count = len(corners) // 3
    mesh = bpy.data.meshes.new("mesh")
    for items, length in (mesh.vertices, len(vertices)), (mesh.loops, len(corners)), (mesh.polygons, count):
        items.add(length)
    mesh.vertices.foreach_set("co", vertices[:, :3].ravel())
    mesh.loops.foreach_set("vertex_index", corners)
    mesh.polygons.foreach_set("loop_start", numpy.arange(0, len(corners), 3, dtype="i4"))
    mesh.polygons.foreach_set("loop_total", numpy.full(count, 3, "i4"))
    mesh.polygons.foreach_set("use_smooth", numpy.ones(count, bool))
    mesh.uv_layers.new().data.foreach_set("uv", vertices[corners, 6:].ravel())
    mesh.update(calc_edges=True)
    added = bpy.data.objects.new("mesh", mesh)
    bpy.context.scene.collection.objects.link(added)
    added.select_set(True)
    return added


def main() -> None:
    folder, size, rays = sys.argv[sys.argv.index("--") + 1:]
    bpy.ops.wm.read_factory_settings(use_empty=True)
    add_mesh(f"{folder}/high.npz")
    low = bpy.context.view_layer.objects.active = add_mesh(f"{folder}/low.npz")
    low.visible_diffuse = low.visible_shadow = False
    material = bpy.data.materials.new("baked")
    material.use_nodes = True
    low.data.materials.append(material)
    target = material.node_tree.nodes.active = material.node_tree.nodes.new("ShaderNodeTexImage")
    scene = bpy.context.scene
    scene.world = bpy.data.worlds.new("world")
    scene.render.engine, scene.cycles.use_denoising, scene.cycles.use_adaptive_sampling = "CYCLES", False, False
    for kind, name, samples in ("NORMAL", "normal", 1), ("AO", "occlusion", int(rays)):
        image = target.image = bpy.data.images.new(name, int(size), int(size), is_data=True)
        scene.cycles.samples = samples
        bpy.ops.object.bake(type=kind, use_selected_to_active=True, cage_extrusion=0.06, max_ray_distance=0.12)
        image.filepath_raw, image.file_format = f"{folder}/blender/{name}.png", "PNG"
        image.save()


main()
