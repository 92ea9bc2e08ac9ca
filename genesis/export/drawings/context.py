"""What all the drawings of one sheet have in common."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from functools import cached_property
from heapq import nlargest
from typing import Any, TypeVar

import numpy as np

from brep.arrays import Floats, Indices
from genesis.export.building.building import Building
from genesis.export.building.openings import opening_of, units_among
from genesis.export.building.parts import Boxes, Part, numbered
from genesis.export.clashes import find_clashes
from genesis.export.drawings.cutting_planes import grain_of
from genesis.export.drawings.likeness import FINE_STEP
from genesis.export.drawings.primitives import heading, left_of
from genesis.export.drawings.stair_arrows import is_stair
from genesis.export.drawings.visibility.meshes import Meshes
from genesis.export.drawings.visibility.occlusion import Scene

Result = TypeVar("Result")

_FRAMING = ("stud", "rail", "blocking")
_INSIDE_WALLS = (*_FRAMING, "insulation")
_TELLING = 2000  # of the largest parts are enough to tell which way a building runs


@dataclass
class Subject:
    building: Building
    mm: float = 0  # the metres that a millimetre of paper stands for
    drawn: dict[Hashable, Any] = field(default_factory=dict)  # at this scale

    def once(self, key: Hashable, draw: Callable[[], Result]) -> Result:
        """What was drawn under this key before, if anything was."""
        if key not in self.drawn:
            self.drawn[key] = draw()
        return self.drawn[key]

    @cached_property
    def direction(self) -> Floats:
        """The one, within 45 degrees of X, that most upright faces of the rooms or the material lie along or across."""
        parts = nlargest(_TELLING, self.building.rooms or self.building.parts, key=lambda part: part.volume)
        x, y, z = np.concatenate([part.body.shape.area_vectors @ part.body.axes.T for part in parts]).T
        areas = np.hypot(x, y)
        upright = np.abs(z) < 1e-4 * areas
        if not upright.any():
            return heading(0)
        angles, areas = (np.degrees(np.arctan2(y, x))[upright] + 44.5) % 90 - 44.5, areas[upright]
        degrees = np.rint(angles + 45).astype(np.intp)
        commonest = degrees == np.bincount(degrees, areas).argmax()
        return heading(round(float(angles[np.argmax(areas * commonest)]), 6))

    @cached_property
    def size(self) -> Floats:
        """Along the building's direction, across it, and up."""
        boxes = Boxes.of(self.building.spaces), self.building.boxes
        sizes = []
        for way in (self.direction, left_of(self.direction)):
            sizes.append(np.ptp(np.concatenate([end for each in boxes for end in each.spans(np.append(way, 0))])))
        low, high = self.building.bounds
        return np.append(np.minimum(sizes, np.linalg.norm((high - low)[:2])), high[2] - low[2])

    @cached_property
    def ground(self) -> float:
        """Unless the model says where it is: the foot of the steps up to storey 1, or else that storey's floor."""
        if self.building.ground is not None:
            return self.building.ground
        lowest = self.building.storeys[0]
        first = next((storey for storey in self.building.storeys if storey.name == "1"), lowest)
        steps = [part.low[2] for part in self.building.material if is_stair(part) and part.high[2] < first.level + 0.05]
        return float(min([first.level, *steps])) if first is lowest else first.level

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        """The least and the greatest corner of each piece of material."""
        material = self.building.material
        return np.array([part.low for part in material]), np.array([part.high for part in material])

    @cached_property
    def meshes(self) -> Meshes:
        return Meshes(self.building.material, self.building.boxes)

    @cached_property
    def kinds(self) -> Indices:
        """A number for each piece of material, the same for those of one `part` and `type`."""
        return numbered([(part.part, part.type) for part in self.building.material])[1]

    @cached_property
    def likenesses(self) -> Indices:
        """A number for each piece of material, the same for those that would be drawn alike in the same pose."""
        shapes = self.meshes.likenesses(FINE_STEP * grain_of(self.building)).tolist()
        labels = [(part.material, part.operation, bool(part.unit)) for part in self.building.material]
        return numbered(zip(shapes, self.kinds.tolist(), labels, strict=True))[1]

    @cached_property
    def scene(self) -> Scene:
        """Without framing, which has most of the triangles and hides little."""
        rows = np.flatnonzero([part.type not in _FRAMING for part in self.building.material])
        centre = np.mean(self.building.bounds, axis=0)
        return Scene(self.meshes.corners(rows if len(rows) else np.arange(len(self.kinds)), centre), centre)

    @cached_property
    def openings(self) -> list[list[Part]]:
        """The solids of each door and window."""
        parts = (part for part in self.building.material if part.unit or opening_of([part]))
        return [unit for unit in units_among(parts) if opening_of(unit)]

    @cached_property
    def joints(self) -> dict[int, list[Floats]]:
        """Edges that no solid has, since they are where two pass through each other: the valley of two roofs, say.

        They are given by the row of the first of the two.
        """
        joints: dict[Part, list[Floats]] = {}
        exposed = [part for part in self.building.material if part.type not in _INSIDE_WALLS]
        for clash in find_clashes(replace(self.building, material=exposed)) if exposed else ():
            ends, _ = clash.common.shape.creases
            joints.setdefault(clash.first, []).append(clash.common.points[ends])
        return {row: joints[part] for row, part in enumerate(self.building.material) if part in joints}
