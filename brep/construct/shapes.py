"""Constructors of simple solids. Each faces outward, and refuses input that would enclose nothing."""

from collections.abc import Iterable, Sequence
from itertools import chain, combinations, product
from math import atan2, dist, isfinite, pi, sqrt

from brep.construct.assemble import assemble
from brep.elements import Point, Solid
from brep.errors import PreconditionError
from brep.geometry.boxes import box_around
from brep.geometry.matrices import cos_sin
from brep.geometry.measures import polygon_area_vector
from brep.geometry.vectors import add, cross, dot, norm, scale, subtract, unit
from brep.instances import stamp
from brep.model import Model

MAX_SIDES = 100_000

_FLATNESS = 1e-6
"""How far a base may stray from its plane, as a share of its size."""

_ROUNDING = 1e-15
_GOLDEN = (1 + sqrt(5)) / 2


def box(model: Model, corner: Point, opposite: Point) -> Solid:
    """Between any two opposite corners. Faces: bottom, top, then those toward -Y, +X, +Y and -X."""
    (x0, y0, z0), (x1, y1, z1) = box_around((_point(corner), _point(opposite)))
    if x0 == x1 or y0 == y1 or z0 == z1:
        raise PreconditionError(
            f"the corners of a box must differ in X, Y and Z, and {list(corner)} and {list(opposite)} do not"
        )
    base = [(x0, y0, z0), (x1, y0, z0), (x1, y1, z0), (x0, y1, z0)]
    cap = [(x0, y0, z1), (x1, y0, z1), (x1, y1, z1), (x0, y1, z1)]
    return stamp(model, _assemble_prism, base + cap, True)


def prism(model: Model, base_points: Iterable[Point], height: float) -> Solid:
    """Sweep a simple planar polygon along its right-hand normal, or along +Z if it is horizontal.

    A negative height sweeps the other way. Faces: base, cap, then a side for each edge of the base in turn.
    """
    base, normal = _base(base_points)
    height = _number(height, "height")
    horizontal = abs(normal[0]) + abs(normal[1]) <= _FLATNESS
    sweep = scale(-height if horizontal and normal[2] < 0 else height, normal)
    cap = [add(point, sweep) for point in base]
    if any(low == high for low, high in zip(base, cap, strict=True)):
        raise PreconditionError(f"a height of {height:g} leaves the solid flat")
    return _between(model, base, cap, forward=dot(sweep, normal) > 0)


def pyramid(model: Model, base_points: Iterable[Point], apex: Point) -> Solid:
    """Faces: the base, a simple planar polygon, then a triangle for each of its edges in turn."""
    base, normal = _base(base_points)
    apex = _point(apex)
    slant = subtract(apex, base[0])
    height = dot(slant, normal)
    if abs(height) <= 8 * _ROUNDING * (norm(slant) + norm(apex) + _size(base)):
        raise PreconditionError(f"the apex {list(apex)} lies in the plane of the pyramid's base")
    count = len(base)
    faces = [list(reversed(range(count))), *([side, (side + 1) % count, count] for side in range(count))]
    return assemble(model, [*base, apex], _facing(faces, height > 0))


def cylinder(model: Model, base_centre: Point, radius: float, height: float, sides: int) -> Solid:
    """An upright prism on a regular polygon, whose first corner lies `radius` from the centre along +X."""
    x, y, z = _point(base_centre)
    radius = _positive(radius, "radius")
    if not (isinstance(sides, int) and 3 <= sides <= MAX_SIDES):
        raise PreconditionError(f"a cylinder needs a whole number of sides from 3 to {MAX_SIDES}, not {sides}")
    turns = (cos_sin(360 * side / sides) for side in range(sides))
    return prism(model, [(x + radius * c, y + radius * s, z) for c, s in turns], height)


def platonic(model: Model, name: str, centre: Point, edge_length: float) -> Solid:
    """A regular solid. The tetrahedron and cube stand on a face, the octahedron on a vertex."""
    if name not in _PLATONIC:
        raise PreconditionError(f"there is no Platonic solid called {name}; choose from {', '.join(_PLATONIC)}")
    centre, edge_length = _point(centre), _positive(edge_length, "edge length")
    corners, normals = _PLATONIC[name]
    factor = edge_length / min(dist(a, b) for a, b in combinations(corners, 2))
    points = [add(centre, scale(factor, corner)) for corner in corners]
    if edge_length <= 8 * _ROUNDING * norm(centre):
        raise PreconditionError(f"an edge length of {edge_length:g} is too small to show at {list(centre)}")
    return assemble(model, points, [_face_toward(normal, corners) for normal in normals])


def _between(model: Model, base: list[Point], cap: list[Point], forward: bool) -> Solid:
    """`forward` says that the cap is on the side of the base's right-hand normal."""
    if not isfinite(max(map(abs, chain(*cap)))):
        raise PreconditionError("a prism's coordinates must be finite")
    return stamp(model, _assemble_prism, base + cap, forward)


def _assemble_prism(model: Model, points: list[Point], forward: bool) -> Solid:
    count = len(points) // 2
    following = [*range(1, count), 0]
    faces = [list(reversed(range(count))), list(range(count, 2 * count))]
    faces += [[a, b, b + count, a + count] for a, b in enumerate(following)]
    return assemble(model, points, _facing(faces, forward))


