"""Usage: photographs.py PROGRAM. The traced gallery takes minutes, so this draws it small and reduces its goldens."""

import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageChops, ImageStat

failed = False
with tempfile.TemporaryDirectory() as folder:
    for name in ("glassware", "room", "still-life"):
        golden = Image.open(f"tests/golden/photographs/{name}.png").convert("RGB")
        width, height = golden.width // 5, golden.height // 5
        output = Path(folder, "small.png")
        subprocess.run([sys.argv[1], f"scenes/photographs/{name}.json", "--size", f"{width}x{height}", "--set",
                        "trace.samples=64", "-o", output], check=True)
        difference = ImageChops.difference(Image.open(output).convert("RGB").reduce(4), golden.reduce(20))
        levels = max(ImageStat.Stat(difference).mean)
        print(f"{name}: {levels:.2f} levels")
        failed |= levels > 2.5
sys.exit(failed)
