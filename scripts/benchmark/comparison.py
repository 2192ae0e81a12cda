"""The same work, done by texrender, by its last release, and by another tool."""

import contextlib
import json
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from PIL import Image

from releases.history import Release

from . import inputs
from .measuring import MEGABYTE, Command, Measurement, measure, print_table

SCRIPT = [sys.executable, "-B", "-m", "benchmark.peer"]
RELEASE = "1.1.0"
GALLERY = "1.0.0"  # Its scenes are a workload that never changes.


@dataclass
class Contest:
    title: str
    ours: Command
    peer_name: str = ""
    peer: Command | None = None
    flip_limit: float = 0.05  # The highest mean FLIP error at which the pictures count as alike.
    is_one_picture: bool = True


@dataclass
class Bench:
    """Sets up each contest in a scratch folder."""

    texrender: Path
    data: inputs.Data
    folder: Path
    cleanup: contextlib.ExitStack

    def render(self, scene: inputs.Scene) -> Command:
        path, output = inputs.write_scene(self.folder / "scene.json", scene), self.folder / "ours.png"
        return Command([self.texrender, path, "-o", output], output)

    def alone(self, title: str, *words: object) -> Contest:
        """Work that no other tool does. A batch writes a folder."""
        is_batch = words[0] == "batch"
        output = self.folder / ("ours" if is_batch else "ours.png")
        return Contest(title, Command([self.texrender, *words, "-o", output], output, has_workers=is_batch),
                       is_one_picture=not is_batch)

    def start_xvfb(self) -> str:
        """Gives the display's name. The server's start is not counted in the peer's time, nor its memory."""
        server = self.cleanup.enter_context(subprocess.Popen(
            ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1024x1024x24"],
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True))
        self.cleanup.callback(server.terminate)
        number = server.stdout.readline().strip() if server.stdout else ""
        if not number:
            sys.exit("bench: Xvfb did not start")
        return f":{number}"


def gallery(bench: Bench) -> Contest:
    return bench.alone("the 53 scenes of 1.0.0", "batch", Release.find(GALLERY).sources() / "scenes")


def teapot(bench: Bench) -> Contest:
    scene = Release.find(GALLERY).sources() / "scenes/teapot.json"
    return bench.alone("the mirror teapot, 960x480", scene)


def thumbnail(bench: Bench) -> Contest:
    return bench.alone("a glTF thumbnail, 512x512", bench.data.path(inputs.MODEL))


def shared_hdr(bench: Bench) -> Contest:
    panorama, scenes = bench.folder / "4k.hdr", bench.folder / "scenes"
    subprocess.run([bench.texrender, "convert", bench.data.path(inputs.LIGHTING), "-o", panorama,
                    "--to", "equirect", "--size", "2048"], check=True)
    scenes.mkdir()
    for i in range(6):
        material = {"type": "pbr", "color": "#c87533", "metallic": i % 2, "roughness": 0.1 + 0.15 * i}
        scene = inputs.torus_scene(512, 512, material) | {"environment": str(panorama)}
        inputs.write_scene(scenes / f"{i}.json", scene)
    return bench.alone("6 scenes under one 4K HDR, 512x512", "batch", scenes)


def marble(bench: Bench) -> Contest:
    output = bench.folder / "peer.png"
    peer = Command([*SCRIPT, "marble", 1024, output, 3], output)
    return Contest("marble, 1024x1024", bench.render(inputs.marble_scene()), "moderngl", peer)


def mirror(bench: Bench) -> Contest:
    output, faces = bench.folder / "peer.png", bench.data.path(inputs.CUBEMAP)
    ours = bench.render(inputs.torus_scene(1920, 1080, "mirror") | {"environment": str(faces)})
    return Contest("mirror, 1920x1080", ours, "moderngl", Command([*SCRIPT, "mirror", faces, output], output))


