"""Earlier releases, taken from the project's own history and built in a cache folder."""

import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COMMITS = {"1.0.0": "8654a9af9f", "1.1.0": "2d07baa4ef"}


class MissingCommit(SystemExit):
    def __init__(self, name: str) -> None:
        super().__init__(f"{name} is no release or commit here; a shallow clone needs `git fetch --unshallow`")


def build(sources: Path, variables: dict[str, str] | None = None) -> Path:
    subprocess.run([sources / "scripts/run", "--version"], stdout=sys.stderr, check=True,
                   env=os.environ | (variables or {}))
    return sources / "build/texrender"


@dataclass(frozen=True)
class Release:
    name: str  # Its version or, if it has none, its commit.
    commit: str

    @staticmethod
    def find(name: str) -> "Release":
        """Takes a version, or any name that git has for a commit."""
        words = ["git", "-C", str(ROOT), "rev-parse", "--verify", "--quiet", COMMITS.get(name, name) + "^{commit}"]
        try:
            commit = subprocess.check_output(words, text=True, stderr=subprocess.DEVNULL)[:10]
        except (FileNotFoundError, subprocess.CalledProcessError):
            raise MissingCommit(name) from None
        return Release(next((version for version in COMMITS if COMMITS[version] == commit), commit), commit)

    @property
    def cache(self) -> Path:
        return Path(os.environ.get("TEXRENDER_RELEASE_CACHE") or ROOT / "build-releases").resolve() / self.name

    def extract(self, folder: Path) -> None:
        archive = subprocess.check_output(["git", "-C", ROOT, "archive", self.commit])
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)

    def sources(self) -> Path:
        folder = self.cache / "sources"
        if not folder.exists():
            self.cache.mkdir(parents=True, exist_ok=True)
            partial = Path(tempfile.mkdtemp(dir=self.cache))
            self.extract(partial)
            partial.rename(folder)
        return folder

    def program(self) -> Path:
        program = self.sources() / "build/texrender"
        # A release that installs Debian's compiler is built with that one, as it was for its users.
        takes_debians = "g++" in (self.sources() / "scripts/packages.txt").read_text().splitlines()
        variables = {"PATH": "/usr/bin:" + os.environ["PATH"]} if takes_debians else {}
        return program if program.exists() else build(self.sources(), variables)
