"""Windows and doors: where each one is, whether its wall is really open, and what cuts or blocks it."""

from itertools import pairwise

import numpy as np
import shapely
from manifold3d import CrossSection, Manifold

from tests.grammars.house_parts import at, region, span, united

DOOR_WIDTH, DOOR_HEIGHT = 0.65, 1.9
GLASS_AREA = 0.1  # the least opening that counts as a window
CLEAR = {"window": 0.25, "door": 0.6}  # of free space before each face of the wall
GRAZE = 0.012  # solids may be let into one another by this much, so that they unite


def overlap(first, second):
    """What two manifolds share, if that is more than a graze."""
    shared = first ^ second
    return shared if shared.volume() > 1e-6 and shared.volume() > GRAZE / 4 * shared.surface_area() else None


def extruded(polygon, start, end):
    rings = [ring.coords[:-1] for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(polygon)))]
    return CrossSection(rings).extrude(end - start).translate((0, 0, start))


class Unit:
    """One window or door. Its own axes are along the wall, up, and out of the wall."""

    def __init__(self, house, bodies):
        self.house, self.bodies = house, bodies
        self.kind = "door" if bodies[0].is_a("door") else "window"
        points = np.vstack([body.points for body in bodies])
        self.low, self.high = points.min(axis=0), points.max(axis=0)
        # A leaf may stand at any angle, but the head of the casing lies along the wall.
        flat = [body for body in bodies if self.kind == "window" or body.high[2] > self.high[2] - 1e-3]
        self._face(self._broad_side(flat))
        self.extent = np.vstack([body.points for body in flat]) @ self.axes.T
        self.centre = (self.extent.min(axis=0) + self.extent.max(axis=0)) / 2 @ self.axes
        self.centre[2] = (self.low[2] + self.high[2]) / 2
        self.line = self._room_side()
        self.rooms = self._rooms()
        if self.rooms[0] is None and (self.rooms[1] is not None or self._faces_inward()):
            self._turn_round()
        self.around = [body for body in house.near(self.low, self.high, 1.0) if body not in bodies]
        left, right = self.extent[:, 0].min(), self.extent[:, 0].max()
        self.outline = shapely.box(left, self.low[2], right, self.high[2])
        self.whole = self.local(united(bodies))
        self.back, self.front = self._wall_face(-1), self._wall_face(1)
        self.hole = self._hole()

    def __str__(self):
        return f"{self.kind} {self.bodies[0].unit} ({self.bodies[0].solid}) at {at(self.centre)}"

    def local(self, manifold):
        return manifold.transform(np.column_stack([self.axes, np.zeros(3)]))

    def world(self, manifold):
        return manifold.transform(np.column_stack([self.axes.T, np.zeros(3)]))

    def _face(self, normal):
        self.normal = normal
        self.axes = np.array([np.cross((0, 0, 1), normal), (0, 0, 1), normal])

    def _turn_round(self):
        self._face(-self.normal)
        self.extent = self.extent * (-1, 1, -1)
        self.line, self.rooms = self._room_side(), self.rooms[::-1]

    @staticmethod
    def _broad_side(bodies):
        """The normal of that upright face across which the solids are thinnest."""
        areas = np.vstack([body.areas for body in bodies])
        areas = areas[(abs(areas[:, 2]) < 1e-9) & areas.any(axis=1)]
        normals = areas / np.linalg.norm(areas, axis=1)[:, None]
        return normals[np.ptp(np.vstack([body.points for body in bodies]) @ normals.T, axis=0).argmin()]

    def _room_side(self):
        """How far out the side of a room is, if the unit is on one."""
        offsets = []
        for room in self.house.rooms:
            if room.low[2] < self.centre[2] < room.high[2]:
                for ends in pairwise(shapely.get_coordinates(room.plan.boundary)):
                    (u0, _, n0), (u1, _, n1) = (np.array(ends) - self.centre[:2]) @ self.axes[:, :2].T
                    if abs(n0 - n1) < 1e-3 and abs(n0) < 0.35 and u0 * u1 <= 1e-9 < abs(u0 - u1):
                        offsets.append(n0)
        return min(offsets, key=abs) + self.centre @ self.normal if offsets else None

    def _rooms(self):
        """Those behind it and before it."""
        if self.line is None:
            return [None, None]
        on_line = self.centre + (self.line - self.centre @ self.normal) * self.normal
        return [self.house.room_at(on_line + side * 0.1 * self.normal) for side in (-1, 1)]

    def _faces_inward(self):
        """Of a window applied to a surface: whether more material lies just before it than just behind."""
        low, high = self.extent.min(axis=0), self.extent.max(axis=0)
        behind = self.world(Manifold.cube((*(high - low)[:2], 0.1)).translate((*low[:2], low[2] - 0.1)))
        before = behind.translate(tuple(self.normal * (high[2] - low[2] + 0.1)))
        near = self.house.near(self.low, self.high, 0.1)
        return sum((before ^ body.manifold).volume() - (behind ^ body.manifold).volume() for body in near) > 0

    def _wall_face(self, side):
        """How far out the face is that the unit lies against on one side."""
        applied = self.line is None
        hosts = [body for body in self.around if body.is_a("wall") or (applied and body.unit is None)]
        if not hosts or (applied and side < 0):
            return None
        corners = np.vstack([body.corners for body in hosts]) @ self.axes.T
        areas = np.vstack([body.areas for body in hosts])
        depths = corners[:, 0, 2]
        least, most = self.extent[:, 2].min() - GRAZE, self.extent[:, 2].max() - 1e-3
        within = (least < depths) & (depths < most) if applied else abs(depths - self.line) < 0.45
        chosen = within & (side * areas @ self.normal > (1 - 1e-6) * np.linalg.norm(areas, axis=1))
        covered = shapely.area(shapely.polygons(corners[chosen][:, :, :2]) & self.outline.buffer(0.05))
        if not covered.any():
            return None
        depths = depths[chosen]
        totals = (abs(depths[:, None] - depths) < 1e-4) @ covered
        return side * (side * depths[totals > 0.6 * totals.max()]).max()

    def _hole(self):
        """The opening in the wall within the unit's outline, in the unit's axes."""
        if self.back is None or self.front is None:
            return shapely.Polygon()
        walls = self.local(united(body for body in self.around if body.is_a("wall")))
        gaps = self.outline - region(walls.slice((self.back + self.front) / 2))
        gaps = gaps.buffer(-0.06, join_style="mitre").buffer(0.06, join_style="mitre")
        return gaps if self.kind == "window" else max(shapely.get_parts(gaps), key=shapely.area, default=gaps)

    @property
    def is_open(self):
        return self.hole.area >= GLASS_AREA

    def faults(self):
        if self.front is None:
            yield f"{self} lies against no wall"
        elif self.line is None and self.kind == "window":
            yield from self._applied_faults()
        elif not self.is_open:
            yield f"{self} has no opening in its wall"
        else:
            yield from self._opening_faults()

    def _applied_faults(self):
        shape = region(self.whole.project()).convex_hull
        backing = self.local(united(body for body in self.around if body.unit is None)).slice(self.front - 2e-3)
        if (bare := (shape.buffer(-0.03) - region(backing)).area) > 0.01:
            yield f"{self} overhangs the surface that it is on by {bare:.2f} m2"
        clearway = extruded(shape.buffer(-0.12), self.front + GRAZE, self.front + CLEAR["window"])
        yield from self._obstacles(self.whole.trim_by_plane((0, 0, 1), self.front + 1e-3), clearway)

    def _opening_faults(self):
        left, sill, right, head = self.hole.bounds
        proud = self.whole - extruded(self.outline.buffer(3), self.back - 1e-3, self.front + 1e-3)
        way = self.hole.buffer(-0.03, join_style="mitre")
        if self.kind == "door":
            if right - left < DOOR_WIDTH or head - sill < DOOR_HEIGHT:
                yield f"{self} is too small: {right - left:.2f} by {head - sill:.2f} m"
            # Casings and leaves may be let into the floor.
            threshold = max(sill, self.house.floor_level(self.rooms[0])) + 0.04
            proud = proud.trim_by_plane((0, 1, 0), threshold)
            way &= shapely.box(left, threshold, right, threshold + DOOR_HEIGHT)
        elif self.rooms[1] is not None:
            yield f"{self} looks from {self.rooms[0]} into {self.rooms[1]}"
        yield from self._obstacles(proud, extruded(way, self.back - CLEAR[self.kind], self.front + CLEAR[self.kind]))

    def _obstacles(self, proud, clearway):
        """`proud` is what stands out of the wall. Trim and the next window may run into a casing; a leaf can move."""
        proud, clearway = self.world(proud), self.world(clearway)
        boxes = np.array([proud.bounding_box(), clearway.bounding_box()])
        named = {self.bodies[0].unit} - {None}  # one complaint is enough for all the solids of a unit
        for body in self.house.near(boxes[:, :3].min(axis=0), boxes[:, 3:].max(axis=0)):
            if body in self.bodies or body.unit in named:
                continue
            adjoins = body.parts == ["trim"] or (self.kind == "window" and body.is_a("window"))
            if not adjoins and (shared := overlap(proud, body.manifold)):
                yield f"{self} is cut by {body} from {span(shared)}"
            elif not body.is_a("door") and (shared := overlap(clearway, body.manifold)):
                yield f"{self} is blocked by {body} from {span(shared)}"
            else:
                continue
            named |= {body.unit} - {None}


def units_of(house):
    groups = {}
    for body in house.having("window", "door"):
        groups.setdefault(body.solid if body.unit is None else body.unit, []).append(body)
    return [Unit(house, bodies) for bodies in groups.values()]
