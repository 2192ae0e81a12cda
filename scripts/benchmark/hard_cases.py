"""Work that has been slow or large in some release, beside the release that it is measured against."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from releases.history import Release

from . import inputs
from .comparison import worst_flip
from .measuring import Command, measure, print_table

# 90,000 rounds for each pixel, which is past the limit of Mesa 22's llvmpipe.
LONG_LOOP = """void mainImage(out vec4 color, in vec2 place) {
  float sum = 0.0;
  for (int row = 0; row < 300; ++row)
    for (int column = 0; column < 300; ++column) sum += fract(sin(place.y + float(row * column)));
  color = vec4(sum / 90000.0);
}
"""


@dataclass
class HardCase:
    title: str
    release: str
    words: list[object]  # texrender's arguments, without the output.
    extension: str = "png"
    exit_code: int = 0
    new_words: tuple[str, ...] = ()  # Further ones, which the release does not know.

    def command(self, program: Path, stem: Path, *more: str) -> Command:
        output = stem.with_suffix(f".{self.extension}")
        is_picture = self.extension == "png" and self.exit_code == 0
        return Command([program, *self.words, *more, "-o", output], output if is_picture else None, self.exit_code)


def planes(folder: Path, data: inputs.Data) -> HardCase:
    scene = inputs.write_scene(folder / "scene.json", inputs.translucent_planes(64))
    return HardCase("64 translucent planes", "1.0.0", [scene])


def sprites(folder: Path, data: inputs.Data) -> HardCase:
    scene = inputs.write_scene(folder / "scene.json", inputs.translucent_sprites(5000))
    return HardCase("5,000 translucent sprites", "1.0.0", [scene])


def see_through(folder: Path, data: inputs.Data) -> HardCase:
    material = {"alphaMode": "BLEND", "doubleSided": True,
                "pbrMetallicRoughness": {"baseColorFactor": [0.2, 0.5, 0.9, 0.4], "metallicFactor": 0}}
    model = inputs.write_model(folder / "model.gltf", 250, 140, materials=[material])
    return HardCase("a see-through mesh of 70,000 triangles", "1.1.0", [model])


def only_sorted(folder: Path, data: inputs.Data) -> HardCase:
    return HardCase("the same, only sorted", "1.1.0", see_through(folder, data).words,
                    new_words=("--set", "output.exact_translucency=false"))


def glass_vase(folder: Path, data: inputs.Data) -> HardCase:
    return HardCase("a thumbnail of GlassVaseFlowers", "1.1.0", [data.path(inputs.GLASS_VASE)])


def glass_grid(folder: Path, data: inputs.Data) -> HardCase:
    return HardCase("a thumbnail of TransmissionTest", "1.1.0", [data.path(inputs.GLASS_GRID)])


def long_loop(folder: Path, data: inputs.Data) -> HardCase:
    (folder / "loop.frag").write_text(LONG_LOOP)
    return HardCase("refusing a loop past the limit", "1.1.0", [folder / "loop.frag"], exit_code=2)


def large_cubemap(folder: Path, data: inputs.Data) -> HardCase:
    words = ["convert", data.path(inputs.LIGHTING), "--size", 4096]
    return HardCase("a KTX2 cubemap with faces of 4096", "1.1.0", words, extension="ktx2")


ROWS: dict[str, Callable[[Path, inputs.Data], HardCase]] = {
    row.__name__: row
    for row in (planes, sprites, see_through, only_sorted, glass_vase, glass_grid, long_loop, large_cubemap)}


def report(names: list[str], texrender: Path, data: inputs.Data, runs: int, scratch: Path) -> None:
    times, sizes = [], []
    for name in names:
        print(f"bench: {name}", file=sys.stderr)
        folder = scratch / name
        folder.mkdir()
        case = ROWS[name](folder, data)
        commands = [case.command(texrender, folder / "ours", *case.new_words),
                    case.command(Release.find(case.release).program(), folder / "peer")]
        ours, peer = results = measure(commands, runs, folder)
        times.append([case.title, case.release, *(f"{result.empty_seconds:.2f} s" for result in results),
                      f"{peer.empty_seconds / ours.empty_seconds:.2f}x",
                      *(f"{result.empty_cpu_seconds:.2f} s" for result in results)])
        sizes.append([case.title, *(f"{result.warm_seconds:.2f} s" for result in results),
                      *(f"{result.megabytes:.0f} MB" for result in results),
                      *(f"{result.cache_files}" for result in results),
                      f"{worst_flip(texrender, *commands):.3f}" if commands[0].output else ""])
    print_table("Hard cases, with Mesa's shader cache empty:",
                ["work", "release", "texrender", "release's", "faster by", "CPU time", "release's"], times)
    print_table("With it warm, the files left in it, and the difference between the two pictures:",
                ["work", "texrender", "release's", "memory", "release's", "files", "release's", "mean FLIP"], sizes)
