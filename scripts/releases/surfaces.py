"""Random textures, environments and materials."""

from .dice import Dice, Json

ASSETS = "../sources/assets"  # As seen from the generated scenes.
PROJECTIONS = ("equirect", "sphere", "paraboloid", "fisheye", "octahedral", "dual_fisheye", "eac", "cross",
               "vertical_cross", "strip", "vertical_strip", "grid")
COORDS = ("uv", "uv2", "square_uv", "object", "world", "xy", "yz", "zx", "cubical", "triplanar", "cylindrical",
          "spherical", "eye", "screen")

# The odd layouts and names are on purpose: a user's code may look like anything.
SHADERS = (
    "vec4 texture_color(vec3 p) { return fract(count * length(p.xy - 0.5)) < 0.5 ? ink : paper(p); }",
    "#define WAVE(x) (0.5 + 0.5 * sin(x))\n  float shade(float x)\n  {\nreturn WAVE(x * count);\n}\n"
    "/* vec4 texture_color(vec3 p) {\n} */ vec4\ntexture_color (vec3 p) {"
    " return mix(ink, paper(p.yx), shade(p.x)); }",
    "struct Point { vec2 at; }; float total = 0.0; const float weights[2] = float[2](0.3, 0.6);\n"
    "void add(Point q) { for (int i = 0; i < 2; ++i) total += weights[i] * fract(q.at[i] * count); }\n"
    "vec4 texture_color(vec3 p) { add(Point(p.xy)); return vec4(ink.rgb * total, 1.0) + 0.2 * paper(p); }",
    "void mainImage(out vec4 c, in vec2 p) { vec2 uv = p / iResolution.xy;\n"
    "  c = 0.5 * texture(paper, uv) + 0.5 * ink * cos(iTime + count * uv.xyxy); }",
    "#ifdef GL_ES\nprecision mediump float;\n#endif\nuniform vec2 u_resolution; uniform float u_time;\n"
    "void main() { vec2 st = gl_FragCoord.xy / u_resolution;\n"
    "  gl_FragColor = vec4(fract(st * count + u_time), ink.b * texture2D(paper, st).g, 1.0); }",
)


def sampling(dice: Dice) -> Json:
    mipmaps = [f"{texel}_mipmap_{level}" for texel in ("nearest", "linear") for level in ("nearest", "linear")]
    return dice.pick(dice.some(0.5, filter=dice.pick("nearest", "linear")),
                     dice.some(0.5, mag_filter="nearest", min_filter=dice.pick(*mipmaps),
                               anisotropy=dice.whole(2, 8), lod_bias=dice.number(-1, 2))
                     ) | dice.some(0.25, wrap=dice.pick("clamp", "mirror", ["repeat", "clamp"]), flip_y=True,
                                   color_space=dice.pick("srgb", "linear"))


def image(dice: Dice) -> Json:
    if dice.chance(0.25):
        return {"type": "pixels", "width": 3, "height": 2, "data": [dice.whole(0, 255) for _ in range(24)]}
    name = dice.pick("card.png", "bricks.png", "map.png", "sprite.png", "dimples.png")
    return {"path": f"{ASSETS}/{name}"} | dice.some(0.2, format=dice.pick("rgb", "luminance", "luminance_alpha"))


def pattern(dice: Dice) -> Json:
    number, seed, octaves = dice.number, dice.whole(0, 99), dice.whole(1, 4)
    bands = dice.some(0.5, wave=dice.pick("sine", "abs_sine", "saw"), direction=dice.vector(1, 9), seed=seed,
                      distortion=number(0, 3), noise_scale=number(1, 3), power=number(0.3, 3), octaves=octaves)
    keys: dict[str, Json] = {
        "checker": {},
        "noise": dice.some(0.5, octaves=octaves, seed=seed),
        "bands": bands,
        "marble": bands,
        "wood": dice.some(0.5, rings=number(2, 12), distortion=number(), grain=number(), seed=seed),
        "cells": dice.some(0.6, value=dice.pick("distance", "flat"), jitter=number(), seed=seed),
        "bricks": dice.some(0.5, size=dice.vector(0.1, 0.4, 2), mortar=number(0, 0.04), bevel=number(0, 0.03),
                            stagger=number(), variation=number(), seed=seed),
        "dots": dice.some(0.5, radius=number(0.1, 0.5), softness=number(), stagger=number()),
        "gradient": dice.pick({"direction": dice.vector(0, 1)}, {"shape": "angular"},
                              {"shape": "radial", "center": dice.vector(0, 1, 2), "radius": number(0.3, 1)}),
    }
    kind = dice.pick(*keys)
    count = 2 if kind in ("checker", "bricks", "dots") else dice.whole(2, 4)
    return ({"type": kind} | keys[kind] | dice.some(0.7, colors=[dice.color() for _ in range(count)])
            | dice.some(0.15, tile=True))


