"""Keep the uses of a nonmanifold edge apart in an indexed file.

Uses that end at the same two vertex uses would be one edge with four faces, and the mesh not watertight.
So each but the first gets a vertex of its own, midway.
"""

from collections.abc import Iterable

from brep.elements import EdgeHalf, Face, Point, Vertex
from brep.triangulate import triangulate
from brep.vectors import midpoint


class Midpoint:
    def __init__(self, a: Vertex, b: Vertex) -> None:
        self.point: Point = midpoint(a.point, b.point)


Corner = Vertex | Midpoint
Triangles = list[tuple[Corner, Corner, Corner]]


def parted_seams(halves: Iterable[EdgeHalf]) -> tuple[list[Midpoint], dict[Face, Triangles]]:
    """For the halves of a solid's nonmanifold edges: the vertices to add, and the faces that change."""
    twins: dict[tuple[Vertex, Vertex], list[EdgeHalf]] = {}
    for half in halves:
        if half.vertex.id < half.mate.vertex.id:
            twins.setdefault((half.vertex, half.mate.vertex), []).append(half)
    midpoints: list[Midpoint] = []
    faces: dict[Face, Triangles] = {}
    for (a, b), uses in twins.items():
        for use in uses[1:]:
            midpoints.append(Midpoint(a, b))
            for half in (use, use.mate):
                face = half.loop.face
                if face not in faces:
                    faces[face] = list(triangulate(face))
                _split(faces[face], half.mate.vertex, midpoints[-1], half.vertex)  # triangles run against halves
    return midpoints, faces


def _split(triangles: Triangles, start: Vertex, middle: Midpoint, end: Vertex) -> None:
    for place, (a, b, c) in enumerate(triangles):
        if opposite := {(a, b): c, (b, c): a, (c, a): b}.get((start, end)):
            triangles[place : place + 1] = [(start, middle, opposite), (middle, end, opposite)]
            return
