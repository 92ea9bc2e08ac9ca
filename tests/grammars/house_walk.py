"""Walks through a house, as a game's navigation mesh would: over every place where a person has room to stand."""

import numpy as np
import shapely
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

from tests.grammars.house_parts import CIRCULATION, at

CELL = 0.05
HEADROOM, STEP = 1.9, 0.24
RADIUS = 5  # in cells: a person is 0.55 m wide
GOING = 3  # in cells: no more than one step is climbed within this


def crossings(corners, shape):
    """Where vertical lines through whole x and y meet triangles: each line's number, the height, and +1 going in."""
    a, b, c = corners.transpose(1, 0, 2)
    normals = np.cross(b - a, c - a)
    first = np.ceil(corners[:, :, :2].min(axis=1)).astype(int).clip(0)
    sizes = (np.minimum(np.floor(corners[:, :, :2].max(axis=1)).astype(int) + 1, shape) - first).clip(0)
    counts = sizes.prod(axis=1) * (abs(normals[:, 2]) > 1e-9)
    rows = np.repeat(np.arange(len(corners)), counts)
    x, y = np.divmod(np.arange(len(rows)) - np.repeat(counts.cumsum() - counts, counts), sizes[rows, 1])
    x, y, up = x + first[rows, 0], y + first[rows, 1], np.sign(normals[:, 2])
    for start, end in ((a, b), (b, c), (c, a)):
        dx, dy = ((end - start)[:, :2] * up[:, None]).T
        inside = dx[rows] * y - dy[rows] * x > (dx * start[:, 1] - dy * start[:, 0])[rows]
        rows, x, y = rows[inside], x[inside], y[inside]
    z = a[rows, 2] - (normals[rows, 0] * (x - a[rows, 0]) + normals[rows, 1] * (y - a[rows, 1])) / normals[rows, 2]
    return x * shape[1] + y, z, -up[rows].astype(int)


class Floor:
    """The places to stand, on a grid in plan; one above another where there are storeys. Doors count as open."""

    def __init__(self, house):
        # An irrational offset keeps the grid off every edge.
        origin = np.min([room.low for room in house.rooms], axis=0) * (1, 1, 0) - (np.pi / 3, np.sqrt(1.1), 0)
        top = np.max([room.high for room in house.rooms], axis=0)
        shape = ((top - origin + 1)[:2] / CELL).astype(int)
        corners = np.vstack([body.corners for body in house.material if not body.is_a("door")])
        cells, z, entering = crossings((corners - origin) / (CELL, CELL, 1), shape)
        order = np.argsort(cells * 100.0 + z - 1e-5 * entering)
        cells, z, depth = cells[order], z[order], entering[order].cumsum()
        ceiling = np.where(np.append(cells[1:] == cells[:-1], False), np.roll(z, -1), np.inf)
        standing = (depth == 0) & (ceiling - z >= HEADROOM) & (z < top[2] - 1)
        cells, z = cells[standing], z[standing]
        self.points = np.column_stack([*np.divmod(cells, shape[1]), z]) * (CELL, CELL, 1) + origin
        # The place past the last stands for nowhere, and is its own neighbour.
        keys, self.nowhere = np.append(cells * 100.0 + z, np.inf), len(z)
        self.neighbours = []
        for stride in (1, -1, shape[1], -shape[1]):
            wanted = keys[:-1] + stride * 100.0
            found = np.searchsorted(keys, wanted - STEP)
            self.neighbours.append(np.append(np.where(keys[found] <= wanted + STEP, found, len(z)), len(z)))
        self.roomy = self._roomy(np.append(z, 0))

    def _roomy(self, z):
        """Which places are neither near an edge or an obstacle nor on too steep a slope."""
        roomy = np.arange(len(z)) != self.nowhere
        north, south, east, west = self.neighbours
        for turn in range(RADIUS):
            across = roomy & roomy[north] & roomy[south]
            source = across if turn % 2 else roomy  # squares and diamonds in turn make an octagon
            roomy = across & source[east] & source[west]
        for neighbour in (north, east):
            ahead = np.arange(len(z))
            for _ in range(GOING):
                ahead = neighbour[ahead]
            roomy &= abs(z[ahead] - z) <= STEP
        return roomy[:-1]

    def within(self, polygon, low, high):
        x, y, z = self.points.T
        left, front, right, back = polygon.bounds
        inside = (low <= z) & (z < high) & (left <= x) & (x <= right) & (front <= y) & (y <= back)
        inside[inside] = shapely.intersects_xy(polygon, x[inside], y[inside])
        return inside

    def islands(self, allowed, may_pass):
        """A number for each place, the same for those that are joined."""
        allowed = np.append(allowed & self.roomy, False)
        start = np.tile(np.arange(len(allowed)), 2)
        end = np.concatenate(self.neighbours[::2])
        start, end = (ends[allowed[start] & allowed[end]] for ends in (start, end))
        start, end = (ends[may_pass(start, end)] for ends in (start, end))
        graph = coo_matrix((np.ones(len(start), bool), (start, end)), (self.nowhere,) * 2)
        return connected_components(graph, directed=False)[1]