def texture(dice: Dice, depth: int = 1) -> Json:
    """A tree of textures, with `depth` levels under its root at most."""
    kind = dice.pick("pattern", "pattern", "image", *(("combination", "glsl", "environment") if depth else ()))
    if kind == "environment":
        return ({"type": kind, "direction": dice.pick("reflection", "normal", "view", "refraction", "position")}
                | dice.some(0.3, map=environment(dice), space="eye", ior=dice.number(1.1, 2))
                | dice.pick({}, {"blur": dice.number()}, {"lod_bias": 2}, {"irradiance": True}))
    if kind == "glsl":
        result: Json = {"type": kind, "code": dice.pick(*SHADERS), "inputs": {"paper": image(dice)},
                        "uniforms": {"count": dice.number(2, 8), "ink": dice.pick("navy", "orange", "#40c08080")}}
    elif kind == "combination":
        result = {"type": dice.pick("multiply", "add", "subtract", "mix", "checker")}
        result["colors" if result["type"] == "checker" else "inputs"] = [texture(dice, depth - 1) for _ in range(2)]
        if result["type"] == "mix":
            result["amount"] = amount(dice)
    else:
        result = pattern(dice) if kind == "pattern" else image(dice) | sampling(dice)
    return (result | dice.some(0.4, coords=dice.pick(*COORDS), scale=dice.number(0.5, 5))
            | dice.some(0.15, rotation=dice.number(0, 90), offset=dice.vector(-1, 1), channel=dice.pick(*"rgba"),
                        warp={"amplitude": dice.number(0, 0.1), "frequency": dice.number(1, 3)}))


def amount(dice: Dice, low: float = 0, high: float = 1) -> object:
    """For a data slot: mostly a number, and otherwise a pattern between two."""
    if dice.chance(0.75):
        return dice.number(low, high)
    return {"type": dice.pick("checker", "noise", "gradient"), "colors": dice.vector(low, high, 2)}


def environment(dice: Dice) -> Json:
    lamps = [{"from": dice.vector(-1, 1), "color": dice.color()} for _ in range(2)]
    kinds: list[Json] = [
        {"path": f"{ASSETS}/courtyard.hdr"},
        {"path": f"{ASSETS}/labelled"},
        {"path": f"{ASSETS}/labelled-sphere.png", "layout": "sphere"},
        {"path": f"{ASSETS}/labelled-paraboloid.png", "layout": "paraboloid"},
        {"type": "faces", "size": 32, "faces": [pattern(dice), *(dice.color() for _ in range(5))]},
        {"type": "color", "color": dice.color()},
        {"type": "sky", "sun": [dice.number(0, 360), dice.number(0, 80)]}
        | dice.some(0.5, turbidity=dice.number(2, 9), ground=dice.color(), sun_disc=False),
        {"type": "studio"},
        dice.pick({"type": "highlights", "lights": lamps, "shininess": 8}, {"type": "normalization"},
                  {"type": "half_angle", "from": [1, 1, 0]}),
    ]
    kind = dice.pick(*kinds)
    return kind | dice.some(0.3, intensity=dice.number(0.5, 1.5), rotation=dice.vector(0, 90), mirror=True)


def relief(dice: Dice) -> Json:
    normal_map = {"map": f"{ASSETS}/bricks-normal.png"} | dice.some(0.4, strength=dice.number(0, 2), flip_y=True)
    return dice.pick({"bump": {"height": texture(dice, 0), "strength": dice.number(-0.05, 0.08)}},
                     {"bump": {"height": f"{ASSETS}/dimples.png", "method": "texel", "strength": 2}},
                     {"normal": normal_map})


def pbr_layers(dice: Dice) -> Json:
    coat = {"clearcoat": amount(dice), "clearcoat_roughness": amount(dice, 0, 0.5)}
    layers: list[Json] = [
        coat | dice.some(0.4, clearcoat_normal=f"{ASSETS}/waves-normal.png"),
        {"sheen_color": dice.color(), "sheen_roughness": amount(dice)},
        {"iridescence": amount(dice), "iridescence_ior": dice.number(1.1, 2),
         "iridescence_thickness": amount(dice, 100, 800)},
        {"anisotropy": amount(dice), "anisotropy_rotation": amount(dice, 0, 180)},
        {"specular": amount(dice), "specular_color": dice.color(), "ior": dice.number(1, 2.5)},
        {"occlusion": amount(dice)},
    ]
    return {key: value for layer in layers if dice.chance(0.3) for key, value in layer.items()}


def plain_material(dice: Dice) -> Json:
    """Quick to compile, for scenes that are about something else."""
    kinds: list[Json] = [{"type": "unlit"}, {"type": "phong"}, {"specular": 0.5}]
    return dice.pick(*kinds) | {"color": dice.color()}


def material(dice: Dice) -> Json:
    glow = dice.some(0.15, emissive=dice.vector(0, 0.4), emissive_intensity=dice.number(0, 3))
    phong = {"type": "phong"} | glow | dice.some(0.5, specular=dice.color(), shininess=dice.number(2, 200))
    phong |= dice.some(0.3, reflectivity=amount(dice), shading=dice.pick("vertex", "flat"), vectors="cubemap")
    pbr = {"type": "pbr"} | glow | dice.some(0.7, metallic=amount(dice), roughness=amount(dice)) | pbr_layers(dice)
    mirror = {"type": "mirror"} | dice.some(0.5, roughness=amount(dice))
    result: Json = dice.pick(phong, pbr, pbr, mirror, {"type": "unlit"})
    result["color"] = texture(dice) if dice.chance(0.6) else dice.color()
    if dice.chance(0.3):
        result |= relief(dice)
    if dice.chance(0.1):
        result |= {"opacity": pattern(dice), "alpha_cutoff": dice.number(0.3, 0.7)}
    if dice.chance(0.07):
        result |= {"wireframe": True, "wire_width": dice.number(0.5, 3)}
    return result | dice.some(0.2, double_sided=True) | dice.some(0.1, environment=environment(dice))
