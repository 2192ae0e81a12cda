"""Release 1.0.0, built from the project's own history, as a peer."""

import functools
import subprocess
import sys
from pathlib import Path

NAME = "1.0.0"
COMMIT = "8654a9af9f"
ROOT = Path(__file__).resolve().parents[2]


@functools.cache
def checkout() -> Path:
    folder = ROOT / f"build-{NAME}"
    if not (folder / "CMakeLists.txt").exists():
        archive = subprocess.run(["git", "-C", ROOT, "archive", COMMIT], stdout=subprocess.PIPE)
        if archive.returncode != 0:
            sys.exit(f"bench: commit {COMMIT} is not in this clone; run `git fetch --unshallow`")
        folder.mkdir(exist_ok=True)
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    return folder


@functools.cache
def program() -> Path:
    subprocess.run([checkout() / "scripts/run", "--version"], stdout=sys.stderr, check=True)
    return checkout() / "build/texrender"
