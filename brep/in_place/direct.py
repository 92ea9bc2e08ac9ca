"""A Boolean with one tool, from the loops near it alone. What it cannot be sure of, it declines."""

from collections import Counter
from contextlib import suppress
from math import dist

from brep.construct.plane_cut import DeclinedError
from brep.elements import Face, Point, Shell, Solid
from brep.faces.consistency import face_faults
from brep.geometry.boxes import box_around, points_of
from brep.geometry.measures import shell_volume
from brep.geometry.tolerance import RELATIVE, ROUNDING
from brep.geometry.vectors import add, dot, scale
from brep.in_place.contacts import SOLID, TOOL, Contacts
from brep.in_place.near_loops import NearLoops
from brep.in_place.patch import Margins, Patch, boxes_meet
from brep.in_place.rings import Ring, traced
from brep.in_place.selection import Selection
from brep.in_place.shells import regroup
from brep.in_place.splice import Splice
from brep.labels import values
from brep.model import Model
from brep.walk import face_loops, solid_faces

_ON, _CLEAR = 0.01, 4  # of the least and the most that the general Boolean's tolerance can be
_MOST_PAIRS = 3_000_000  # of an edge and a face; with more, the general Boolean is quicker
_FEW_FACES = 70  # for which convexity is quicker to check than self-intersection
# Near the axes, so that a ray's box is thin, but off them, so that it misses the edges of a regular model.
_RAYS = ((0.00137, 0.00291, 1.0), (0.00319, 1.0, -0.00173), (1.0, -0.00227, 0.00113), (-0.0171, 0.0093, -1.0))


class DirectBoolean:
    """After a `DeclinedError` the model must be rolled back."""

    def __init__(self, model: Model, solid: Solid, tool: Solid, joining: bool) -> None:
        self._model, self._solid, self._tool, self._joining = model, solid, tool, joining
        if tool.first is None or tool.first is not tool.last or solid.first is None:
            raise DeclinedError
        self._loops = NearLoops(model, solid)
        self._points = list(dict.fromkeys(points_of(tool)))
        self._extent = self._loops.extent() or box_around(self._points)
        rounding = ROUNDING * max(map(abs, self._extent[0] + self._extent[1]))
        clear = _CLEAR * max(RELATIVE * dist(*self._extent), rounding)
        self._box = box_around(self._points, 2 * clear)
        near = self._loops.meeting(self._box)
        sizes = (dist(*box) for box in near.values())
        self._margins = Margins(max(_ON * RELATIVE * max(sizes, default=dist(*self._box)), rounding), clear)
        tool_loops = [loop for face in solid_faces(tool) for loop in face_loops(face)]
        self._patches = Patch(list(near), self._box, self._margins), Patch(tool_loops, self._box, self._margins)

    def perform(self) -> None:
        mine, theirs = self._patches
        pairs = len(mine.edges) * len(theirs.regions) + len(theirs.edges) * len(mine.regions)
        if pairs > _MOST_PAIRS or not (mine.is_manifold() and theirs.is_manifold() and self._tool_is_valid()):
            raise DeclinedError
        contacts = Contacts(self._patches, self._margins)
        selection = Selection(contacts, self._joining, self._winding)
        rings = traced(selection, self._margins)
        own = [face for face in rings if face in mine.regions]
        if self._joining and own and not any(rings[face] for face in own):
            raise DeclinedError  # nothing may be left of the solid, not even its colour
        added = self._splice(selection, rings, own) if rings else []
        self._pass_on_solid_labels(added)

    def _splice(self, selection: Selection, rings: dict[Face, list[Ring]], own: list[Face]) -> list[Face]:
        """Returns the faces that came from the tool."""
        model, shells = self._model, list(dict.fromkeys(face.shell for face in own))
        if not (own and selection.contacts.nodes):
            parent = self._shell_around(self._points[0])
            shells.insert(0, Shell(model, self._solid))
            shells[0].parent = parent
        splice = Splice(model, selection, rings, shells[0])
        added = {face: source for face, source in splice.faces.items() if source.shell.solid is self._tool}
        if len(shells) > 1 or not splice.is_connected():
            regroup(model, self._solid, added)
        for face, source in added.items():
            model.labels.copy(source.shell, face.shell)
        return list(added)

    def _tool_is_valid(self) -> bool:
        from brep.query.self_intersection import self_intersects

        model, tool, clear = self._model, self._tool, self._margins.clear
        regions = self._patches[TOOL].regions
        if tool.first is None or shell_volume(tool.first) <= 0:
            return False
        if len(regions) <= _FEW_FACES and all(
            max([x * nx + y * ny + z * nz for x, y, z in self._points])
            <= dot(region.halves[0][0].vertex.point, region.normal) + self._margins.on
            for region in regions.values()
            for nx, ny, nz in [region.normal]
        ):
            return True
        return not (any(face_faults(model, face, clear) for face in regions) or self_intersects(model, tool, clear))

    def _winding(self, operand: int, point: Point) -> int:
        if operand == TOOL and not boxes_meet((point, point), self._box):
            return 0
        return self._windings(operand, point).total()

    def _windings(self, operand: int, point: Point) -> Counter[Shell]:
        """How often each shell of an operand winds around a point."""
        for ray in _RAYS:
            with suppress(DeclinedError):
                end = add(point, scale(1.1 * dist(*self._extent), ray))
                box = box_around([point, end], self._margins.clear)
                patch = (
                    Patch(list(self._loops.meeting(box)), box, self._margins)
                    if operand == SOLID
                    else self._patches[TOOL]
                )
                turns: Counter[Shell] = Counter()
                for face, sign in patch.crossings(point, end):
                    turns[face.shell] += sign
                return turns
        raise DeclinedError

    def _shell_around(self, point: Point) -> Shell | None:
        around = [shell for shell, turns in self._windings(SOLID, point).items() if turns]
        parents = {shell.parent for shell in around}
        return next((shell for shell in around if shell not in parents), None)

    def _pass_on_solid_labels(self, added: list[Face]) -> None:
        """As the general Boolean does: the solid has one colour, and a face that showed another gets its own."""
        labels, solid = self._model.labels, self._solid
        mine, theirs = values(solid, "color"), values(self._tool, "color")
        painted = added if theirs and theirs[-1:] != mine[-1:] else []
        if self._joining:
            for label in self._tool.labels:
                if label.attribute != "color":
                    labels.add(solid, label.attribute, label.value)
            if added and mine and not theirs:
                # Nothing can say that one face of a coloured solid has no colour.
                bare = set(added)
                painted, theirs = [face for face in solid_faces(solid) if face not in bare], mine
                for color in mine:
                    labels.remove(solid, "color", color)
        for face in painted:
            if not values(face, "color"):
                labels.add(face, "color", theirs[-1])
