"""Random shapes, lights and cameras, and the kinds of scene that are mostly opaque."""

from . import surfaces
from .dice import Dice, Json
from .surfaces import ASSETS, plain_material


def shape(dice: Dice) -> Json:
    segments = [dice.whole(5, 32), dice.whole(3, 16)]
    shapes: list[Json] = [
        {"type": "sphere", "radius": 0.7, "segments": segments},
        {"type": "cube", "size": dice.vector(0.5, 1.3), "segments": dice.whole(1, 6)},
        {"type": "torus", "radius": 0.6, "tube": dice.number(0.1, 0.35), "segments": segments},
        {"type": dice.pick("cylinder", "cone"), "height": 1.3, "segments": segments} | dice.some(0.3, caps=False),
        {"type": "teapot", "segments": dice.whole(2, 5)},
        dice.pick({"type": "plane", "size": 1.6, "segments": segments}, {"path": f"{ASSETS}/mug.obj"},
                  {"type": "mesh", "positions": dice.vector(-1, 1, 36)}),
    ]
    return dice.pick(*shapes)


def placed(dice: Dice, material: Json, spread: float = 1) -> Json:
    """Any shape, anywhere near the origin."""
    result = {"shape": shape(dice), "material": material, "position": dice.vector(-spread, spread)}
    result |= dice.some(0.7, rotation=dice.vector(-90, 90)) | dice.some(0.25, scale=dice.vector(0.5, 1.4))
    if dice.chance(0.1):
        return {"scale": [-1, 1, 1], "rotation": {"keys": [[0, [0, 0, 0]], [1, [0, 80, 0]]]}, "children": [result]}
    return result


def floor(dice: Dice, material: Json) -> Json:
    return {"shape": {"type": "plane", "size": dice.pick(3, 3, 8)}, "position": [0, -1.3, 0],
            "rotation": [-90, 0, 0], "material": material}


def lamp(dice: Dice, shadows: bool) -> Json:
    place = [dice.number(-3, 3), dice.number(2, 4), dice.number(-1, 4)]
    falloffs: list[Json] = [{}, {"range": 12}, {"falloff": "inverse_square", "intensity": 10}]
    local = {"position": place} | dice.pick(*falloffs)
    cone = dice.some(0.6, angle=dice.number(20, 70), softness=dice.number(), target=dice.vector(-0.5, 0.5))
    result = {"color": dice.vector(0.5, 1), "intensity": dice.number(0.4, 0.9)}
    sun: Json = {"from": place}
    result |= dice.pick(sun, sun, {"type": "point"} | local, {"type": "spot"} | local | cone)
    return result | ({"shadows": True} | dice.some(0.3, shadow_softness=dice.number(0.3, 4)) if shadows else {})


def lights(dice: Dice, shadows: float) -> list[Json]:
    fill = dice.pick({"type": "ambient", "intensity": 0.2}, {"type": "environment", "intensity": 0.5})
    return [fill, *(lamp(dice, dice.chance(shadows)) for _ in range(dice.pick(1, 1, 2, 3)))]


def camera(dice: Dice) -> Json:
    orbit = {"orbit": [dice.number(-60, 60), dice.number(0, 40)]}
    near = {"position": [dice.number(-2, 2), dice.number(0, 2), dice.number(2, 4)]}
    rare: list[Json] = [
        near | {"projection": dice.pick(*surfaces.PROJECTIONS)},
        near | {"intrinsics": [110, 120, 50, 40], "up": [0.3, 1, 0]},
        {"position": dice.vector(-0.6, 0.6), "target": [0, 0, -2], "fov": 90},  # Among the objects.
    ]
    return dice.pick({}, orbit, orbit, near, near | {"fov": dice.number(30, 70)},
                     orbit | {"projection": "orthographic"}, dice.pick(*rare))


def output(dice: Dice) -> Json:
    result: Json = {"width": dice.whole(90, 140), "height": dice.whole(70, 100)}
    result |= dice.some(0.35, samples=dice.pick(1, 1, 2, 5), tonemap=dice.pick("neutral", "aces"))
    if dice.chance(0.1):
        return result | {"pass": dice.pick("albedo", "albedo", "normal", "uv", "depth", "mask"),
                         "opacity_threshold": dice.pick(0.01, 0.5, 1)}
    # Sixteen bits show differences in rounding that eight mostly hide.
    return result | dice.some(0.15, exposure=dice.number(-1, 1)) | dice.some(0.75, bits=16)


