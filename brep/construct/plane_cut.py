"""The part of a solid behind a plane, made face by face, with no general Boolean.

Each face keeps its edges that are behind the plane, and is closed along it. The edges in the plane that are then left
without a mate bound the cap. Whatever needs more than that is declined, and left to the Boolean: a surface that is not
a valid manifold, a vertex too near the plane to call, or a cut that would leave the part touching itself.
"""

from collections.abc import Sequence
from itertools import pairwise

from brep.construct.polygon_sides import components
from brep.elements import EdgeHalf, Face, Loop, Point, Shell, Solid, Vertex
from brep.faces.consistency import face_faults
from brep.geometry.measures import face_normal, shell_volume
from brep.geometry.polygons import group_loops
from brep.geometry.tolerance import tolerance_of
from brep.geometry.vectors import cross, dot
from brep.model import Model
from brep.walk import face_loops, loop_halves, solid_faces, solid_shells, vertex_halves

Corner = Vertex | EdgeHalf
"""A vertex, or the half that leads from behind the plane to in front of it, standing for where it crosses."""
Edges = dict[Corner, tuple[Corner, EdgeHalf | None]]
"""From each corner of a face: the next, clockwise, and the half that this side is a piece of."""
Ring = list[tuple[Corner, EdgeHalf | None]]

_ON, _CLEAR = 0.25, 4  # tolerances from the plane: nearer than the first is on it, and beyond the second off it
_FEW_FACES = 40  # for which convexity is quicker to check than self-intersection


class DeclinedError(Exception):
    """Nothing has been made."""