def doorway(door, start, end):
    """The plan of a door's opening, between two distances out from its wall's line."""
    left, _, right, _ = door.hole.bounds
    corners = [(left, start), (right, start), (right, end), (left, end)]
    return shapely.Polygon([(np.array([u, 0, door.line + n]) @ door.axes)[:2] for u, n in corners])


def front_door(doors):
    outer = [door for door in doors if door.rooms[1] is None and door.rooms[0].storey == 1 and door.normal[1] < -0.5]
    return min(outer, key=lambda door: (door.rooms[0].name != "hall", door.centre[1]), default=None)


def walking_faults(house, units):
    doors = [unit for unit in units if unit.kind == "door" and unit.is_open and unit.rooms[0]]
    entrance = front_door(doors)
    if entrance is None:
        yield "there is no front door"
        return
    floor, levels = Floor(house), {room: house.floor_level(room) for room in house.rooms}
    in_doorway = np.zeros(floor.nowhere, bool)
    for door in doors:
        level = levels[door.rooms[0]]
        in_doorway |= floor.within(doorway(door, -0.2, 0.2), level - STEP, level + STEP)
        for side, room in zip((-1, 1), door.rooms, strict=True):
            landing, drop = doorway(door, side * 0.4, side * 0.5), 0.05 if room else 2 * STEP
            if not floor.within(landing, level - drop, level + 0.05)[floor.roomy].any():
                yield f"{door} has no floor to stand on {f'in {room}' if room else 'outside'}, at {at(landing.centroid.coords[0])}"

    room_of = np.full(floor.nowhere, -1)
    for number, room in enumerate(house.rooms):
        room_of[floor.within(room.plan.buffer(1e-4), room.low[2] - 1, room.high[2] - 0.3)] = number
    for number, room in enumerate(house.rooms):  # between storeys, a place belongs to the room that one's waist is in
        room_of[floor.within(room.plan, room.low[2] - 1, room.high[2] - 1)] = number
    passage = np.array([room.name in CIRCULATION for room in house.rooms])[room_of]
    island = floor.islands(
        room_of >= 0, lambda a, b: (room_of[a] == room_of[b]) | (passage[a] & passage[b]) | in_doorway[a]
    )
    level = levels[entrance.rooms[0]]
    threshold = floor.within(doorway(entrance, -0.1, 0), level - STEP, level + STEP) & floor.roomy
    reached = np.isin(island, island[threshold]) & floor.roomy
    if not reached.any():
        yield f"nobody can get in by the front {entrance}"
        return

    z = floor.points[:, 2]
    highest, upstairs = floor.points[reached][z[reached].argmax()], max(levels.values())
    stranded = highest[2] < upstairs - 0.05
    if stranded:
        yield f"the stair does not lead to the floor at z = {upstairs:.2f}: with headroom, one gets no higher than {at(highest)}"
    for number, room in enumerate(house.rooms):
        # A stair may fill its room, and leave no floor.
        inside = (room_of == number) & ((abs(z - levels[room]) < 0.05) | (room.name == "stair"))
        if not (reached & inside).any() and not (stranded and levels[room] > highest[2]):
            yield f"{room.place} cannot be reached from the front door"
