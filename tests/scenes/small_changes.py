"""Usage: small_changes.py PROGRAM. Checks that the goldens notice the mistakes that a renderer might make."""

import json
import subprocess
import sys

CHANGES = [
    ("a texture flipped", "transform", "objects.1.material.color.flip_y=true"),
    ("a texture moved by a texel", "transform", "objects.3.material.color.offset=[0.308, 0]"),
    ("a wrap mode changed", "wrap", "objects.2.material.color.wrap=repeat"),
    ("a filter changed", "pixels", "objects.3.material.color.filter=linear"),
    ("anisotropy turned off", "filters", "objects.2.material.color.anisotropy=1"),
    ("a light moved", "lights", "lights.1.position=[-2.9, 0.3, 1]"),
    ("a shadow softened", "shadows", "lights.1.shadow_softness=4"),
    ("a highlight narrowed", "shading", "objects.2.material.shininess=30"),
    ("a bump halved", "bump", "objects.3.material.bump.strength=0.02"),
    ("a normal map's green flipped", "normal-torus", "objects.0.material.normal.flip_y=true"),
    ("a roughness raised", "pbr", "objects.1.material.roughness=0.3"),
    ("an environment turned by a degree", "layouts/equirect", "camera.target=[0.0175, 0, -1]"),
    ("an environment mirrored", "six-colors", "environment.mirror=true"),
    ("a bounce lost", "probes", "objects.0.material.environment.bounces=1"),
    ("a twentieth of a stop", "shapes", "output.exposure=0.05"),
    ("a quarter of a stop in a traced picture", "traced", "output.exposure=0.25"),
    ("a ball of clear glass missing from a traced picture", "traced", "objects.6=null"),
]

missed = []
for change, scene, setting in CHANGES:
    golden = f"tests/golden/{scene}".rpartition("/")[0]
    command = [sys.argv[1], "test", f"scenes/{scene}.json", "--golden", golden, "--set", setting, "--json"]
    run = subprocess.run(command, capture_output=True, encoding="utf-8")
    # A missing golden would exit with 1 too.
    if run.returncode != 1 or json.loads(run.stdout)["scenes"][0]["status"] != "failed":
        missed.append(f"{change} ({scene}, {setting}) did not fail as a difference:\n{run.stdout}{run.stderr}")
sys.exit("\n".join(missed) or None)
