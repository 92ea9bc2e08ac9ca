"""A model read as a building, in metres. Every kind of hand-over starts from this."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from brep.arrays import Floats
from brep.elements import Solid
from brep.geometry.tolerance import RELATIVE, ROUNDING
from brep.io.appearance import ground_of
from brep.units import scale_between
from genesis.export.building.instances import bodies_of
from genesis.export.building.parts import Boxes, Part, bounds_of, read_parts
from genesis.export.building.storeys import Storey, find_storeys, place_on_storeys
from genesis.export.display_units import Measures

_COARSEST = 1e-5  # metres: however large the site, a hundredth of a millimetre may be meant


@dataclass
class Building:
    material: list[Part]
    spaces: list[Part]
    storeys: list[Storey]
    units: str  # the model's own
    ground: float | None = None  # its height, if a part says how far it is buried

    @classmethod
    def of(cls, solids: Sequence[Solid], units: str | None) -> "Building":
        """Solids without area are left out. A model without units is taken to be in metres."""
        units = units or "metre"
        scale = scale_between(units, "metre")
        parts = read_parts(*bodies_of(solids, scale), scale)
        storeys = find_storeys(parts)
        place_on_storeys(parts, storeys)
        material, spaces = [part for part in parts if not part.space], [part for part in parts if part.space]
        ground = ground_of(solids)
        return cls(material, spaces, storeys, units, None if ground is None else scale * ground)

    @property
    def parts(self) -> list[Part]:
        return self.material + self.spaces

    @property
    def rooms(self) -> list[Part]:
        return [space for space in self.spaces if not space.is_zone]

    @property
    def measures(self) -> Measures:
        return Measures(imperial=self.units in ("foot", "inch"))

    @cached_property
    def boxes(self) -> Boxes:
        """Of the material."""
        return Boxes.of(self.material)

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        return bounds_of(self.parts)

    @cached_property
    def tolerance(self) -> float:
        low, high = self.bounds
        return float(max(min(RELATIVE * np.linalg.norm(high - low), _COARSEST), ROUNDING * np.abs([low, high]).max()))

    def storey_at(self, height: float, among: Collection[str]) -> str:
        """The highest of the named storeys that starts below a height, or else the lowest."""
        named = [storey for storey in self.storeys if storey.name in among]
        return next((storey for storey in reversed(named) if storey.level <= height), named[0]).name
