"""Runs a case, and tells how two of its results differ."""

import hashlib
import json
import shlex
import shutil
import struct
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from PIL import Image

TIME_LIMIT = 900  # In seconds. It only ends a program that hangs.


@dataclass(frozen=True)
class Case:
    name: str
    words: list[str | Path]  # texrender's arguments, without the output.
    output: str = "out.png"
    scene: str = ""  # The text of a generated scene, which `words` names only by its path.

    def command(self, program: Path, folder: Path) -> list[str]:
        return [str(word) for word in (program, *self.words, "-o", folder / "files" / self.output)]


@dataclass(frozen=True)
class Result:
    """A folder with all that a run left: its files, what it printed, and how it ended."""

    folder: Path

    @property
    def exit_code(self) -> int:
        return int((self.folder / "exit-code").read_text())

    @property
    def message(self) -> str:
        return (self.folder / "log").read_text(errors="replace").strip()

    def files(self) -> dict[str, Path]:
        top = self.folder / "files"
        return {str(path.relative_to(top)): path for path in sorted(top.rglob("*")) if path.is_file()}


def run(program: Path, case: Case, folder: Path) -> Result:
    shutil.rmtree(folder, ignore_errors=True)
    (folder / "files").mkdir(parents=True)
    with open(folder / "log", "wb") as log:
        code = subprocess.run(case.command(program, folder), stdout=log, stderr=log, timeout=TIME_LIMIT).returncode
    (folder / "exit-code").write_text(str(code))
    return Result(folder)


def run_once(program: Path, case: Case, cache: Path) -> Result:
    """Takes the result from the cache, if the same case has run before."""
    recipe = "\n".join([shlex.join(map(str, case.words)), case.output, case.scene])
    folder = cache / f"{case.name}-{hashlib.sha256(recipe.encode()).hexdigest()[:8]}"
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cache) as scratch:
            result = run(program, case, Path(scratch) / "result")
            if result.exit_code not in (0, 2):  # A kill or a full disk says nothing of the release.
                raise RuntimeError(f"the release ended with {result.exit_code}: {result.message}")
            if not folder.exists():
                result.folder.rename(folder)
    return Result(folder)


def without_version(path: Path) -> bytes:
    """A file's bytes, but for the part that names the program which wrote it."""
    data = path.read_bytes()
    if path.suffix != ".ktx2":
        return data
    levels, = struct.unpack_from("<I", data, 40)
    descriptor = struct.unpack_from("<II", data, 48)
    parts = [(0, 48), descriptor, *(struct.unpack_from("<QQ", data, 80 + 24 * level) for level in range(levels))]
    return b"".join(data[start:start + length] for start, length in parts)


def stored_samples(png: Path) -> bytes:
    with Image.open(png) as picture:
        return bytes(picture.tobytes())


def picture_difference(judge: Path, expected: Path, actual: Path) -> str | None:
    if without_version(expected) == without_version(actual):
        return None
    output = subprocess.run([judge, "compare", expected, actual, "--exact", "--json"], capture_output=True)
    if output.returncode > 1:
        return f"cannot be compared: {output.stderr.decode().strip()}"
    verdict = json.loads(output.stdout)
    if verdict["differing_pixels"]:
        return f"{verdict['differing_pixels']} pixels differ, by up to {verdict['max_channel_error']:.3g} of 255"
    if not verdict["match"]:
        return str(verdict["reason"])
    # `compare` looks only at what shows: not at the colour of clear pixels, or at a cubemap's smaller mip levels.
    if expected.suffix == ".png" and stored_samples(expected) == stored_samples(actual):
        return None
    return "what shows is the same, but other data differs"


def differences(judge: Path, expected: Result, actual: Result) -> Iterator[str]:
    """`judge` decodes the pictures. It is the release, so that a new fault cannot hide itself."""
    if actual.exit_code != expected.exit_code:
        yield f"exit code {actual.exit_code}, was {expected.exit_code}: {actual.message or expected.message}"
        return
    old, new = expected.files(), actual.files()
    for name in sorted(old.keys() | new.keys()):
        if name not in old or name not in new:
            yield f"{name} is {'new' if name in new else 'missing'}"
        elif difference := picture_difference(judge, old[name], new[name]):
            yield f"{name}: {difference}"
