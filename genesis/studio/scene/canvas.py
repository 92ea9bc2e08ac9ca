"""The model in the browser's scene. Only `show` and `mark` read the model; the rest suits any thread."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from threading import RLock
from typing import Any, NamedTuple

import numpy as np
import viser

from brep.arrays import Floats, Indices
from brep.elements import Element, Vertex
from brep.faces.triangulate import triangulate
from brep.query.ray_batches import RayCaster
from genesis import Derivation
from genesis.relations.room_spaces import shown, shown_while_building
from genesis.render.highlights import faces_of, halves_of
from genesis.render.options import View, read_view
from genesis.studio.scene.mesh_batches import Batch, Batches, Tag
from genesis.studio.scene.rooms import Room, rooms_of
from genesis.studio.scene.section_cut import cap, lines_below, triangles_below
from genesis.studio.scene.solid_meshes import unit_normals

STYLES = ("shaded", "see-through", "wireframe")
_INK, _MARK, _MARK_INK = (70, 66, 62), (255, 133, 36), (226, 40, 20)
_SKETCH, _SKETCH_INK = (77, 171, 247), (24, 100, 171)
_CAP_SHADE = 0.3  # of a solid's colour, where it is cut
FIELD, _PLAN_FIELD = np.radians(35), np.radians(4)  # so narrow that walls hardly lean


@dataclass(frozen=True)
class Look:
    style: str = STYLES[0]
    edges: bool = True
    spaces: bool = False
    names: bool = True
    hidden: frozenset[Tag] = frozenset()
    section: float | None = None


class _Drawn(NamedTuple):
    source: object
    box: Floats  # the least and greatest corners, if any, before hiding and cutting
    corners: Floats
    faces: Indices


def aim(camera: Any, eye: Floats, middle: Floats, radius: float, field: float = FIELD) -> None:
    camera.fov, camera.near, camera.far = float(field), radius / 20 * float(FIELD / field) ** 2, radius * 200
    camera.position = eye
    camera.look_at = middle


def _cut(batch: Batch, rows: Indices, height: float) -> tuple[Floats, Indices, Any, list[Floats]]:
    """Triangles, the row that each stands for, which are caps, and the caps' outlines."""
    corners, sources = triangles_below(batch.corners[rows], height)
    above = batch.corners[rows, :, 2] > height
    crossing = rows[above.any(axis=1) & ~above.all(axis=1)]
    triangles, origins, outlines = [corners], [rows[sources]], []
    for solid in np.unique(batch.solids[crossing]):
        own = crossing[batch.solids[crossing] == solid]
        lid, outline = cap(batch.corners[own], height)
        triangles.append(lid)
        origins.append(np.full(len(lid), own[0]))
        outlines.append(outline)
    every = np.concatenate(origins)
    return np.concatenate(triangles), every, np.arange(len(every)) >= len(corners), outlines


