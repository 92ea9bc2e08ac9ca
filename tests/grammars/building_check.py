"""Audits of a building from its geometry and labels, by manifold3d and Shapely and not by Genesis's own reports."""

import numpy as np
import shapely

from brep.labels import values
from brep.validate import validate
from genesis import Derivation, Grammar
from tests.grammars.house_parts import Body, bodies_of, region


class Piece(Body):
    def __getitem__(self, attribute):
        return next(iter(values(self.solid, attribute)), None)

    def __repr__(self):
        return f"{self.solid} {self['type'] or self['part'] or self['name']} at {self.low.round(2)}"

    def cut(self, z):
        return region(self.manifold.slice(z))


def pieces(model):
    return bodies_of(list(model.solids), Piece)


def having(all_pieces, **labels):
    return [piece for piece in all_pieces if all(piece[key] == value for key, value in labels.items())]


def finished(name, model=None, **settings):
    design = Derivation(Grammar.load(name, **settings), model, keep="nothing")
    assert design.run() == "done"
    validate(design.model)
    return design


def clashes(some):
    """Pairs that share over a cubic millimetre, more than a film of rounding on their surfaces."""
    low, high = np.array([piece.low for piece in some]), np.array([piece.high for piece in some])
    found = []
    for place, piece in enumerate(some):
        near = (np.minimum(high[:place], piece.high) - np.maximum(low[:place], piece.low) > 1e-6).all(axis=1)
        for other in map(some.__getitem__, np.flatnonzero(near)):
            shared = piece.manifold ^ other.manifold
            if shared.volume() > 1e-9 + 1e-6 * shared.surface_area():
                found.append((piece, other, shared.volume()))
    return found


def widest_bay(all_pieces):
    """The greatest distance along a level rail from an end to the middle of a stud, or from one middle to the next."""
    studs, widest = {}, 0
    for stud in having(all_pieces, type="stud"):
        studs.setdefault(stud["assembly"], []).append(stud)
    for rail in having(all_pieces, type="rail"):
        if rail.high[2] - rail.low[2] < 0.071 and rail["length"] > 0.3:
            corners = np.array(shapely.oriented_envelope(shapely.MultiPoint(rail.points[:, :2])).exterior.coords)
            sides = np.diff(corners, axis=0)
            along = min(sides, key=lambda side: abs(np.hypot(*side) - rail["length"]))
            along = along / np.hypot(*along)
            start, end = np.sort(rail.points[:, :2] @ along)[[0, -1]]
            held = [
                s
                for s in studs.get(rail["assembly"], ())
                if s.low[2] < rail.high[2] - 0.01 and s.high[2] > rail.low[2] + 0.01
            ]
            middles = [np.mean(np.sort(stud.points[:, :2] @ along)[[0, -1]]) for stud in held]
            widest = max(widest, np.diff(sorted([start, end, *(x for x in middles if start < x < end)])).max())
    return widest


def open_floor(all_pieces, z, through=()):
    """The separate stretches of free plan at a height, wide enough to pass, with the outdoors first."""
    solid = [p.cut(z) for p in all_pieces if not p["space"] and p["part"] not in through and p.low[2] < z < p.high[2]]
    built = shapely.union_all([shape.buffer(0.2, join_style="mitre") for shape in solid])
    free = shapely.get_parts(shapely.box(*built.buffer(5).bounds) - built)
    return sorted(free, key=lambda part: -part.envelope.area)


def rooms_open_to(all_pieces, floor, storey=1):
    rooms = [piece for piece in having(all_pieces, storey=storey) if piece["space"] in ("room", "outdoor")]
    return [room for room in rooms if (room.plan & floor).area > 0.01]
