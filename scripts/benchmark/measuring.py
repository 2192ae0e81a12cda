"""Runs whole processes, and notes their time and memory."""

import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

MEGABYTE = 1e6


def memory_below(pid: int) -> int:
    """The bytes that all descendants of a process hold now, with each shared page counted once."""
    total = 0
    try:
        for task in Path(f"/proc/{pid}/task").iterdir():
            for child in (task / "children").read_text().split():
                total += 1024 * int(Path(f"/proc/{child}/smaps_rollup").read_text().split("\nPss:")[1].split()[0])
                total += memory_below(int(child))
    except (OSError, IndexError):
        pass  # It ended meanwhile.
    return total


@dataclass
class Usage:
    seconds: float
    cpu_seconds: float
    megabytes: float  # At the peak.


@dataclass
class Command:
    words: Sequence[object]
    output: Path | None = None  # A PNG, or a folder of them.
    exit_code: int = 0
    has_workers: bool = False
    variables: dict[str, str] = field(default_factory=dict)

    def pictures(self) -> list[Path]:
        if not self.output or not self.output.exists():
            return []
        return sorted(self.output.glob("*.png")) if self.output.is_dir() else [self.output]

    def run(self, folder: Path, watch_workers: bool = False) -> Usage:
        """Mesa's shader cache is `folder`/cache."""
        for picture in self.pictures():
            picture.unlink(missing_ok=True)
        cache = {"MESA_SHADER_CACHE_DIR": str(folder / "cache"), "XDG_CACHE_HOME": str(folder / "cache"),
                 "MESA_SHADER_CACHE_DISABLE": "false"}
        # GNU time is small. A child of this process would count Python's memory as its own.
        words = ["time", "--quiet", "--format=%M %U %S", f"--output={folder}/usage", *map(str, self.words)]
        peak = 0
        with open(folder / "log", "wb") as log:
            start = time.perf_counter()
            process = subprocess.Popen(words, env=os.environ | cache | self.variables, stdout=log, stderr=log)
            while watch_workers and process.poll() is None:
                peak = max(peak, memory_below(process.pid))
                time.sleep(0.05)
            process.wait()
            seconds = time.perf_counter() - start
        if process.returncode != self.exit_code:
            sys.exit(f"bench: {' '.join(words[4:10])} ended with {process.returncode}:\n"
                     + (folder / "log").read_text(errors="replace"))
        kilobytes, user, system = map(float, (folder / "usage").read_text().split())
        return Usage(seconds, user + system, max(peak, 1024 * kilobytes) / MEGABYTE)


@dataclass
class Measurement:
    """Medians. `megabytes` is the peak with a warm cache."""

    warm_seconds: float
    empty_seconds: float
    megabytes: float
    empty_cpu_seconds: float
    cache_files: int
    png_bytes: int


def measure(commands: Sequence[Command], runs: int, folder: Path) -> list[Measurement]:
    """The commands take turns, so that a change in the machine's load falls on all alike."""
    pairs: list[list[tuple[float, float, float, float, int]]] = [[] for _ in commands]
    for run in range(runs):
        for command, results in zip(commands, pairs):
            shutil.rmtree(folder / "cache", ignore_errors=True)
            (folder / "cache").mkdir()
            empty = command.run(folder)
            files = sum(path.is_file() for path in (folder / "cache").rglob("*"))
            warm = command.run(folder)
            if command.has_workers:  # Watching takes time, so it has a run of its own.
                warm.megabytes = results[0][2] if run else command.run(folder, watch_workers=True).megabytes
            results.append((warm.seconds, empty.seconds, warm.megabytes, empty.cpu_seconds, files))
    measurements = []
    for command, results in zip(commands, pairs):
        warm_seconds, empty_seconds, megabytes, cpu_seconds, cache_files = (
            float(statistics.median(column)) for column in zip(*results))
        measurements.append(Measurement(warm_seconds, empty_seconds, megabytes, cpu_seconds, round(cache_files),
                                        sum(picture.stat().st_size for picture in command.pictures())))
    return measurements


def print_table(title: str, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    if rows:
        print(f"\n{title}\n")
        for cells in [headings, ["---"] + ["---:"] * (len(headings) - 1), *rows]:
            print("| " + " | ".join(cells) + " |", flush=True)
