"""Usage: changed_labels.py PROGRAM. Checks that `compare` notices one changed character in a small label."""

import itertools
import json
import random
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageChops, ImageDraw, ImageFont

FONTS = ["DejaVuSans", "DejaVuSans-Bold", "DejaVuSansMono", "DejaVuSerif"]
SIZES = [10, 11, 12, 14, 18, 28]
PAIRS = "EF 83 OQ CG PR ce co 56 68 08 89 il 1l IT 17 nh vy ao B8 S5 OC uv mn ft rn 0O ij +- LI 39 bh DO".split()
PAIRS += ["- ", ".,", ":;"]
COLORS = [("black", "white"), ("white", "black"), ("#777", "white"), ("#c22", "white"), ("#ddd", "#282c34"),
          ("yellow", "navy"), ("#080", "#c44"), ("#969696", "#6e6e6e")]


def ink(font, text, place):
    mask = Image.new("L", (96, 48))
    ImageDraw.Draw(mask).text(place, text, font=font, fill=255)
    return mask


random.seed(1)
with tempfile.TemporaryDirectory() as folder:
    sides = [Path(folder, "a"), Path(folder, "b")]
    for side in sides:
        side.mkdir()
    strong_pixels = {}
    for name, size in itertools.product(FONTS, SIZES):
        font = ImageFont.truetype(f"/usr/share/fonts/truetype/dejavu/{name}.ttf", size)
        for pair in PAIRS:
            color, ground = random.choice(COLORS)
            place = (random.randrange(4, 12), random.randrange(4, 12))
            masks = [ink(font, "a4" + character, place) for character in pair[:2]]
            case = f"{pair} in {name} at {size}, {color} on {ground}"
            strong_pixels[case] = sum(ImageChops.difference(*masks).histogram()[128:])
            for side, mask in zip(sides, masks):
                picture = Image.new("RGB", mask.size, ground)
                picture.paste(color, mask=mask)
                picture.save(side / f"x{case}.png", compress_level=1)
    run = subprocess.run([sys.argv[1], "compare", *sides, "--json"], capture_output=True)

results = json.loads(run.stdout)["scenes"]
missed = [result["name"][1:] for result in results if result["status"] != "failed"]
print(f"{len(results) - len(missed)} of {len(strong_pixels)} changes are caught; not these:")
for case in missed:
    print(f"{case}: {strong_pixels[case]} pixels change by half of the ink")
# What may pass moves at most two pixels by half of the ink, as two drivers can.
sys.exit(len(results) != len(strong_pixels) or len(missed) > 0.01 * len(results)
         or any(strong_pixels[case] > 2 for case in missed))
