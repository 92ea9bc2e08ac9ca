"""Write binary STL."""

import warnings
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from brep.arrays import Indices, flatten
from brep.elements import Solid
from brep.errors import FileError
from brep.geometry.vectors import cross
from brep.io import FileWarning
from brep.io.atomic import write_whole
from brep.progress import report

Singles = NDArray[np.float32]

TITLE = b"Genesis binary STL"
RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_BATCH = 8192  # triangles, whose arrays then stay in the cache
_DISTORTION = 1e-4  # of the model's size


def write(path: Path, solids: list[Solid], units: str | None) -> None:
    points, triangles = flatten(solids)[:2]
    if not (np.abs(points) <= np.finfo(np.float32).max).all():
        raise FileError(f"cannot write {path}: a coordinate is too large for STL's single precision")
    rounded = points.astype(np.float32)
    if len(points) and np.abs(points - rounded).max() > _DISTORTION * max(map(np.ptp, points.T)):
        message = f"{path}: STL's single precision distorts a model so far from the origin; OBJ would not"
        warnings.warn(message, FileWarning, stacklevel=3)
    if crowded := _nonmanifold_edges(rounded, triangles):
        message = (
            f"{path} is not manifold: STL cannot keep apart the faces that touch along {crowded:,} "
            f"edge{'s' * (crowded > 1)}; 3MF can"
        )
        warnings.warn(message, FileWarning, stacklevel=3)
    with write_whole(path) as stream:
        # Readers in C print the title up to its first NUL.
        stream.write(TITLE.ljust(80, b"\0") + len(triangles).to_bytes(4, "little"))
        for start in range(0, len(triangles), _BATCH):
            report(f"writing triangle {start + 1:,} of {len(triangles):,} to {path.name}")
            stream.write(_records(rounded.take(triangles[start : start + _BATCH], axis=0)).data)


def _records(corners: Singles) -> NDArray[np.void]:
    records = np.zeros(len(corners), RECORD)
    # Adding 0.0 turns -0.0 into 0.0, for readers that match vertices by their bytes.
    records["corners"] = corners + np.float32(0)
    # Checkers compare each normal with the corners as they are written.
    a, b, c = corners.transpose(1, 2, 0).astype(np.float64, order="C")
    x, y, z = normals = np.array(cross(b - a, c - a))
    lengths = np.sqrt(x * x + y * y + z * z)
    records["normal"] = (normals / np.where(lengths > 0, lengths, 1)).T
    return records


def _nonmanifold_edges(points: Singles, triangles: Indices) -> int:
    """How many edges have more than two triangles, once points that STL makes equal are one vertex."""
    a, b, c = _numbered(points).take(triangles.T)
    if not (whole := (a != b) & (b != c) & (c != a)).all():  # readers drop a triangle that has collapsed
        a, b, c = a[whole], b[whole], c[whole]
    # The surface is closed, so as many sides run one way along an edge as the other.
    sides = np.concatenate([(start * len(points) + end)[start < end] for start, end in ((a, b), (b, c), (c, a))])
    sides.sort()
    repeats = sides[1:][sides[1:] == sides[:-1]]
    return int(np.count_nonzero(np.diff(repeats, prepend=-1)))


def _numbered(points: Singles) -> Indices:
    """The same number for equal points. Sorting whole numbers is many times quicker than sorting rows."""
    x, y, z = (points + np.float32(0)).view(np.uint32).T.astype(np.uint64)
    plan = np.unique(x << 32 | y, return_inverse=True)[1].astype(np.uint64)
    return np.unique(plan << 32 | z, return_inverse=True)[1]