class PlaneCut:
    def __init__(self, model: Model, solid: Solid, point: Point, up: Point) -> None:
        self._model, self._solid, self._up = model, solid, up
        self._rings = {face: [loop_halves(loop) for loop in face_loops(face)] for face in solid_faces(solid)}
        self._points: dict[Corner, Point] = {}
        for face, rings in self._rings.items():
            for half in (half for ring in rings for half in ring):
                if half.radial or half.vertex.next_use or half.mate.loop.face is face:
                    raise DeclinedError
                self._points[half.vertex] = half.vertex.point
            if min(map(len, rings)) < 3:
                raise DeclinedError
        points = list(self._points.values())
        tolerance = tolerance_of(points)
        self._normals = {face: face_normal(face) or (0.0, 0.0, 0.0) for face in self._rings}
        self._heights = dict(zip(self._points, heights_above(points, point, up, tolerance), strict=True))
        self._is_convex = solid.first is solid.last and self._bounds_convex_solid(points, tolerance)
        if not (self._is_convex or self._is_valid(tolerance)):
            raise DeclinedError
        self.corners: list[Corner] = []
        """What each vertex of the last part stands for, in order of creation."""
        self.chords: dict[Face, list[Corner]] = {}
        """For each face that was cut, its corners in the plane, in order along the cut."""
        self.grouped_rings = False
        """Whether it took coordinates to tell outlines from holes."""

    def _bounds_convex_solid(self, points: list[Point], tolerance: float) -> bool:
        if len(self._rings) > _FEW_FACES:
            return False
        places = {vertex: place for place, vertex in enumerate(self._points)}
        outlines = [[[places[half.vertex] for half in ring] for ring in rings] for rings in self._rings.values()]
        return is_convex(points, outlines, list(self._normals.values()), tolerance)

    def _is_valid(self, tolerance: float) -> bool:
        from brep.query.self_intersection import self_intersects

        model, solid = self._model, self._solid
        return not (
            any(face_faults(model, face, tolerance) for face in self._rings)
            or any(shell_volume(shell) <= 0 for shell in solid_shells(solid) if shell.parent is None)
            or self_intersects(model, solid)
        )

    def part(self, side: int) -> Solid:
        """Behind the plane for a side of 1, and in front of it for -1."""
        x, y, z = self._up
        up, heights = (side * x, side * y, side * z), {each: side * h for each, h in self._heights.items()}
        faces: list[tuple[Face | None, list[Ring]]] = []
        for face, rings in self._rings.items():
            levels = [heights[half.vertex] for ring in rings for half in ring]
            low, high = min(levels), max(levels)
            if low < 0 < high:
                faces += [
                    (face, rings) for rings in self._regions(self._clipped(face, heights, up), self._normals[face])
                ]
            elif low < 0 or (high == 0 and dot(self._normals[face], up) > 0):
                faces.append((face, [[(half.vertex, half) for half in ring] for ring in rings]))
        faces += [(None, rings) for rings in self._regions(self._open_edges(faces, heights), up)]
        return self._built(faces)

    def _crossing(self, half: EdgeHalf) -> Corner:
        half = half if self._heights[half.vertex] < 0 else half.mate
        if half not in self._points:
            below, above = self._heights[half.vertex], self._heights[half.mate.vertex]
            self._points[half] = crossing_point(half.vertex.point, half.mate.vertex.point, below, above)
        return half

    def _clipped(self, face: Face, heights: dict[Corner, float], up: Point) -> Edges:
        edges: Edges = {}
        arrivals: dict[Corner, int] = {}  # at each corner in the plane: sides that end there, less those that start
        in_plane: dict[Corner, EdgeHalf] = {}
        for half in (half for ring in self._rings[face] for half in ring):
            start: Corner = half.vertex
            end: Corner = half.mate.vertex
            first, last = heights[start], heights[end]
            if first == 0:
                arrivals.setdefault(start, 0)
                in_plane[start] = half
            if first < 0 or last < 0:
                if first >= 0:
                    start = self._crossing(half) if first else start
                    arrivals[start] = arrivals.get(start, 0) - 1
                if last >= 0:
                    end = self._crossing(half) if last else end
                    arrivals[end] = arrivals.get(end, 0) + 1
                _add(edges, start, end, half)
        along, inside = cross(up, self._normals[face]), 0
        chord = self.chords[face] = sorted(arrivals, key=lambda corner: dot(self._points[corner], along))
        for start, end in pairwise(chord):
            inside += arrivals[start]
            if inside not in (0, 1):
                raise DeclinedError
            if inside:
                old = in_plane.get(start)
                _add(edges, start, end, old if old and old.mate.vertex is end else None)
        return edges

    def _open_edges(self, faces: list[tuple[Face | None, list[Ring]]], heights: dict[Corner, float]) -> Edges:
        """The cap's sides."""
        sides: dict[tuple[Corner, Corner], Face | None] = {}
        for face, rings in faces:
            for ring in rings:
                start = ring[-1][0]
                for end, _ in ring:
                    if not (heights.get(start) or heights.get(end)):
                        if (start, end) in sides:
                            raise DeclinedError
                        sides[start, end] = face
                    start = end
        edges: Edges = {}
        for (start, end), face in sides.items():
            if (end, start) not in sides:
                _add(edges, end, start, None)
            elif not (self._is_convex or self._is_level(face, heights) or self._is_level(sides[end, start], heights)):
                raise DeclinedError  # a valley may lie against the cap
        touching = [] if self._is_convex else [v for v, height in heights.items() if not height and type(v) is Vertex]
        if any(all(heights[half.mate.vertex] < 0 for half in vertex_halves(vertex)) for vertex in touching):
            raise DeclinedError  # and so may the tip of a hollow
        return edges

    def _is_level(self, face: Face | None, heights: dict[Corner, float]) -> bool:
        return face is not None and not any(heights[half.vertex] for half in self._rings[face][0])

    def _regions(self, edges: Edges, normal: Point) -> list[list[Ring]]:
        """The edges as outlines, each followed by its holes."""
        rings: list[Ring] = []
        while edges:
            ring, corner = [], next(iter(edges))
            while corner in edges:
                following, source = edges.pop(corner)
                ring.append((corner, source))
                corner = following
            if corner is not ring[0][0] or len(ring) < 3:
                raise DeclinedError
            rings.append(ring)
        if len(rings) < 2:
            return [rings] if rings else []
        self.grouped_rings = True
        regions = group_loops([[self._points[corner] for corner, _ in reversed(ring)] for ring in rings], normal)
        if regions is None:
            raise DeclinedError
        return [[rings[place] for place in region] for region in regions]

    def _built(self, faces: list[tuple[Face | None, list[Ring]]]) -> Solid:
        model, copy = self._model, self._model.labels.copy
        solid = Solid(model)
        copy(self._solid, solid)
        shells: dict[int, Shell] = {}
        vertices: dict[Corner, Vertex] = {}
        unmated: dict[tuple[Corner, Corner], EdgeHalf] = {}
        for (source, rings), piece in zip(faces, self._pieces(faces), strict=True):
            shell = shells.get(piece) or shells.setdefault(piece, Shell(model, solid))
            face, previous = Face(model, shell), None
            for ring in rings:
                loop, halves = Loop(model, face), []
                for (corner, old), (following, _) in zip(ring, [*ring[1:], ring[0]], strict=True):
                    if (vertex := vertices.get(corner)) is None:
                        vertex = vertices[corner] = Vertex(model, self._points[corner])
                        if corner.labels and type(corner) is Vertex:
                            copy(corner, vertex)
                    halves.append(half := EdgeHalf(model, vertex, loop))
                    vertex.half = half
                    if mate := unmated.pop((following, corner), None):
                        half.mate, mate.mate = mate, half
                    else:
                        unmated[corner, following] = half
                    if old and (old.labels or old.loop.labels):
                        copy(old, half)
                        copy(old.loop, loop)
                loop.half, before = halves[0], halves[-1]
                for half in halves:
                    before.cw, half.ccw, before = half, before, half
                if previous:
                    previous.next = loop
                else:
                    face.loop = loop
                previous = loop
            if source and (source.labels or source.shell.labels):
                copy(source, face)
                copy(source.shell, shell)
        assert not unmated
        self.corners = list(vertices)
        if len(shells) > 1:
            from brep.query.shell_nesting import nest_shells

            nest_shells(model, solid)
        return solid

    def _pieces(self, faces: list[tuple[Face | None, list[Ring]]]) -> list[int]:
        """The connected piece that each face is in."""
        if self._is_convex:
            return [0] * len(faces)
        firsts: dict[Corner, int] = {}
        corners = ((place, corner) for place, (_, rings) in enumerate(faces) for ring in rings for corner, _ in ring)
        return components(len(faces), [(firsts.setdefault(corner, place), place) for place, corner in corners])


