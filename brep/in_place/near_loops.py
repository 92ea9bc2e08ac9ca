"""Finding the loops of one solid that are near a place."""

from operator import attrgetter

from brep.elements import Loop, Solid
from brep.geometry.boxes import Box, box_of, boxes_meet
from brep.model import Model
from brep.query.spatial_index import SpatialIndex
from brep.walk import face_loops, has_more_faces, solid_faces

_FEW_FACES = 128


class NearLoops:
    """Good until the model changes. A small solid among small solids does without the index of all the model's loops,
    which expands every instance."""

    def __init__(self, model: Model, solid: Solid) -> None:
        self._solid, self._space = solid, SpatialIndex.of(model)
        self._own: list[tuple[Loop, Box]] | None = None
        are_small = len(model.faces) <= _FEW_FACES * len(model.solids) and not has_more_faces(solid, _FEW_FACES)
        if are_small and "loops" not in vars(self._space):
            loops = sorted((loop for face in solid_faces(solid) for loop in face_loops(face)), key=attrgetter("id"))
            self._own = [(loop, box) for loop in loops if (box := box_of(loop))]

    def extent(self) -> Box | None:
        """A box around the whole model."""
        return self._space.loops.extent() if self._own is None else self._space.solids.extent()

    def meeting(self, box: Box) -> dict[Loop, Box]:
        """The solid's loops whose boxes meet this one, oldest first, with those boxes."""
        if self._own is not None:
            return {loop: own for loop, own in self._own if boxes_meet(own, box)}
        index = self._space.loops
        return {loop: index.box(loop) or box for loop in index.meeting(box) if loop.face.shell.solid is self._solid}
