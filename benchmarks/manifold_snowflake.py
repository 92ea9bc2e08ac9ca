"""The snowflake as a script would make it without Genesis: a union of tetrahedra. Usage: DEPTH FILE.stl"""

import struct
import sys

import numpy as np
from manifold3d import Manifold, Mesh64, OpType

FACES = np.array([[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]], np.uint64)


def tetrahedra(depth: int) -> np.ndarray:
    first = np.array([[1, 1, 1], [-1, 1, -1], [1, -1, -1], [-1, -1, 1]]) / 8**0.5
    found, triangles = [first[None]], first[FACES]
    for _ in range(depth):
        a, b, c = triangles.swapaxes(0, 1)
        p, q, r = (a + b) / 2, (b + c) / 2, (c + a) / 2
        normal = np.cross(q - p, r - p)
        rise = np.linalg.norm(q - p, axis=1) * (2 / 3) ** 0.5 / np.linalg.norm(normal, axis=1)
        top = (p + q + r) / 3 + normal * rise[:, None]
        found.append(np.stack([p, q, r, top], axis=1))
        parts = ((a, p, r), (p, b, q), (r, q, c), (p, q, top), (q, r, top), (r, p, top))
        triangles = np.concatenate([np.stack(part, axis=1) for part in parts])
    return np.concatenate(found)


def main(depth: int, path: str) -> None:
    solids = [Manifold(Mesh64(corners.copy(), FACES)) for corners in tetrahedra(depth)]
    mesh = Manifold.batch_boolean(solids, OpType.Add).to_mesh64()
    records = np.zeros(len(mesh.tri_verts), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["corners"] = mesh.vert_properties[mesh.tri_verts]
    with open(path, "wb") as file:
        file.write(bytes(80) + struct.pack("<I", len(records)) + records.tobytes())


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
