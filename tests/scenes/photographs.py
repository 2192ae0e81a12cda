"""Usage: photographs.py PROGRAM. The traced gallery takes minutes, so this draws it small."""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image


def reduced(image, factor):
    """The levels of each channel, averaged in linear light."""
    light = [(level / 255) ** 2.2 for level in range(256)]
    channels = (channel.point(light, "F").reduce(factor) for channel in image.convert("RGB").split())
    return [255 * value ** (1 / 2.2) for channel in channels for value in channel.getdata()]


failed = False
with tempfile.TemporaryDirectory() as folder:
    for name in ("glassware", "room", "still-life"):
        golden = Image.open(f"tests/golden/photographs/{name}.png")
        width, height = golden.width // 5, golden.height // 5
        output = Path(folder, "small.png")
        subprocess.run([sys.argv[1], f"scenes/photographs/{name}.json", "--size", f"{width}x{height}", "--set",
                        "trace.samples=64", "-o", output], check=True)
        difference = [abs(a - b) for a, b in zip(reduced(Image.open(output), 4), reduced(golden, 20), strict=True)]
        levels = sum(difference) / len(difference)
        print(f"{name}: {levels:.2f} levels")
        failed |= levels > 3.5  # The small size alone makes up to 2.7, and a quarter of a stop about 9.
sys.exit(failed)