class Canvas:
    def __init__(self, server: viser.ViserServer) -> None:
        self._server, self._lock = server, RLock()
        self._follower: Batches | None = None
        self._batches: dict[int, Batch] = {}
        self._material: set[int] = set()
        self._drawn: dict[int, _Drawn] = {}
        self._nodes: dict[object, dict[str, tuple[object, Any]]] = {}  # by batch and name: a digest and a handle
        self._view = read_view(None)
        self._framed: Floats | None = None
        self._marked: Floats = np.empty((0, 3))
        self._labels: dict[tuple[str, float, float, float], viser.LabelHandle] = {}
        self.rooms: list[Room] = []
        self.look = Look()
        self.bounds: Floats | None = None
        self.bytes_sent = 0

    @property
    def tags(self) -> set[Tag]:
        return {tag for batch in self._batches.values() for tags in batch.tags.values() for tag in tags}

    def show(self, design: Derivation) -> None:
        model = design.model
        if self._follower is None or self._follower.model is not model:
            self._follower, self._framed = Batches(model), None
        batches = self._follower.current()
        material = shown(model) if model.state == "done" else shown_while_building(model)
        rooms = rooms_of(model)
        with self._lock:
            self.rooms = rooms
            self._batches, self._material = batches, {solid.id for solid in material}
            self._view = read_view(design.view)
            self._draw()

    def restyle(self, **changes: Any) -> None:
        with self._lock:
            self.look = replace(self.look, **changes)
            self._draw()

    def mark(self, elements: Sequence[Element]) -> None:
        """Highlight these, and nothing else."""
        live = [element for element in elements if element.model]
        triangles = [each for element in live for face in faces_of(element) for each in triangulate(face)]
        corners = np.array([[vertex.point for vertex in each] for each in triangles]).reshape(-1, 3, 3)
        lines = [(half.vertex.point, half.mate.vertex.point) for element in live for half in halves_of(element)]
        size = 1.0 if self.bounds is None else float(np.linalg.norm(self.bounds[1] - self.bounds[0]))
        for vertex in (element for element in live if isinstance(element, Vertex)):
            lines += [(vertex.point - arm, vertex.point + arm) for arm in np.eye(3) * size / 60]
        lifted = corners + unit_normals(corners)[:, None] * size / 1500  # clear of the faces themselves
        with self._lock:
            parts = {"faces": (lifted, _MARK, 0.75), "edges": (np.array(lines), _MARK_INK, 4.0)}
            self._send("marks", parts)
            self._marked = np.concatenate([corners.reshape(-1, 3), np.reshape(lines, (-1, 3))])

    def sketch(self, batch: Batch | None, chosen: int = 0) -> None:
        """Show solids that are not in the model, and the edges of one of them."""
        parts: dict[str, tuple[Floats, Any, Any]] = {}
        if batch:
            lifted = (
                batch.corners + unit_normals(batch.corners)[:, None] * np.ptp(batch.corners, axis=(0, 1)).max() / 300
            )
            edges = batch.edges[batch.creased[batch.edge_solids[batch.creased] == chosen]]
            parts = {"faces": (lifted, _SKETCH, 0.55), "edges": (edges, _SKETCH_INK, 4.0)}
        with self._lock:
            self._send("sketch", parts)

    def face_at(self, origin: Sequence[float], direction: Sequence[float]) -> int | None:
        """The id of the first visible face along a ray."""
        with self._lock:
            drawn = [each for each in self._drawn.values() if len(each.faces)]
        if not drawn:
            return None
        caster = RayCaster(np.concatenate([each.corners for each in drawn]) - origin)
        (hit,) = caster.first_hits(np.zeros((1, 3)), np.array([direction]))
        return int(np.concatenate([each.faces for each in drawn])[hit]) if hit >= 0 else None

    def face_marks(self) -> None:
        """Look at the model from the side that the highlights are on."""
        if self.bounds is not None and len(self._marked):
            x, y, z = (self._marked.min(axis=0) + self._marked.max(axis=0)) / 2 - self.bounds.mean(axis=0)
            self.frame(View(np.degrees(np.arctan2(x, -y)), np.clip(np.degrees(np.arctan2(z, np.hypot(x, y))), 15, 60)))

    def frame(self, view: View | None = None) -> None:
        """Bring the whole model into view, in every browser."""
        self._framed = bounds = self.bounds
        if bounds is None:
            return
        view = view or self._view
        azimuth, elevation = np.radians([view.azimuth, np.clip(view.elevation, -89, 89.9)])
        way = np.array([np.sin(azimuth), -np.cos(azimuth), np.tan(elevation)]) * np.cos(elevation)
        middle, radius = bounds.mean(axis=0), float(np.linalg.norm(bounds[1] - bounds[0])) / 2 or 1.0
        field = _PLAN_FIELD if view.elevation == 90 else FIELD
        eye = middle + way * 1.1 * radius / np.sin(field / 2)
        for client in self._server.get_clients().values():
            with client.atomic():
                aim(client.camera, eye, middle, radius, field)
        aim(self._server.initial_camera, eye, middle, radius, field)

    def _draw(self) -> None:
        with self._server.atomic():  # or each message wakes the server's thread
            self._draw_batches()
            self._name_rooms()
        self._server.flush()

    def _draw_batches(self) -> None:
        for key in self._drawn.keys() - self._batches.keys():
            del self._drawn[key]
            self._send(key, {})
        look = self.look
        for key, batch in self._batches.items():
            wanted = [solid for solid in batch.tags if look.spaces or solid in self._material]
            solids = [solid for solid in wanted if look.hidden.isdisjoint(batch.tags[solid])]
            source = (batch, wanted, solids, look.style, look.edges, look.section)
            if key not in self._drawn or self._drawn[key].source != source:
                points = batch.corners[np.isin(batch.solids, wanted)].reshape(-1, 3)
                box = np.array([points.min(axis=0), points.max(axis=0)]) if len(points) else points
                self._drawn[key] = _Drawn(source, box, *self._draw_batch(key, batch, solids))
        if boxes := [drawn.box for drawn in self._drawn.values() if len(drawn.box)]:
            points = np.concatenate(boxes)
            self.bounds = bounds = np.array([points.min(axis=0), points.max(axis=0)])
            framed = self._framed
            if framed is None or np.abs(bounds - framed).max() > np.linalg.norm(framed[1] - framed[0]) / 10:
                self.frame()

    def _name_rooms(self) -> None:
        """Those that the section cuts, or without one, those that are drawn."""
        look, wanted = self.look, set()
        for room in self.rooms if look.names else ():
            (x, y, _), top = np.add(room.low, room.high).tolist(), room.high[2]
            if look.section is None and (look.spaces or room.solid in self._material):
                wanted.add((room.name, x / 2, y / 2, top))
            elif look.section is not None and room.low[2] <= look.section < top:
                wanted.add((room.name, x / 2, y / 2, look.section))
        for key in self._labels.keys() - wanted:
            self._labels.pop(key).remove()
        for key in wanted - self._labels.keys():
            self._labels[key] = self._server.scene.add_label(
                f"/room-{hash(key)}", key[0], position=key[1:], anchor="center-center", font_screen_scale=0.8
            )

    def _draw_batch(self, key: int, batch: Batch, solids: list[int]) -> tuple[Floats, Indices]:
        look, rows = self.look, np.flatnonzero(np.isin(batch.solids, solids))
        edges = np.arange(len(batch.edges)) if look.style == "wireframe" else batch.creased[: None if look.edges else 0]
        corners, lines = batch.corners[rows], batch.edges[edges[np.isin(batch.edge_solids[edges], solids)]]
        paints, palette = batch.paints[rows], batch.palette
        if look.section is not None:
            corners, rows, is_cap, outlines = _cut(batch, rows, look.section)
            lines = np.concatenate([lines_below(lines, look.section), *outlines])
            is_material = ~np.isin(batch.solids[rows], [room.solid for room in self.rooms])
            paints = batch.paints[rows] + len(palette) * (is_cap & is_material)
            palette = np.vstack([palette, palette * _CAP_SHADE])
        parts: dict[str, tuple[Floats, Any, float | None]] = {"edges": (lines, _INK, 1.0)}
        if look.style != "wireframe":
            for paint, shares in enumerate(palette):
                color = tuple(round(255 * share) for share in shares.tolist())
                name = f"{bytes(color).hex()}-{paint}"
                parts[name] = (corners[paints == paint], color, None if look.style == "shaded" else 0.3)
        self._send(key, parts)
        return corners, batch.faces[rows]

    def _send(self, group: object, parts: dict[str, tuple[Floats, Any, Any]]) -> None:
        """Make a group's nodes these: triangles with a colour and an opacity, or lines with a colour and a width."""
        scene, old = self._server.scene, self._nodes.get(group, {})
        new: dict[str, tuple[object, Any]] = {}
        for name, (exact, color, weight) in parts.items():
            if not len(exact):
                continue
            points, path = exact.astype(np.float32), f"/{group}-{name}"
            digest = (hash(points.tobytes()), color, weight)
            known, node = old.pop(name, (None, None))
            if known != digest:
                self.bytes_sent += points.nbytes
                if name == "edges":
                    node = scene.add_line_segments(path, points, color, thickness=weight, thickness_units="screen")
                else:
                    rows = np.arange(3 * len(points), dtype=np.uint32).reshape(-1, 3)
                    node = scene.add_mesh_simple(
                        path, points.reshape(-1, 3), rows, color=color, opacity=weight, flat_shading=True, side="double"
                    )
            new[name] = (digest, node)
        for _, node in old.values():
            node.remove()
        self._nodes[group] = new
