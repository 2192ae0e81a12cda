"""The kinds of random scene in which the order of translucent surfaces, or glass, decides the picture."""

import math

from . import surfaces
from .dice import Dice, Json
from .stages import floor, placed, reflector, stage
from .surfaces import ASSETS, plain_material


def wire_model() -> str:
    """A knot of lines, with points on it. Only a model can hold lines."""
    angles = [2 * math.pi * i / 60 for i in range(60)]
    vertices = [f"v {math.sin(2 * a):.4f} {math.sin(3 * a):.4f} {math.cos(5 * a):.4f}" for a in angles]
    return "\n".join([*vertices, "l " + " ".join(map(str, [*range(1, 61), 1])), "p 1 9 17 25 33 41", ""])


FILES = {"wires.obj": wire_model()}  # These lie beside the scenes.


def veil(dice: Dice, most: float = 0.8) -> Json:
    """A translucent material. Its alpha may come from any of three places, and may reach 0 and 1."""
    alpha = dice.number(0.05, most)
    alphas: list[Json] = [
        {"opacity": alpha},
        {"color": [*dice.color(), alpha]},
        {"opacity": alpha, "color": {"type": "noise", "coords": "world", "scale": 3, "colors": ["red", "cyan"]}},
        dice.pick({"opacity": {"type": "checker", "scale": 3, "colors": [dice.pick(0, alpha), dice.pick(1, 0.4)]}},
                  {"color": {"path": f"{ASSETS}/sprite.png"} | dice.some(0.4, filter="nearest")}),
    ]
    base = plain_material(dice) if dice.chance(0.85) else {"type": "pbr", "roughness": 0.3}
    return base | dice.pick(*alphas) | dice.some(0.5, double_sided=True)


def veils(dice: Dice, count: int) -> list[Json]:
    """Materials of one or two kinds, so that few shaders compile. Their colours differ, so that order shows."""
    kinds = [veil(dice, 0.8 if count < 12 else 0.25) for _ in range(dice.pick(1, 1, 2))]
    chosen = [dice.pick(*kinds) for _ in range(count)]
    return [kind | {"color": dice.color() + kind["color"][3:]} if isinstance(kind.get("color"), list) else kind
            for kind in chosen]


def company(dice: Dice) -> list[Json]:
    """Mostly nothing; else something that cuts through the rest, lies under it, or mirrors it."""
    cut_out = plain_material(dice) | {"opacity": "dots", "alpha_cutoff": 0.5}
    return dice.pick([], [], [], [], [placed(dice, plain_material(dice), 0.5)], [placed(dice, cut_out, 0.5)],
                     [floor(dice, {})], [floor(dice, reflector(dice, {"type": "planar"}))])


def layered_stage(dice: Dice, objects: list[Json], layers: int) -> Json:
    """Deep stacks get small pictures and no shadows, as older releases are slow on them."""
    if layers > 12:
        scene = stage(dice, objects + dice.pick([], [], [placed(dice, plain_material(dice), 0.5)]), shadows=0)
        scene["output"] |= {"width": 56, "height": 44}
        return scene
    scene = stage(dice, dice.shuffled(objects + company(dice)), shadows=0.3)
    if layers <= 5 and scene["camera"].get("projection") in (None, "orthographic") and dice.chance(0.15):
        scene["output"] |= {"width": 700, "height": 420}  # Two tiles.
    return scene


def stacks(dice: Dice) -> Json:
    """Parallel planes in any order, from far apart to within rounding of each other."""
    count = dice.pick(2, 3, 5, 9, 31, 32, 33, 34, 48, 64)
    gap, scatter = dice.pick(1, 1, 1, 0.1, 1e-3, 1e-5) / count, dice.pick(0, 0, 0.4)
    planes = [{"shape": "plane", "position": [*dice.vector(-scatter, scatter, 2), i * gap], "material": material}
              for i, material in enumerate(veils(dice, count))]
    group = {"children": dice.pick(planes, planes[::-1], dice.shuffled(planes)), "scale": 2}
    return layered_stage(dice, [group | dice.some(0.4, rotation=dice.vector(-70, 70))], count)


def coplanar(dice: Dice) -> Json:
    """Decals in one or two planes, and on a box's face. Some are opaque."""
    count, depths = dice.pick(2, 3, 5, 8, 40), dice.pick([0.5], [0.5, 0.8])
    decals = [{"shape": {"type": "plane", "size": dice.number(0.6, 1.6), "segments": dice.pick(1, 1, 3)},
               "position": [*dice.vector(-0.4, 0.4, 2), dice.pick(*depths)],
               "rotation": [0, 0, dice.pick(0, 30, 45)],
               "material": material if dice.chance(0.85) else {"color": dice.color()}}
              for material in veils(dice, count)]
    box = {"shape": "cube", "material": dice.pick({}, veil(dice))}
    group = {"children": dice.shuffled(decals + dice.pick([], [box])), "scale": 1.5}
    return layered_stage(dice, [group | dice.some(0.6, rotation=dice.vector(-40, 40))], count)


