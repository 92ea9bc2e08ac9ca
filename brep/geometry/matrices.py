"""4x4 matrices as tuples of rows, acting on column vectors. Angles are in degrees."""

from collections.abc import Sequence
from functools import lru_cache, reduce
from itertools import chain
from math import cos, isfinite, radians, sin

from brep.elements import Point
from brep.errors import PreconditionError
from brep.geometry.vectors import unit

Matrix = tuple[tuple[float, ...], ...]

IDENTITY: Matrix = (
    (1.0, 0.0, 0.0, 0.0),
    (0.0, 1.0, 0.0, 0.0),
    (0.0, 0.0, 1.0, 0.0),
    (0.0, 0.0, 0.0, 1.0),
)

_QUARTER_TURNS = ((1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0))
_CANCELLED = 1e-13
"""A difference this small beside its operands is rounding noise."""


def translation(v: Point) -> Matrix:
    x, y, z = v
    return _matrix(((1, 0, 0, x), (0, 1, 0, y), (0, 0, 1, z), IDENTITY[3]))


def scaling(v: Point) -> Matrix:
    """About the origin, by a factor along each axis."""
    x, y, z = v
    return _matrix(((x, 0, 0, 0), (0, y, 0, 0), (0, 0, z, 0), IDENTITY[3]))


def rotation(axis: Point, degrees: float) -> Matrix:
    """About an axis through the origin, counterclockwise when the axis points at the viewer."""
    direction = unit(axis)
    if direction is None or not all(map(isfinite, direction)):
        raise PreconditionError(f"the axis of a rotation needs a direction, and {list(axis)} has none")
    x, y, z = direction
    c, s = cos_sin(degrees)
    k = 1 - c
    return _matrix(
        (
            (k * x * x + c, k * x * y - s * z, k * x * z + s * y, 0),
            (k * x * y + s * z, k * y * y + c, k * y * z - s * x, 0),
            (k * x * z - s * y, k * y * z + s * x, k * z * z + c, 0),
            IDENTITY[3],
        )
    )


def cos_sin(degrees: float) -> tuple[float, float]:
    """Exact at multiples of 90, so that boxes turned square still meet."""
    if not isfinite(degrees):
        raise PreconditionError(f"an angle must be a finite number, not {degrees}")
    if degrees % 90 == 0:
        return _QUARTER_TURNS[int(degrees % 360) // 90]
    angle = radians(degrees % 360)
    return cos(angle), sin(angle)


def multiply(*ms: Matrix) -> Matrix:
    """The product, in which the last matrix acts on a point first."""
    return reduce(_product, ms) if ms else IDENTITY


def inverse(m: Matrix) -> Matrix:
    """By Gauss-Jordan elimination. Refuses a singular matrix, whatever its scale."""
    return _inverse(tuple(map(tuple, m)))


@lru_cache(maxsize=1024)  # rules invert one frame again and again
def _inverse(m: Matrix) -> Matrix:
    rows = [[*row, *extension] for row, extension in zip(m, IDENTITY, strict=True)]
    for column in range(4):
        best = column
        for place in range(column + 1, 4):
            if abs(rows[place][column]) >= abs(rows[best][column]):
                best = place
        rows[column], rows[best] = rows[best], rows[column]
        pivot = rows[column][column]
        if pivot == 0:
            raise PreconditionError("the matrix flattens space, so it has no inverse")
        lead = rows[column] = [entry / pivot for entry in rows[column]]
        # Most entries of a frame are zero, and take nothing away.
        terms = [(place, lead[place]) for place in range(column + 1, 8) if lead[place]]
        for row in rows:
            if (factor := row[column]) and row is not lead:
                for place, entry in terms:
                    rest = row[place] - factor * entry
                    row[place] = 0.0 if abs(rest) <= _CANCELLED * abs(row[place]) else rest
    return _matrix([row[4:] for row in rows])


def apply(m: Matrix, point: Point) -> Point:
    x, y, z = point
    (a, b, c, d), (e, f, g, h), (i, j, k, n), (p, q, r, s) = m
    px, py, pz = a * x + b * y + c * z + d, e * x + f * y + g * z + h, i * x + j * y + k * z + n
    w = p * x + q * y + r * z + s
    if w == 0:
        raise PreconditionError(f"the matrix sends {list(point)} to infinity")
    return (px / w + 0.0, py / w + 0.0, pz / w + 0.0)


def apply_affine(m: Matrix, points: Sequence[Point]) -> list[Point]:
    """`apply` for each point, if the last row is [0, 0, 0, 1]."""
    (a, b, c, d), (e, f, g, h), (i, j, k, n), _ = m
    return [
        (a * x + b * y + c * z + d + 0.0, e * x + f * y + g * z + h + 0.0, i * x + j * y + k * z + n + 0.0)
        for x, y, z in points
    ]


def _matrix(rows: Sequence[Sequence[float]]) -> Matrix:
    if not all(map(isfinite, chain.from_iterable(rows))):
        raise PreconditionError("the entries of a matrix must be finite numbers")
    # Adding 0.0 makes floats of integers, and 0.0 of -0.0.
    return tuple([(a + 0.0, b + 0.0, c + 0.0, d + 0.0) for a, b, c, d in rows])


def _product(left: Matrix, right: Matrix) -> Matrix:
    (p0, p1, p2, p3), (q0, q1, q2, q3), (r0, r1, r2, r3), (s0, s1, s2, s3) = right
    return _matrix(
        [
            (
                a * p0 + b * q0 + c * r0 + d * s0,
                a * p1 + b * q1 + c * r1 + d * s1,
                a * p2 + b * q2 + c * r2 + d * s2,
                a * p3 + b * q3 + c * r3 + d * s3,
            )
            for a, b, c, d in left
        ]
    )