def batch(bench: Bench) -> Contest:
    scenes, ours, theirs = (bench.folder / name for name in ("scenes", "ours", "peer"))
    scales = inputs.write_marble_batch(scenes, 100, 512)
    ours.mkdir()
    theirs.mkdir()
    pictures = [word for name, scale in scales.items() for word in (theirs / f"{name}.png", scale)]
    return Contest("100 marble scenes, 512x512",
                   Command([bench.texrender, "batch", scenes, "-o", ours], ours, has_workers=True),
                   "moderngl", Command([*SCRIPT, "marble", 512, *pictures], theirs), is_one_picture=False)


def model(bench: Bench) -> Contest:
    output = bench.folder / "peer.png"
    path, lighting = bench.data.path(inputs.MODEL), bench.data.path(inputs.LIGHTING)
    ours = bench.render({
        "output": {"width": 1024, "height": 1024, "samples": 4, "tonemap": "neutral"},
        "camera": {"position": [0, 0.03, 0.11], "target": [0, 0.03, 0]},
        "environment": {"path": str(lighting), "rotation": -90},  # As F3D turns it.
        "objects": [{"shape": str(path)}],
    })
    peer = Command(["f3d", path, "--dry-run", f"--output={output}", "--resolution=1024,1024", f"--hdri={lighting}",
                    "--tone-mapping", "--camera-position=0,0.03,0.11", "--camera-focal-point=0,0.03,0",
                    "--camera-view-up=0,1,0", "--camera-view-angle=45"],
                   output, variables={"DISPLAY": bench.start_xvfb()})
    # F3D has a tone curve of its own, and adds lights to the environment's.
    return Contest("model, 1024x1024", ours, "F3D", peer, flip_limit=0.4)


def panorama(bench: Bench) -> Contest:
    ours, theirs, source = bench.folder / "ours.png", bench.folder / "peer.png", bench.data.path(inputs.PANORAMA)
    peer = ["ffmpeg", "-nostdin", "-i", source, "-vf", "v360=equirect:c6x1:w=6144:h=1024:interp=linear",
            "-pix_fmt", "rgb24", "-compression_level", 1, "-pred", "up", theirs]
    return Contest("panorama to a strip, 6144x1024",
                   Command([bench.texrender, "convert", source, "-o", ours, "--to", "strip", "--size", 1024], ours),
                   "ffmpeg", Command(peer, theirs), flip_limit=0.1)


def views(bench: Bench) -> Contest:
    ours, theirs = bench.folder / "ours", bench.folder / "peer"
    words = [bench.texrender, bench.data.path(inputs.MODEL), "--set", "camera.target=[0,0.03,0]", "--set"]
    places = [f"camera.position=[{0.2 * np.sin(angle)},0.07,{0.2 * np.cos(angle)}]"
              for angle in np.radians(np.arange(36) * 10)]
    runs = [[*words, place, "-o", theirs / f"{i:04}.png"] for i, place in enumerate(places)]
    return Contest("36 views of a model, 512x512",
                   Command([*words, places[0], "--views", 36, "--split", "-o", ours / "view.png"], ours),
                   "36 runs", Command(["sh", "-ec", "\n".join(shlex.join(map(str, run)) for run in runs)], theirs),
                   is_one_picture=False)


def screenshots(bench: Bench) -> Contest:
    picture = Image.open(bench.data.path(inputs.PANORAMA)).resize((240, 135))
    picture.resize((1920, 1080), Image.Resampling.NEAREST).save(bench.folder / "one.png")
    folders = [bench.folder / "expected", bench.folder / "actual"]
    for folder in folders:
        folder.mkdir()
        for i in range(1000):
            shutil.copy(bench.folder / "one.png", folder / f"{i:04}.png")
    return Contest("1,000 equal pairs, 1920x1080",
                   Command([bench.texrender, "compare", *folders], has_workers=True),
                   "diff -r", Command(["diff", "-r", *folders]), is_one_picture=False)


def flip(bench: Bench) -> Contest:
    first, second = bench.folder / "first.png", bench.folder / "second.png"
    picture = Image.open(bench.data.path(inputs.PANORAMA)).resize((1920, 1080))
    picture.save(first, compress_level=1)
    levels = np.asarray(picture)
    Image.fromarray(np.where(levels < 240, levels + 12, levels - 12)).save(second, compress_level=1)
    return Contest("FLIP, 1920x1080", Command([bench.texrender, "compare", first, second], exit_code=1),
                   is_one_picture=False)


