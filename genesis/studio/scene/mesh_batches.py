"""A model as a few batches of arrays, in which only the solids that changed are meshed again."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from brep.arrays import Floats, Indices
from brep.elements import Element, Face, Solid
from brep.io.appearance import Color
from brep.labels import AttributeIndex
from brep.model import Model
from brep.walk import solid_of
from genesis.studio.scene.solid_meshes import SolidMesh, meshes_of

_SOLIDS = 48  # in a batch: few enough to send again at each step, many enough that the browser has few meshes
_MESHED_TOGETHER = 1000  # solids; this bounds the memory needed beyond the result
_MOST_CREASES = 20_000  # in a batch; more are texture, and would only blacken it
_MOST_COLORS = 512  # in a batch; each is a mesh, so more are rounded to eight levels of red, green and blue

Tag = tuple[str, str]
"""A label's attribute and value."""


@dataclass(frozen=True, eq=False)
class Batch:
    """It outlasts any change to the model, so any thread may read it."""

    corners: Floats  # (triangles, 3, 3)
    faces: Indices  # each triangle's face, by id
    solids: Indices  # and its solid
    paints: Indices  # and its row of `palette`
    palette: Floats
    edges: Floats  # (edges, 2, 3)
    edge_solids: Indices
    creased: Indices  # rows of `edges`
    tags: dict[int, set[Tag]]  # of each solid, by id

    @classmethod
    def of(cls, solids: list[Solid]) -> Batch:
        return cls.joining(meshes_of(solids))

    @classmethod
    def joining(cls, meshes: Mapping[Solid, SolidMesh]) -> Batch:
        ids, parts = np.array([solid.id for solid in meshes], np.intp), meshes.values()
        rows: dict[Color, int] = {}
        own_rows = [np.array([rows.setdefault(color, len(rows)) for color in part.colors], np.intp) for part in parts]
        paints = np.concatenate([own[part.paints] for own, part in zip(own_rows, parts, strict=True)])
        palette = np.array(list(rows)).reshape(-1, 3)
        if len(palette) > _MOST_COLORS:
            palette, rounded = np.unique(np.round(palette * 7) / 7, axis=0, return_inverse=True)
            paints = rounded.reshape(-1)[paints]
        creased = np.flatnonzero(np.concatenate([part.creased for part in parts]))
        return cls(
            np.concatenate([part.corners for part in parts]),
            np.concatenate([part.faces for part in parts]),
            np.repeat(ids, [len(part.faces) for part in parts]),
            paints,
            palette,
            np.concatenate([part.edges for part in parts]),
            np.repeat(ids, [len(part.edges) for part in parts]),
            creased if len(creased) <= _MOST_CREASES else creased[:0],
            {solid.id: _tags(solid) for solid in meshes},
        )


def _tags(solid: Solid) -> set[Tag]:
    return {(str(label.attribute), str(label.value)) for label in solid.labels if isinstance(label.value, str | int)}


def _changed(news: list[Any]) -> tuple[set[Solid], set[Solid]]:
    """The solids whose shapes or colours these journal entries change, and those whose own labels they change."""
    touched: set[Element] = set()
    relabelled: set[Solid] = set()
    for target, field, old in zip(news[::3], news[1::3], news[2::3], strict=True):
        if type(field) is not AttributeIndex:
            if isinstance(target, Element):
                touched.add(target)
            if isinstance(old, Element):  # it tells which solid something has left
                touched.add(old)
        elif field.attribute == "color" and isinstance(target, Solid | Face):
            touched.add(target)
        elif isinstance(target, Solid):
            relabelled.add(target)
    return {solid_of(each) for each in touched if each.model or isinstance(each, Solid)}, relabelled


class Batches:
    def __init__(self, model: Model) -> None:
        self.model = model
        self._feed = model.follow()
        self._made: dict[int, Batch] | None = None
        self._meshes: dict[Solid, SolidMesh] = {}

    def current(self) -> dict[int, Batch]:
        """A batch that has not changed is the same object as before."""
        news, slots = self._feed.drain(), self.model.solids.slots
        before, self._made = self._made, None  # so that an interruption cannot leave stale batches
        if news is None or before is None:
            made, stale, self._meshes = {}, set(range(len(slots) // _SOLIDS + 1)), {}
        else:
            redrawn, relabelled = _changed(news)
            for solid in redrawn:
                self._meshes.pop(solid, None)
            stale = {solid.id // _SOLIDS for solid in redrawn | relabelled}
            made = {key: batch for key, batch in before.items() if key not in stale}
        members = {key: list(filter(None, slots[key * _SOLIDS : (key + 1) * _SOLIDS])) for key in sorted(stale)}
        missing = [solid for solids in members.values() for solid in solids if solid not in self._meshes]
        for start in range(0, len(missing), _MESHED_TOGETHER):
            self._meshes |= meshes_of(missing[start : start + _MESHED_TOGETHER])
        for key, solids in members.items():
            if solids:
                made[key] = Batch.joining({solid: self._meshes[solid] for solid in solids})
        self._made = made
        return made
