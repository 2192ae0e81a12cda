"""The script that a careful user would write with moderngl and Pillow in place of texrender.

Usage: peer marble SIZE OUT.png SCALE [OUT.png SCALE ...]
       peer mirror FACES_FOLDER OUT.png
"""

import ctypes
import os
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import moderngl
import numpy as np
from PIL import Image

from .meshes import torus

FACES = ["posx", "negx", "posy", "negy", "posz", "negz"]
EYE = np.array([0, -2, 3.6])
GL_TEXTURE_CUBE_MAP = 0x8513
SHADERS = Path(__file__).parent
workers = ThreadPoolExecutor(len(os.sched_getaffinity(0)))


def clip_from_world(aspect: float) -> bytes:
    """Upside down, so that rows are read back in the order of a PNG's."""
    back = EYE / np.linalg.norm(EYE)
    right = np.array([1.0, 0, 0])
    view = np.eye(4)
    view[:3, :3] = [right, np.cross(back, right), back]
    view[:3, 3] = -view[:3, :3] @ EYE
    zoom, near, far = 1 / np.tan(np.radians(45 / 2)), 1, 10
    depth = [0, 0, (far + near) / (near - far), 2 * far * near / (near - far)]
    projection = np.array([[zoom / aspect, 0, 0, 0], [0, -zoom, 0, 0], depth, [0, 0, -1, 0]])
    return bytes((projection @ view).T.astype("f4").tobytes())


class Canvas:
    """A torus in a picture of four samples a pixel."""

    def __init__(self, size: tuple[int, int], fragment_shader: str) -> None:
        self.size = size
        self.gl = gl = moderngl.create_standalone_context(backend="egl")
        self.samples = gl.framebuffer(gl.renderbuffer(size, samples=4), gl.depth_renderbuffer(size, samples=4))
        self.pixels = gl.framebuffer(gl.renderbuffer(size))
        self.samples.use()
        self.program = self.compile("torus.vert", fragment_shader)
        self.program["clip_from_world"].write(clip_from_world(size[0] / size[1]))
        self.program["eye"].value = tuple(EYE)
        vertices, indices = torus(128, 64)
        layout = (gl.buffer(vertices), "3f 3f 8x", "vertex_position", "vertex_normal")
        self.torus = gl.vertex_array(self.program, [layout], gl.buffer(indices))
        gl.enable(moderngl.DEPTH_TEST | moderngl.CULL_FACE)
        gl.front_face = "cw"

    def compile(self, vertex_shader: str, fragment_shader: str) -> moderngl.Program:
        return self.gl.program(vertex_shader=(SHADERS / vertex_shader).read_text(),
                               fragment_shader=(SHADERS / fragment_shader).read_text())

    def read(self) -> bytes:
        self.gl.copy_framebuffer(self.pixels, self.samples)
        return bytes(self.pixels.read(components=4))

    def save(self, pixels: bytes, path: str) -> None:
        Image.frombytes("RGB", self.size, pixels, "raw", "RGBX").save(path, compress_level=1)


def marble(size: str, *paths_and_scales: str) -> None:
    canvas = Canvas((int(size), int(size)), "marble.frag")

    def pictures() -> Iterator[bytes]:
        for scale in paths_and_scales[1::2]:
            canvas.program["scale"].value = float(scale)
            canvas.samples.clear(0x20 / 255, 0x20 / 255, 0x24 / 255, 1)
            canvas.torus.render()
            yield canvas.read()

    list(workers.map(canvas.save, pictures(), paths_and_scales[::2]))


def mirror(folder: str, path: str) -> None:
    decoding = workers.map(lambda face: bytes(Image.open(f"{folder}/{face}.jpg").tobytes()), FACES)
    canvas = Canvas((1920, 1080), "mirror.frag")
    backdrop = canvas.compile("backdrop.vert", "backdrop.frag")
    backdrop["clip_from_world"].write(clip_from_world(1920 / 1080))
    backdrop["eye"].value = tuple(EYE)
    faces = b"".join(decoding)
    edge = round((len(faces) / 18) ** 0.5)
    cubemap = canvas.gl.texture_cube((edge, edge), 3, faces)
    cubemap.filter = moderngl.LINEAR_MIPMAP_LINEAR, moderngl.LINEAR
    cubemap.use()
    ctypes.CDLL("libOpenGL.so.0").glGenerateMipmap(GL_TEXTURE_CUBE_MAP)  # moderngl 5.7 has no call for it.
    canvas.samples.clear()
    canvas.torus.render()
    canvas.gl.vertex_array(backdrop, []).render(vertices=3)
    canvas.save(canvas.read(), path)


if __name__ == "__main__":
    if sys.argv[1] == "marble":
        marble(*sys.argv[2:])
    else:
        mirror(*sys.argv[2:])