ROWS: dict[str, Callable[[Bench], Contest]] = {
    row.__name__: row for row in (gallery, teapot, thumbnail, shared_hdr, marble, mirror, batch, model, panorama,
                                  views, screenshots, flip)}


def measure_floor(folder: Path, runs: int) -> Measurement:
    subprocess.run(["cc", "-O2", Path(__file__).with_name("floor.c"), "-o", folder / "floor", "-lEGL"], check=True)
    return measure([Command([folder / "floor"])], runs, folder)[0]


def worst_flip(texrender: Path, ours: Command, peer: Command) -> float:
    """The highest mean FLIP error of any pair of pictures."""
    errors = []
    for pair in zip(ours.pictures(), peer.pictures(), strict=True):
        result = subprocess.run([texrender, "compare", *pair, "--json"], stdout=subprocess.PIPE)
        verdict = json.loads(result.stdout)
        errors.append(float(verdict["flip_mean"]) if verdict["expected"] == verdict["actual"] else 1.0)
    return max(errors)


def time_cells(contest: Contest, seconds: list[float], floor: float) -> list[str]:
    released, ours, *peer = seconds
    rivalry = [contest.peer_name, f"{peer[0]:.2f} s", f"{peer[0] / ours:.1f}x"] if peer else [""] * 3
    return [contest.title, f"{ours:.2f} s", f"{released:.2f} s", *rivalry,
            f"{ours / floor:.1f}" if contest.is_one_picture else ""]


def report(names: list[str], texrender: Path, data: inputs.Data, runs: int, scratch: Path) -> bool:
    """Prints the tables, and tells whether all pictures were alike."""
    floor = measure_floor(scratch, runs)
    warm = [["floor: open a context", f"{floor.warm_seconds:.2f} s", *[""] * 4, "1.0"]]
    empty = [["floor: open a context", f"{floor.empty_seconds:.2f} s", *[""] * 4, "1.0"]]
    sizes = [["floor: open a context", f"{floor.megabytes:.0f} MB", *[""] * 5]]
    all_alike = True
    for name in names:
        print(f"bench: {name}", file=sys.stderr)
        (scratch / name).mkdir()
        with contextlib.ExitStack() as cleanup:
            contest = ROWS[name](Bench(texrender, data, scratch / name, cleanup))
            # The release goes first, so that the pictures that stay are ours.
            released = replace(contest.ours, words=[Release.find(RELEASE).program(), *contest.ours.words[1:]])
            commands = [released, contest.ours, *([contest.peer] if contest.peer else [])]
            timed = measure(commands, runs, scratch / name)
        warm.append(time_cells(contest, [result.warm_seconds for result in timed], floor.warm_seconds))
        empty.append(time_cells(contest, [result.empty_seconds for result in timed], floor.empty_seconds))
        results = timed[1:]
        cells = [f"{result.megabytes:.0f} MB" for result in results]
        if contest.peer and contest.peer.output:
            error = worst_flip(texrender, contest.ours, contest.peer)
            all_alike &= error <= contest.flip_limit
            cells += [f"{result.png_bytes / MEGABYTE:.2f} MB" for result in results]
            cells += [f"{results[0].png_bytes / results[1].png_bytes - 1:+.0%}",
                      f"{error:.3f}" + ("" if error <= contest.flip_limit else f", over {contest.flip_limit}")]
        sizes.append([contest.title, *cells, *[""] * (6 - len(cells))])
    headings = ["work", "texrender", RELEASE, "peer", "peer's time", "faster by", "floors"]
    print_table("With Mesa's shader cache empty, as on a new CI runner:", headings, empty)
    print_table("With it warm:", headings, warm)
    print_table("Peak memory, file sizes, and the difference between the two pictures:",
                ["work", "memory", "peer's", "PNG", "peer's", "change", "mean FLIP"], sizes)
    return all_alike
