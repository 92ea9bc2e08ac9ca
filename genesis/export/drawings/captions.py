"""The names and areas of the spaces in a drawing, kept clear of one another."""

from collections.abc import Callable, Hashable, Sequence

import numpy as np
import shapely

from genesis.export.building.parts import Part
from genesis.export.drawings.context import Subject
from genesis.export.drawings.cutting_planes import grain_of
from genesis.export.drawings.lettering import Caption, Lettered, lettered
from genesis.export.drawings.likeness import likeness
from genesis.export.drawings.primitives import ACCENT, Geometry, Mark, tree_of
from genesis.export.drawings.rooms import Regions

_SMALLEST, _LARGEST = 2.2, 3.2  # millimetres, for a caption that has all the room it needs
_LETTERS_ACROSS = 10  # a middling room


def captions(
    regions: Regions,
    obstacles: Sequence[Geometry],
    lines: Sequence[Geometry],
    note: Callable[[Part], str] | None,
    subject: Subject,
) -> tuple[list[Mark], list[str]]:
    """The texts, and a key to the spaces that have room only for a number. Without notes, those go unmarked.

    The smallest room chooses its place first, and zones last. A zone's name keeps within one of its rooms.
    """
    if not regions:
        return [], []
    mm, grain = subject.mm, grain_of(subject.building)
    spaces, outlines = list(regions), np.array(list(regions.values()), object)
    size = np.clip(np.median(shapely.area(outlines)) ** 0.5 / mm / _LETTERS_ACROSS, _SMALLEST, _LARGEST)
    alike = "captions", likeness(obstacles, grain), likeness(lines, grain)
    blocks, drawn, known = subject.once(
        alike, lambda: (tree_of(obstacles), tree_of(lines), dict[Hashable, Lettered | None]())
    )
    near = shapely.STRtree(outlines)

    def fitted(caption: Caption, region: Geometry, avoided: list[Geometry]) -> Lettered | None:
        if (key := (caption._replace(size=round(caption.size, 6)), likeness([region, *avoided], grain))) not in known:
            known[key] = lettered(caption, region, (blocks, shapely.STRtree(avoided)), drawn, mm)
        return known[key]

    marks: list[Mark] = []
    taken: dict[int, Geometry] = {}
    numbers: dict[str, int] = {}
    unmarked = 0
    for place in sorted(range(len(spaces)), key=lambda place: (spaces[place].is_zone, outlines[place].area)):
        space, region = spaces[place], outlines[place]
        others = sorted(near.query(region))
        avoided = [taken[other] for other in others if other in taken]
        caption = Caption("room-name", space.title, note(space) if note else "", size)
        if space.is_zone:
            caption = caption._replace(layer="zone-name", ink=ACCENT, bold=True)
            avoided += [outlines[other].boundary.buffer(0.1 * mm, quad_segs=1) for other in others]
        found = fitted(caption, region, avoided)
        if note and not (found and found.clear):
            entry = f"{caption.name}, {caption.note}"
            number = numbers.get(entry, len(numbers) + 1)
            short = fitted(caption._replace(name=str(number), note="", size=_SMALLEST), region, avoided)
            if short and (short.clear or not found):
                found, numbers[entry] = short, number
            unmarked += not found
        if found:
            marks += found.texts
            taken[place] = found.taken
    key = [f"{number}: {entry}" for entry, number in numbers.items()]
    return marks, key + [f"Spaces too small to mark at this scale: {unmarked}"] * bool(unmarked)
