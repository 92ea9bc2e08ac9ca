"""A prism on a region with holes, in any frame, made at one stroke: a building has tens of thousands of them."""

from collections.abc import Sequence
from itertools import islice, pairwise
from math import isfinite

from brep.construct.transform import affine_handedness
from brep.elements import EdgeHalf, Face, Loop, Point, Shell, Solid, Vertex
from brep.errors import PreconditionError
from brep.geometry.matrices import Matrix
from brep.instances import stamp
from brep.model import Model

Outline = Sequence[Sequence[float]]


def extrusion(model: Model, frame: Matrix, region: Sequence[Outline], start: float, end: float) -> Solid:
    """Run a region of the frame's XY plane along its Z axis. Faces: the two ends, then a side for each edge.

    The region is an outline and then its holes, each running either way. They must not cross, which is not checked.
    """
    if not region:
        raise PreconditionError("a region needs an outline")
    if not start < end:
        raise PreconditionError(f"an extrusion must end beyond where it starts, and {end:g} is not beyond {start:g}")
    mirrored = affine_handedness(frame, "the region") < 0
    outlines = [_turning(outline, left=bool(place) == mirrored) for place, outline in enumerate(region)]
    points: list[Point] = []
    for outline in outlines:
        points += _rims(frame, outline, start, end)
    return stamp(model, _build, points, *map(len, outlines))


def _build(model: Model, points: list[Point], *sizes: int) -> Solid:
    """The points are those of each outline at the start, and then at the end."""
    remaining = iter(points)
    rims = [(list(islice(remaining, size)), list(islice(remaining, size))) for size in sizes]
    solid = Solid(model)
    shell = Shell(model, solid)
    base, cap = Face(model, shell), Face(model, shell)
    loops = [(Loop(model, base), Loop(model, cap)) for _ in rims]
    base.loop, cap.loop = loops[0]
    for before, after in pairwise(loops):
        before[0].next, before[1].next = after
    for rim, ends in zip(rims, loops, strict=True):
        _tube(model, shell, *rim, *ends)
    return solid


def _turning(outline: Outline, left: bool) -> Outline:
    if len(outline) < 3 or set(map(len, outline)) != {2}:
        raise PreconditionError("a region is a list of loops, each of three or more points [X, Y]")
    (x0, y0), area = outline[-1], 0.0
    floor = y0
    for x, y in outline:
        area += (x0 - x) * (y0 + y - 2 * floor)
        x0, y0 = x, y
    if not area:
        raise PreconditionError("a loop of the region has no area")
    return outline if (area > 0) == left else outline[::-1]


def _rims(frame: Matrix, outline: Outline, start: float, end: float) -> list[Point]:
    """The outline's points at the start, and then at the end."""
    (ax, bx, cx, dx), (ay, by, cy, dy), (az, bz, cz, dz), _ = frame
    x0, y0, z0 = dx + cx * start + 0.0, dy + cy * start + 0.0, dz + cz * start + 0.0
    x1, y1, z1 = dx + cx * end + 0.0, dy + cy * end + 0.0, dz + cz * end + 0.0
    near, far = [], []
    for u, v in outline:
        x, y, z = ax * u + bx * v, ay * u + by * v, az * u + bz * v
        px, py, pz = point = (x + x0, y + y0, z + z0 if z else z0)
        near.append(point)
        # Equal coordinates are one object, since these are a fifth of a building's memory.
        far.append((x + x1 if cx else px, y + y1 if cy else py, (z + z1 if z else z1) if cz else pz))
    if not (isfinite(sum(map(sum, near))) and isfinite(sum(map(sum, far)))):
        raise PreconditionError("an extrusion's coordinates must be finite")
    return near + far


def _tube(model: Model, shell: Shell, near: list[Point], far: list[Point], base: Loop, cap: Loop) -> None:
    """The sides between two rims, and the halves of the end loops that meet them."""
    feet, heads = [Vertex(model, point) for point in near], [Vertex(model, point) for point in far]
    under, over, sides = [], [], []
    for foot, head, next_foot, next_head in zip(feet, heads, feet[1:] + feet[:1], heads[1:] + heads[:1], strict=True):
        face = Face(model, shell)
        loop = face.loop = Loop(model, face)
        side = [EdgeHalf(model, vertex, loop) for vertex in (next_foot, foot, head, next_head)]
        _chain(loop, side)
        back, _, along, _ = side
        foot.half = back.mate = low = EdgeHalf(model, foot, base)
        along.mate = high = EdgeHalf(model, next_head, cap)
        low.mate, high.mate, head.half = back, along, along
        under.append(low)
        over.append(high)
        sides.append(side)
    _chain(base, under)
    _chain(cap, over[::-1])
    down = sides[-1][3]
    for _, up, _, next_down in sides:
        up.mate, down.mate = down, up
        down = next_down


def _chain(loop: Loop, halves: list[EdgeHalf]) -> None:
    loop.half, before = halves[0], halves[-1]
    for half in halves:
        before.cw, half.ccw = half, before
        before = half
