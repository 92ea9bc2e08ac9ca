"""The exact result, as polygons."""

from collections import Counter

import igl.copyleft.cgal as cgal
import numpy as np

from brep.arrays import flatten
from brep.assemble import assemble_parts
from brep.elements import Solid
from brep.measures import polygon_area_vector
from brep.model import Model
from brep.nesting import nest_shells
from brep.sides import components
from brep.vectors import norm


def run(model: Model, n: int, plus: list[Solid], minus: list[Solid]) -> Solid:
    a, b = flatten(plus), flatten(minus)
    if n > len(a.triangles):
        return Solid(model)
    faces = a.faces + b.faces
    sources = np.concatenate([a.sources, b.sources + len(a.faces)])
    pts = np.round(np.vstack([a.points, b.points]) * 2**30) / 2**30
    given = set(map(tuple, pts.tolist()))
    tris = np.vstack([a.triangles, b.triangles[:, ::-1] + len(a.points)])
    tetra = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) * 8 * np.abs(pts).max()
    for k in range(1, n):
        tris = np.vstack([tris, np.array([[0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3]]) + len(pts)])
        pts = np.vstack([pts, tetra * k])
    v, f, j = cgal.mesh_boolean(pts, tris, type_str="union")
    keep = j < len(sources)
    f, src, points = f[keep].tolist(), sources[j[keep]].tolist(), list(map(tuple, v.tolist()))
    side = {(src[t], x[k - 1], x[k]): t for t, x in enumerate(f) for k in range(3)}
    part = components(len(f), ((t, side[s, q, p]) for (s, p, q), t in side.items() if (s, q, p) in side))
    rims: dict[int, dict[int, list[int]]] = {}
    degree: Counter[int] = Counter()
    for (s, p, q), t in side.items():
        if (s, q, p) not in side:
            rims.setdefault(part[t], {}).setdefault(p, []).append(q)
            degree[p] += 1
    outlines, holes, origins = [], {}, []
    for t in sorted(rims, key=src.__getitem__):
        loops = []
        for start in rims[t]:
            loop, p = [], start
            while rims[t][p]:
                if degree[p] > 2 or points[p] in given:
                    loop.append(p)
                p = rims[t][p].pop()
            if loop:
                loops.append(loop)
        loops.sort(key=lambda loop: -norm(polygon_area_vector([points[p] for p in loop])))
        holes[len(outlines)] = loops[1:]
        outlines.append(loops[0])
        origins.append(faces[src[t]])
    made = assemble_parts(model, points, outlines, holes)
    nest_shells(model, made.solid)
    for old, new in zip(origins, made.faces, strict=True):
        model.labels.copy(old, new)
    for solid in plus:
        model.labels.copy(solid, made.solid)
    return made.solid