def stage(dice: Dice, objects: list[Json], shadows: float = 0.15) -> Json:
    """A whole scene around the objects. `shadows` is the chance that a lamp casts them."""
    scene: Json = {"output": output(dice), "camera": camera(dice), "objects": objects}
    if dice.chance(0.5):
        scene["environment"] = surfaces.environment(dice)
    if shadows > 0.5 or dice.chance(0.5):
        scene["lights"] = lights(dice, shadows)
        if scene["lights"][0]["type"] == "environment":
            scene.setdefault("environment", "studio")
    background = dice.pick("transparent", dice.color(), dice.color(), surfaces.pattern(dice))
    scene |= dice.some(0.55, background=background)
    ground = dice.some(0.4, opacity=dice.number(0.3, 1), vignette=True, height=-1.5)
    return scene | dice.some(0.1, ground_shadow=ground) | dice.some(0.05, color_management=False)


def materials(dice: Dice) -> Json:
    return stage(dice, [placed(dice, surfaces.material(dice)) for _ in range(dice.whole(2, 3))])


def textures(dice: Dice) -> Json:
    objects = [placed(dice, {"type": "unlit", "color": surfaces.texture(dice, 2)}) for _ in range(2)]
    return stage(dice, objects) | {"background": surfaces.texture(dice)}


def shadows(dice: Dice) -> Json:
    objects = [placed(dice, surfaces.material(dice)), floor(dice, {})]
    for _ in range(3):
        objects.append(placed(dice, {"color": dice.color()} | dice.some(0.3, opacity=dice.number()), 1.3))
    scene = stage(dice, objects, shadows=0.9)
    if dice.chance(0.15):  # So many lamps share their maps.
        scene["lights"] += [lamp(dice, i < 9) | {"intensity": 0.05} for i in range(20)]
    return scene


def reflector(dice: Dice, environment: Json) -> Json:
    kinds: list[Json] = [{"type": "mirror"}, {"type": "mirror", "roughness": 0.2}, {"reflectivity": 0.5},
                         {"type": "pbr", "metallic": dice.number(), "roughness": dice.number(0, 0.4)}]
    return dice.pick(*kinds) | {"environment": environment | dice.some(0.3, bounces=2)}


def mirrors(dice: Dice) -> Json:
    """Planar mirrors and probes, with something translucent in them."""
    objects = [placed(dice, plain_material(dice) | dice.some(0.4, opacity=0.6)) for _ in range(2)]
    planar = reflector(dice, {"type": "planar"}) | dice.some(0.2, bump="noise", opacity=0.7)
    probe = reflector(dice, {"type": "probe", "size": dice.pick(16, 48)} | dice.some(0.2, position=[0, 0.5, 0]))
    wall = {"shape": "plane", "scale": 3, "position": [0, 0.2, -1.8], "material": planar}
    ball = {"shape": {"type": "sphere", "radius": 0.6, "segments": 24}, "material": probe}
    balls = [ball | {"position": [x, 0, 0.5]} for x in (-1, 1)]
    objects += dice.pick([floor(dice, planar)], [floor(dice, planar), wall], balls, [wall, balls[0]])
    return stage(dice, objects)


def displacement(dice: Dice) -> Json:
    height = {"height": surfaces.texture(dice, 0), "strength": dice.number(-0.1, 0.3)}
    objects = [placed(dice, plain_material(dice) | {"displacement": height} | dice.some(0.2, opacity=0.6), 0.5)]
    return stage(dice, objects + dice.pick([], [floor(dice, {})]), shadows=0.5)


def nested(dice: Dice) -> Json:
    inner = stage(dice, [placed(dice, plain_material(dice) | dice.some(0.4, opacity=0.5)) for _ in range(2)])
    picture = {"type": "scene", "scene": inner} | surfaces.sampling(dice) | dice.some(0.3, region=[10, 5, 60, 50])
    scene = stage(dice, [placed(dice, plain_material(dice) | {"color": "picture"}, 0.5)])
    return scene | {"textures": {"picture": picture}} | dice.some(0.3, background="picture")


KINDS = [materials, textures, shadows, mirrors, displacement, nested]
