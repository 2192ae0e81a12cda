"""Usage: run_page.py PROGRAM PAGE [--update] [--except=NAME...]

Follows a page of the manual, beside copies of the examples.

- A block is saved as NAME if the text before it ends in "`NAME`:".
- Every `json` block is a scene, and must render.
- Every line of an `sh` block that starts with "texrender " or "python3 " must exit with 0, or with N if it ends
  in "# exit N".
- Every relative link must lead to a file.
- A picture pictures/NAME must match the file NAME that the commands wrote; --update replaces one that does not.
  A picture that --except names must be written, but is not compared.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

BLOCK = re.compile(r"(?:`(?P<name>[\w./-]+\.\w+)`:\s*)?^```(?P<language>\w*)\n(?P<text>.*?)^```$", re.M | re.S)
LINK = re.compile(r"\]\((?!\w+:)([^)#]+)[^)]*\)")


def commands_in(page, folder):
    """Saves each file when the page comes to it."""
    for block in BLOCK.finditer(page):
        name = block["name"] or "unnamed.json"
        if block["language"] == "sh":
            lines = block["text"].replace("\\\n", " ").splitlines()
            yield from (line for line in lines if line.startswith(("texrender ", "python3 ")))
        elif block["name"] or block["language"] == "json":
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(block["text"], encoding="utf-8")
        if block["language"] == "json":
            yield f"texrender {name} --size 48x48 --time 0 -o - > /dev/null"


def main(program, path, options):
    excepted = {option.removeprefix("--except=") for option in options if option.startswith("--except=")}
    options = [option for option in options if not option.startswith("--except=")]
    page = path.read_text(encoding="utf-8")
    links = LINK.findall(BLOCK.sub("", page))
    problems = [f"broken link: {link}" for link in links if not (path.parent / link).exists()]
    environment = {**os.environ, "PATH": f"{program.resolve().parent}:{os.environ['PATH']}"}
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name in ("scenes", "assets", "tests/golden"):
            shutil.copytree(name, folder / name)
        for command in commands_in(page, folder):
            print(command, flush=True)
            expected = re.search(r"# exit (\d+)$", command)
            run = subprocess.run(["bash", "-o", "pipefail", "-c", command], cwd=folder, env=environment,
                                 timeout=600, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL)
            if run.returncode != (int(expected[1]) if expected else 0):
                problems.append(f"exit {run.returncode}: {command}")
        for link in filter(lambda link: link.startswith("pictures/"), links):
            drawn = folder / link.removeprefix("pictures/")
            if drawn.name in excepted and drawn.exists():
                print(f"{link} is not compared")
            elif subprocess.run([program, "compare", path.parent / link, drawn, *options]).returncode != 0:
                problems.append(f"{link} is not what the commands draw")
    return "\n".join(f"{path.name}: {problem}" for problem in problems) or None


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:]))