def crossing(dice: Dice) -> Json:
    """Planes that cut through each other, as objects or as the triangles of one mesh."""
    count = dice.pick(2, 3, 4, 7, 12, 45)
    if dice.chance(0.3):
        soup = {"type": "mesh", "positions": dice.vector(-1.3, 1.3, 27 * count)}
        lit = veil(dice) | {"type": "pbr", "roughness": 1}
        return layered_stage(dice, [{"shape": soup, "material": lit}], count)
    tilt = dice.pick(2, 30, 90)
    planes = [{"shape": "plane", "scale": 2, "position": dice.vector(-0.3, 0.3),
               "rotation": dice.vector(-tilt, tilt), "material": material} for material in veils(dice, count)]
    return layered_stage(dice, planes, count)


def sprites(dice: Dice) -> Json:
    """Clouds of points, some at equal depths, with lines and surfaces among them."""
    count, is_flat = dice.pick(5, 30, 30, 200, 800), dice.chance(0.25)
    objects: list[Json] = []
    for material in veils(dice, dice.pick(1, 1, 2)):
        places = [[*dice.vector(-1, 1, 2), dice.pick(0, 0.5) if is_flat else dice.number(-1, 1)]
                  for _ in range(count)]
        points = {"type": "points", "positions": places, "size": dice.number(3, 24), "round": dice.chance(0.6)}
        objects.append({"shape": points, "material": material})
    if dice.chance(0.3):
        objects.append(dice.pick({"shape": "wires.obj", "material": veil(dice)}, placed(dice, veil(dice), 0.3)))
    return layered_stage(dice, objects, count // 4)


def lines(dice: Dice) -> Json:
    objects = [{"shape": "wires.obj", "rotation": dice.vector(0, 90), "material": material}
               for material in veils(dice, dice.whole(1, 3))]
    cage = veil(dice) | {"wireframe": True, "wire_width": dice.number(1, 4)}
    return layered_stage(dice, objects + [placed(dice, dice.pick(cage, veil(dice)), 0.3)], 6)


def shells(dice: Dice) -> Json:
    """Closed and folded meshes: alone, apart, overlapping or inside one another. A few are dense."""
    if dice.chance(0.2):
        dense = dice.pick({"type": "torus", "segments": [200, 100]}, {"type": "teapot", "segments": 24},
                          {"type": "sphere", "segments": [180, 90]}, {"path": f"{ASSETS}/knot.obj"})
        return stage(dice, [{"shape": dense, "rotation": dice.vector(0, 70), "material": veil(dice)}], shadows=0)
    if dice.chance(0.25):
        count = dice.pick(2, 4, 20)
        shape = dice.pick({"type": "sphere", "segments": 12}, {"type": "cube", "size": 1.5})
        onion = [{"shape": shape, "scale": 1.2 - i / count, "material": material}
                 for i, material in enumerate(veils(dice, count))]
        return layered_stage(dice, dice.shuffled(onion), 2 * count)
    count, spread = dice.whole(1, 4), dice.pick(0.3, 1, 2)
    return layered_stage(dice, [placed(dice, material, spread) for material in veils(dice, count)], 3 * count)


def glass_material(dice: Dice) -> Json:
    result = {"type": "pbr", "transmission": dice.pick(1, 1, surfaces.amount(dice, 0.3, 1)),
              "roughness": dice.pick(0, 0, surfaces.amount(dice, 0, 0.6)), "ior": dice.pick(1, 1.33, 1.5, 1.5, 2.2)}
    if dice.chance(0.65):
        result |= {"thickness": surfaces.amount(dice, 0.05, 1.2)} | dice.some(0.2, dispersion=dice.number(0.2, 3))
        result |= dice.pick({}, {"attenuation_color": dice.color(), "attenuation_distance": dice.number(0.3, 2)})
    result |= dice.some(0.35, color=dice.vector(0.5, 1), double_sided=True)
    extras: list[Json] = [surfaces.relief(dice), surfaces.pbr_layers(dice), {"opacity": 0.7},
                          {"metallic": "checker"}, {"opacity": "dots", "alpha_cutoff": 0.5}]
    return result | (dice.pick(*extras) if dice.chance(0.3) else {})


def glass(dice: Dice) -> Json:
    """Glass side by side, in a row from the camera, or anywhere, before something that shows the bending."""
    kinds = [glass_material(dice) for _ in range(dice.pick(1, 1, 2))]
    count, arrangement = dice.pick(1, 2, 3, 6), dice.pick("grid", "row", "anywhere")
    objects = [placed(dice, dice.pick(*kinds), 0.8) for _ in range(count)]
    for i, item in enumerate(objects):
        if arrangement == "grid":
            item |= {"position": [i % 3 - 1, i // 3 - 0.5, 0], "scale": 0.5}
        elif arrangement == "row":
            item |= {"position": [0.1 * i, 0, 1.2 - 0.5 * i], "shape": {"type": "cube", "size": [1.3, 1.3, 0.2]}}
    backdrop: Json = {"shape": "plane", "scale": 4, "position": [0, 0, -2],
                      "material": {"type": "unlit", "color": "checker"}}
    objects += dice.pick([], [backdrop], [backdrop])
    objects += dice.pick([], [], [placed(dice, veil(dice))])
    objects += company(dice)
    return stage(dice, dice.shuffled(objects))


KINDS = [stacks, coplanar, crossing, sprites, lines, shells, glass]
