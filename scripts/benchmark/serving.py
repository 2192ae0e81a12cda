"""A small picture from `serve`, beside one from a new process."""

import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

from . import inputs
from .measuring import MEGABYTE, Command, memory_below, print_table

ROWS = ["serve"]
SIZE = 128
TIMED = 30


def measure_row(words: list[str], texrender: Path, count: int, folder: Path) -> list[str]:
    def arguments(number: int) -> list[str]:
        orbit = [number * 137.5 % 360, 10 + number % 30]
        return [*words, "--size", str(SIZE), "--set", f"camera.orbit={orbit}", "-o", str(folder / "out.png")]

    new = statistics.median(Command([texrender, *arguments(number)]).run(folder).seconds for number in range(TIMED))
    seconds, memory = [], []
    with subprocess.Popen([texrender, "serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
                          env=os.environ | {"MESA_SHADER_CACHE_DIR": str(folder / "cache")}) as server:
        assert server.stdin and server.stdout
        for number in range(1, count + 1):
            start = time.perf_counter()
            print(json.dumps({"args": arguments(number)}), file=server.stdin, flush=True)
            if (reply := json.loads(server.stdout.readline()))["exit_code"] != 0:
                sys.exit(f"bench: serve answered {reply}")
            seconds.append(time.perf_counter() - start)
            if number in (count // 10, count):
                memory.append(f"{memory_below(server.pid) / MEGABYTE:.0f} MB after {number:,}")
    served = statistics.median(seconds)
    return [f"{new * 1000:.0f} ms", f"{served * 1000:.1f} ms", f"{new / served:.1f}x", ", ".join(memory)]


def report(texrender: Path, data: inputs.Data, scratch: Path) -> None:
    print("bench: serve", file=sys.stderr)
    folder = scratch / "serve"
    folder.mkdir()
    model = str(data.path(inputs.MODEL))
    scene = inputs.write_scene(folder / "scene.json", {"objects": [{"shape": model}]})
    print_table(f"One model from a new side each time, at {SIZE}x{SIZE}, with Mesa's shader cache warm:",
                ["picture", "new process", "served", "faster by", "memory"],
                [["the model alone", *measure_row([str(scene)], texrender, 10_000, folder)],
                 ["its thumbnail, with shadows", *measure_row([model], texrender, 300, folder)]])
