"""Builds a release from the history, and fails unless the present program gives exactly its pixels and exit codes.

The cases are the release's example scenes and variations of them, generated scenes, and the public files in the
folder TEXRENDER_TEST_DATA. The release's build and pictures are kept in the folder TEXRENDER_RELEASE_CACHE, by
default build-releases.
"""

import argparse
import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from . import cases
from .corrected import why_corrected
from .history import ROOT, Release, build
from .running import Case, differences, run, run_once


def driver_digest(program: Path) -> str:
    """Pixels are promised on one driver only, and llvmpipe's depend on the processor's instructions too."""
    devices = subprocess.check_output([program, "devices", "--json"])
    features = re.findall(rb"^(?:flags|Features).*", Path("/proc/cpuinfo").read_bytes(), re.M)[:1]
    return hashlib.sha256(b"".join([devices, *features])).hexdigest()[:8]


@dataclass
class Check:
    release: Release
    released: Path
    present: Path
    cache: Path
    scratch: Path

    def judge(self, case: Case) -> tuple[str, list[str]]:
        """Gives the verdict, and the lines that explain it."""
        folder = self.scratch / case.name
        repeat = shlex.join(case.command(self.present, folder))
        try:
            expected = run_once(self.released, case, self.cache)
            found = list(differences(self.released, expected, run(self.present, case, folder)))
        except (RuntimeError, subprocess.TimeoutExpired) as error:
            return "failed", [str(error), repeat]
        if found and not why_corrected(self.release.name, case.name):
            return "different", [*found, repeat, f"the release's: {expected.folder / 'files'}"]
        shutil.rmtree(folder)
        if found:
            return "corrected", [str(why_corrected(self.release.name, case.name))]
        return "identical" if expected.exit_code == 0 else "refused by both", []


def program_path(text: str) -> Path:
    if not (Path(text).is_file() and os.access(text, os.X_OK)):
        raise argparse.ArgumentTypeError(f"{text} is not a program")
    return Path(text).resolve()


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/test-release", description=__doc__)
    parser.add_argument("release", metavar="COMMIT", help="the release's commit, or its version")
    parser.add_argument("--texrender", metavar="PATH", type=program_path, help="the present program, if built")
    parser.add_argument("--released", metavar="PATH", type=program_path, help="the release's program, if built")
    parser.add_argument("--only", metavar="TEXT", action="append", help="a part of a case's name; repeatable")
    parser.add_argument("--seeds", metavar="N", type=int, default=16,
                        help="generated scenes of each kind (16); the see-through kinds get twice as many")
    parser.add_argument("--jobs", metavar="N", type=int, default=len(os.sched_getaffinity(0)),
                        help="cases at a time (one for each core)")
    parser.add_argument("--list", action="store_true", help="print the cases' names, and draw nothing")
    options = parser.parse_args()
    if options.jobs < 1 or options.seeds < 0:
        parser.error("--jobs must be at least 1, and --seeds at least 0")
    return options


def select_cases(release: Release, options: argparse.Namespace) -> list[Case]:
    found = [*cases.examples(release.sources()), *cases.generated(release, options.seeds)]
    if not (data := os.environ.get("TEXRENDER_TEST_DATA")):
        print("test-release: TEXRENDER_TEST_DATA is not set, so the public files are left out", file=sys.stderr)
    elif not Path(data).is_dir():
        sys.exit(f"test-release: TEXRENDER_TEST_DATA names {data}, which is not a folder")
    else:
        found += cases.public_files(Path(data).resolve(), release.sources())
    selected = [case for case in found if any(text in case.name for text in options.only or [""])]
    if not selected:
        sys.exit(f"test-release: no case's name holds {' or '.join(options.only)}; --list prints the names")
    return selected


def main() -> int:
    options = parse_options()
    release = Release.find(options.release)
    selected = select_cases(release, options)
    if options.list:
        print("\n".join(case.name for case in selected))
        return 0

    released = options.released or release.program()
    version = subprocess.check_output([released, "--version"], text=True).split()[-1]
    if release.name not in (version, release.commit):
        sys.exit(f"test-release: {released} is version {version}, not {release.name}")
    check = Check(release, released, options.texrender or build(ROOT), release.cache / driver_digest(released),
                  Path(tempfile.mkdtemp(prefix="texrender-release-")))
    verdicts: Counter[str] = Counter()
    with ThreadPoolExecutor(options.jobs) as pool:
        for case, (verdict, lines) in zip(selected, pool.map(check.judge, selected)):
            verdicts[verdict] += 1
            if lines:
                print("\n  ".join([f"{case.name}: {verdict}", *lines]), flush=True)
            if verdicts.total() % 100 == 0:
                print(f"test-release: {verdicts.total()} of {len(selected)}", file=sys.stderr)
    summary = ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common())
    print(f"{len(selected)} cases against {release.name}: {summary}")
    if verdicts["different"] or verdicts["failed"]:
        return 1
    shutil.rmtree(check.scratch)
    return 0


sys.exit(main())