def _facing(faces: list[list[int]], forward: bool) -> list[list[int]]:
    return faces if forward else [face[::-1] for face in faces]


def _base(base_points: Iterable[Point]) -> tuple[list[Point], Point]:
    """The corners of a simple planar polygon, and its right-hand normal."""
    points = [_point(point) for point in base_points]
    if not 3 <= len(points) <= MAX_SIDES:
        raise PreconditionError(f"a base needs from 3 to {MAX_SIDES} points, not {len(points)}")
    seen: set[Point] = set()
    for point in points:
        if point in seen:
            raise PreconditionError(f"the base names the point {list(point)} twice")
        seen.add(point)
    normal = unit(polygon_area_vector(points))
    if normal is None:
        raise PreconditionError("the base has no area: its points lie on a line, or it crosses itself")
    slack = _FLATNESS * _size(points) + 8 * _ROUNDING * norm(points[0])
    if any(abs(dot(subtract(point, points[0]), normal)) > slack for point in points):
        raise PreconditionError("the points of the base do not lie in one plane")
    if not _is_simple(points, normal):
        raise PreconditionError("the base crosses or touches itself")
    return points, normal


def _is_simple(points: list[Point], normal: Point) -> bool:
    edges = [subtract(point, points[place - 1]) for place, point in enumerate(points)]
    turns = [_angle(edges[place - 1], edge, normal) for place, edge in enumerate(edges)]
    if all(0 <= turn < 3 for turn in turns):
        return sum(turns) < 3 * pi

    # Slow to import, so kept from the common convex case.
    from shapely import LinearRing

    steepest = max(range(3), key=lambda axis: abs(normal[axis]))
    return bool(LinearRing([(point[steepest - 2], point[steepest - 1]) for point in points]).is_simple)


def _angle(start: Point, end: Point, normal: Point) -> float:
    """From one vector to another, counterclockwise about a unit normal, in radians from -pi to pi."""
    return atan2(dot(cross(start, end), normal), dot(start, end))


def _size(points: list[Point]) -> float:
    return max(dist(points[0], point) for point in points)


def _point(value: Sequence[float]) -> Point:
    try:
        x, y, z = value
    except (TypeError, ValueError):
        raise PreconditionError(f"a point is three numbers, not {value}") from None
    if type(x) is type(y) is type(z) is float and isfinite(x + y + z):
        return (x + 0.0, y + 0.0, z + 0.0)
    return (_number(x, "coordinate"), _number(y, "coordinate"), _number(z, "coordinate"))


def _number(value: float, name: str) -> float:
    try:
        if isfinite(value):
            return float(value) + 0.0
    except (TypeError, OverflowError):
        pass
    raise PreconditionError(f"the {name} must be a finite number, not {value}")


def _positive(value: float, name: str) -> float:
    if _number(value, name) <= 0:
        raise PreconditionError(f"the {name} must be more than 0, not {value}")
    return float(value)


def _face_toward(normal: Point, corners: list[Point]) -> list[int]:
    """The corners of a regular solid that lie farthest along a face's normal, counterclockwise about it."""
    axis = scale(1 / norm(normal), normal)
    reach = max(dot(corner, axis) for corner in corners)
    spokes = {
        place: subtract(corner, scale(reach, axis))
        for place, corner in enumerate(corners)
        if dot(corner, axis) > 0.99 * reach
    }
    first = next(iter(spokes.values()))
    # The offset keeps rounding from sending the first corner, at angle 0, to the end.
    return sorted(spokes, key=lambda place: (_angle(first, spokes[place], axis) + 0.1) % (2 * pi))


def _golden_rectangles(a: float, b: float) -> list[Point]:
    signed = list(product((-a, a), (-b, b)))
    return [point for p, q in signed for point in ((0.0, p, q), (q, 0.0, p), (p, q, 0.0))]


_TETRAHEDRON: list[Point] = [
    (0.0, 0.0, 3.0),
    (sqrt(8), 0.0, -1.0),
    (-sqrt(2), sqrt(6), -1.0),
    (-sqrt(2), -sqrt(6), -1.0),
]
_CUBE: list[Point] = [(x, y, z) for z, y, x in product((-1.0, 1.0), repeat=3)]
_OCTAHEDRON: list[Point] = [(0, 0, -1), (0, 0, 1), (0, -1, 0), (1, 0, 0), (0, 1, 0), (-1, 0, 0)]
_DODECAHEDRON = _CUBE + _golden_rectangles(_GOLDEN, 1 / _GOLDEN)
_ICOSAHEDRON = _golden_rectangles(1.0, _GOLDEN)

# Corners, and the corners of the dual, which are the normals of the faces.
_PLATONIC: dict[str, tuple[list[Point], list[Point]]] = {
    "tetrahedron": (_TETRAHEDRON, [scale(-1.0, corner) for corner in _TETRAHEDRON]),
    "cube": (_CUBE, _OCTAHEDRON),
    "octahedron": (_OCTAHEDRON, _CUBE),
    "dodecahedron": (_DODECAHEDRON, _ICOSAHEDRON),
    "icosahedron": (_ICOSAHEDRON, _DODECAHEDRON),
}
