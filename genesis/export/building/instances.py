"""Solids as a few shapes, each placed many times. What is costly is then done once for a shape, not for each copy."""

import warnings
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from brep.arrays import Floats, Indices
from brep.elements import Solid
from brep.io import FileWarning
from brep.io.surfaces import surfaces
from brep.query.copies import copy_arrays

FLAT = 0.9998
"""Faces whose normals have a dot product above this, which is about a degree, meet without an edge."""


@dataclass(eq=False)
class Shape:
    """A closed mesh, in a frame of its own."""

    points: Floats
    triangles: Indices

    @cached_property
    def size(self) -> Floats:
        return np.ptp(self.points, axis=0)

    @cached_property
    def area_vectors(self) -> Floats:
        a, b, c = self.points[self.triangles.T]
        return np.cross(b - a, c - a) / 2

    @cached_property
    def normals(self) -> Floats:
        """Zero for a triangle too thin to have a direction."""
        areas = np.linalg.norm(self.area_vectors, axis=1, keepdims=True)
        return self.area_vectors / np.where(areas > 1e-13 * self.size.max() ** 2, areas, np.inf)

    @cached_property
    def volume(self) -> float:
        return float((self.points[self.triangles[:, 0]] * self.area_vectors).sum() / 3)

    def area_along(self, direction: Floats) -> float:
        """The area of the faces that look this way, as seen from there."""
        return float(np.abs(self.area_vectors @ direction).sum() / 2)

    @cached_property
    def creases(self) -> tuple[Indices, Indices]:
        """The edges at which the surface bends: the two points of each, and its two triangles."""
        sides = np.stack([self.triangles, np.roll(self.triangles, -1, axis=1)], axis=2).reshape(-1, 2)
        pairs = np.argsort(np.sort(sides, axis=1) @ [len(self.points), 1], kind="stable").reshape(-1, 2)
        bent = self.normals[pairs // 3].prod(axis=1).sum(axis=1) < FLAT
        return sides[pairs[bent, 0]], pairs[bent] // 3

    @cached_property
    def manifold(self) -> Any:
        return as_manifold(self.points, self.triangles)


class Body(NamedTuple):
    shape: Shape
    axes: Floats  # as columns
    centre: Floats

    @property
    def points(self) -> Floats:
        return self.shape.points @ self.axes.T + self.centre

    @property
    def plan_area(self) -> float:
        return self.shape.area_along(self.axes[2])


def as_manifold(points: Floats, triangles: Indices) -> Any:
    import manifold3d
    from manifold3d import Error, Manifold, Mesh64

    if len(triangles) < 4:  # a lone triangle, back to back, which Manifold refuses
        return Manifold()
    with suppress(getattr(manifold3d, "ManifoldError", RuntimeError)):  # version 3 sets a status instead
        shape = Manifold(Mesh64(np.ascontiguousarray(points), np.ascontiguousarray(triangles, np.uint64)))
        if shape.status() == Error.NoError:
            return shape
    warnings.warn("a part's triangles do not close, so sections and clashes leave it out", FileWarning, stacklevel=2)
    return Manifold()


def bodies_of(solids: Sequence[Solid], scale: float) -> tuple[dict[Solid, Body], Floats]:
    """For each of the solids that has any area: a body, and its least and greatest corner, multiplied by `scale`.

    Its shape is centred in its box, with Z square to its largest face and X along that face's longest edge.
    """
    originals, axes, centres = copy_arrays(solids, scale)
    copies: dict[int, list[int]] = {}
    for row, original in enumerate(originals.tolist()):
        copies.setdefault(original, []).append(row)
    copies.pop(-1, None)
    shapes, boxes = {}, np.empty((len(solids), 2, 3))
    for (first, rows), surface in zip(copies.items(), surfaces([solids[first] for first in copies]), strict=True):
        shape = Shape((scale * surface.points - centres[first]) @ axes[first], surface.triangles)
        shapes[first] = shape if shape.volume >= 0 else Shape(shape.points, shape.triangles[:, ::-1])
        points = np.ascontiguousarray((shape.points @ axes[rows].mT).swapaxes(0, 1))
        boxes[rows] = np.stack([points.min(axis=0), points.max(axis=0)], axis=1) + centres[rows, None]
    placed = zip(solids, originals.tolist(), axes, centres, strict=True)
    bodies = {solid: Body(shapes[first], turn, centre) for solid, first, turn, centre in placed if first >= 0}
    return bodies, boxes[originals >= 0]
