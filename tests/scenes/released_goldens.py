"""Usage: released_goldens.py PROGRAM. Checks that the scenes of release 1.0.0 still pass that release's goldens."""

import json
import subprocess
import sys
import tempfile

RELEASE = "8654a9af9f"
SKIPPED = 77

# The scenes whose released picture was wrong, each with the reason. docs/upgrading.md tells users of each.
CORRECTED = {}

try:
    archive = subprocess.run(["git", "archive", RELEASE, "scenes", "assets", "tests/golden"], capture_output=True)
except FileNotFoundError:
    archive = None
if archive is None or archive.returncode != 0:
    print(f"skipped: this is not a clone that has the commit {RELEASE}")
    sys.exit(SKIPPED)

with tempfile.TemporaryDirectory() as folder:
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    command = [sys.argv[1], "test", "scenes", "--golden", "tests/golden", "--json"]
    scenes = json.loads(subprocess.run(command, cwd=folder, stdout=subprocess.PIPE).stdout)["scenes"]

problems = [] if len(scenes) == 53 else [f"the release has 53 scenes, but {len(scenes)} ran"]
for scene in scenes:
    expected = "failed" if scene["name"] in CORRECTED else "passed"
    if scene["status"] != expected:
        problems.append(f"{scene['name']} should have {expected}, but is {scene['status']}: {scene['message']}")
sys.exit("\n".join(problems) or None)
