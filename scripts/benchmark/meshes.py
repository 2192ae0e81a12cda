"""The torus that the peer script draws and that generated models are made of."""

import numpy as np
from numpy.typing import NDArray


def torus(around: int, across: int) -> tuple[NDArray[np.float32], NDArray[np.uint32]]:
    """Vertices as rows of position, normal and uv, and the indices of 2 * around * across triangles."""
    v, u = np.meshgrid(np.linspace(0, 1, across + 1), np.linspace(0, 1, around + 1), indexing="ij")
    ring, tube = 2 * np.pi * u, 2 * np.pi * v
    normal = [np.cos(ring) * np.cos(tube), np.sin(ring) * np.cos(tube), np.sin(tube)]
    position = [np.cos(ring) + 0.4 * normal[0], np.sin(ring) + 0.4 * normal[1], 0.4 * normal[2]]
    vertices = np.stack([*position, *normal, u, v], axis=-1).reshape(-1, 8)
    corners = np.arange(len(vertices)).reshape(u.shape)[:-1, :-1].reshape(-1, 1)
    indices = corners + [0, 1, around + 2, 0, around + 2, around + 1]
    return vertices.astype(np.float32), indices.astype(np.uint32).ravel()
