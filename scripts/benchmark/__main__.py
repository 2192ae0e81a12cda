"""Measures texrender beside its peers, and prints Markdown tables. Fails if their pictures are not alike."""

import argparse
import itertools
import os
import platform
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from releases.history import ROOT, build

from . import baking, comparison, growth, hard_cases, serving, traced
from .inputs import Data


def describe_machine(texrender: Path) -> str:
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    device = subprocess.check_output([texrender, "devices"], text=True).splitlines()[0]
    name = processor[1] if processor else platform.machine()
    return f"{name}, {len(os.sched_getaffinity(0))} cores. Device {device}."


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("data", nargs="?", type=Path, help="the test data folder; without it, stand-ins are made")
    parser.add_argument("--texrender", metavar="PATH", type=Path, help="measure this program, and build nothing")
    parser.add_argument("--growth", dest="rows", action="append_const", const=growth.ROWS,
                        help="measure ten times the usual sizes instead")
    parser.add_argument("--hard", dest="rows", action="append_const", const=[*hard_cases.ROWS, *growth.LAYERS],
                        help="measure translucency, glass and other hard cases instead")
    parser.add_argument("--traced", dest="rows", action="append_const", const=[*traced.ROWS, *growth.TRACED],
                        help="measure traced pictures, beside Blender's Cycles, instead")
    parser.add_argument("--only", metavar="ROW", action="append", help="one of %(choices)s; repeatable",
                        choices=["floor", *comparison.ROWS, *hard_cases.ROWS, *traced.ROWS, *baking.ROWS,
                                 *serving.ROWS, *growth.ROWS])
    parser.add_argument("--runs", metavar="N", type=int, help="runs to a median (5; with another kind of row, 1)")
    parser.add_argument("--keep", metavar="DIR", type=Path, help="leave scenes and pictures in this new folder")
    options = parser.parse_args()
    if options.runs is not None and options.runs < 1:
        parser.error("--runs must be at least 1")
    if options.keep and options.keep.exists():
        parser.error(f"{options.keep} exists already")
    if options.texrender and not options.texrender.is_file():
        parser.error(f"{options.texrender} is not a program")

    texrender = options.texrender.resolve() if options.texrender else build(ROOT)
    names = list(dict.fromkeys(options.only or itertools.chain(*options.rows or [comparison.ROWS])))
    print(describe_machine(texrender))
    with tempfile.TemporaryDirectory(prefix="texrender-bench-") as temporary:
        scratch = (options.keep or Path(temporary)).resolve()
        scratch.mkdir(parents=True, exist_ok=True)
        growth.report([name for name in names if name in growth.ROWS], texrender, options.runs or 1, scratch)
        data = Data(options.data and options.data.resolve(), scratch, texrender)
        source = "the test data" if data.is_real else "stand-ins"
        if hard := [name for name in names if name in hard_cases.ROWS]:
            print(f"\nMedians of {options.runs or 1} runs, on {source}.")
            hard_cases.report(hard, texrender, data, options.runs or 1, scratch)
        if paths := [name for name in names if name in traced.ROWS]:
            print(f"\nMedians of {options.runs or 1} runs, on {source}.")
            traced.report(paths, texrender, data, options.runs or 1, scratch)
        if "bake" in names:
            baking.report(texrender, options.runs or 1, scratch)
        if "serve" in names:
            serving.report(texrender, data, scratch)
        if set(names) - {*growth.ROWS, *hard_cases.ROWS, *traced.ROWS, *baking.ROWS, *serving.ROWS}:
            runs = options.runs or 5
            print(f"Medians of {runs} runs, on {source}.")
            contests = [name for name in names if name in comparison.ROWS]
            if not comparison.report(contests, texrender, data, runs, scratch):
                sys.exit("bench: texrender's pictures and a peer's are not alike; --keep leaves them to look at")


main()
