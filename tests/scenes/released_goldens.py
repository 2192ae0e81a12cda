"""Usage: released_goldens.py PROGRAM VERSION. Checks that a release's scenes still pass that release's goldens."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from releases.corrected import why_corrected
from releases.history import MissingCommit, Release

SKIPPED = 77

try:
    release = Release.find(sys.argv[2])
except MissingCommit as error:
    print(f"skipped: {error}")
    sys.exit(SKIPPED)

with tempfile.TemporaryDirectory() as folder:
    release.extract(Path(folder))
    count = len(list(Path(folder, "scenes").rglob("*.json")))
    command = [sys.argv[1], "test", "scenes", "--golden", "tests/golden", "--json"]
    scenes = json.loads(subprocess.run(command, cwd=folder, stdout=subprocess.PIPE).stdout)["scenes"]

problems = [] if len(scenes) == count else [f"the release has {count} scenes, but {len(scenes)} ran"]
for scene in scenes:
    # A correction may be so small that the golden still passes.
    allowed = ["passed", "failed"] if why_corrected(release.name, f"scenes/{scene['name']}") else ["passed"]
    if scene["status"] not in allowed:
        problems.append(f"{scene['name']} should have passed, but is {scene['status']}: {scene['message']}")
sys.exit("\n".join(problems) or None)
