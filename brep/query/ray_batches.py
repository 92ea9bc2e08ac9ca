"""Many rays at once at triangles that stay as they are, by Embree: quick, but in single precision.

Pictures, drawings and picking use this. Rules need `rays`, which is exact to the tolerance and follows the model.
"""

import os
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from embreex.mesh_construction import TriangleMesh
from embreex.rtcore_scene import EmbreeScene
from numpy.typing import NDArray

_SHARE = 8192  # rays at a time for a thread


class RayCaster:
    """Keep coordinates near the origin, where single precision is finest."""

    def __init__(self, corners: NDArray[Any]) -> None:
        self._scene = EmbreeScene(robust=True)
        TriangleMesh(self._scene, _single(corners))

    def first_hits(self, origins: NDArray[Any], directions: NDArray[Any]) -> NDArray[np.int32]:
        """The triangle that each ray meets first, or -1."""
        return self._run("INTERSECT", origins, directions)

    def are_clear(self, origins: NDArray[Any], directions: NDArray[Any], reach: float) -> NDArray[np.bool_]:
        """Whether each ray goes this far and meets nothing."""
        return self._run("OCCLUDED", origins, directions, np.full(len(origins), reach)) < 0

    def _run(self, query: str, *columns: NDArray[Any]) -> NDArray[np.int32]:
        """Embree lets go of Python's lock, so many rays are shared among the cores."""

        def cast(rows: slice) -> NDArray[np.int32]:
            return self._scene.run(*(_single(each[rows]) for each in columns), query=query)

        count = len(columns[0])
        if count < 2 * _SHARE:
            return cast(slice(count))
        first = cast(slice(1))  # the first ray builds Embree's tree, which only one thread may do
        with ThreadPoolExecutor(os.cpu_count()) as threads:
            rest = threads.map(cast, [slice(start, start + _SHARE) for start in range(1, count, _SHARE)])
            return np.concatenate([first, *rest])


def _single(numbers: NDArray[Any]) -> NDArray[np.float32]:
    return np.asarray(numbers, np.float32)