def heights_above(points: list[Point], point: Point, up: Point, tolerance: float) -> list[float]:
    """Zero for a point that is on the plane. Declines one that is too near to call."""
    (ux, uy, uz), (px, py, pz) = up, point
    heights = [(x - px) * ux + (y - py) * uy + (z - pz) * uz for x, y, z in points]
    if min(map(abs, heights), default=0.0) > _CLEAR * tolerance:
        return heights
    if any(_ON * tolerance < abs(height) < _CLEAR * tolerance for height in heights):
        raise DeclinedError
    return [height if abs(height) > tolerance else 0.0 for height in heights]


def crossing_point(start: Point, end: Point, below: float, above: float) -> Point:
    """Where the plane crosses an edge whose ends have these heights."""
    (ax, ay, az), (bx, by, bz), share = start, end, below / (below - above)
    return (ax + share * (bx - ax), ay + share * (by - ay), az + share * (bz - az))


def is_convex(
    points: list[Point], faces: Sequence[Sequence[Sequence[int]]], normals: list[Point], tolerance: float
) -> bool:
    """Of one shell with few faces, whose loops are given as places among the points."""
    if len(faces) > _FEW_FACES:
        return False
    for loops, (nx, ny, nz) in zip(faces, normals, strict=True):
        heights = [x * nx + y * ny + z * nz for x, y, z in points]
        top = max(heights) - _ON * tolerance
        if min(heights) > top - _CLEAR * tolerance or len(loops) > 1:
            return False
        for place in loops[0]:
            if heights[place] < top:
                return False
    return True


def _add(edges: Edges, start: Corner, end: Corner, source: EdgeHalf | None) -> None:
    if start in edges:
        raise DeclinedError
    edges[start] = (end, source)
