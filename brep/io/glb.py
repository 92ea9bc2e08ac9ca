"""Write binary glTF 2.0: metres, Y up, linear colours.

There are no normals, which obliges a viewer to shade flat and lets faces share their vertices. Copies of a
solid are nodes that share its mesh.
"""

import json
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from brep.arrays import Floats, Indices
from brep.elements import Solid
from brep.errors import FileError
from brep.io.appearance import PLAIN, Color, color_bytes, color_of, unique_names
from brep.io.atomic import write_whole
from brep.io.numerals import Numerals
from brep.io.surfaces import Surface, compacted, local_origin, surfaces
from brep.query.copies import Copies, copy_arrays
from brep.units import scale_between
from brep.walk import has_more_faces, solid_faces

Json = dict[str, Any]

_MOST_MATERIALS = 32  # of one solid; each costs a viewer a draw call, so any more go on the vertices
_OFTEN, _MOST_SHARED = 3, 5_000  # copies that share a mesh, and the faces of one
_COMPONENT_TYPES = {"<u2": 5123, "<u4": 5125, "<f4": 5126}
_VERTEX_BUFFER, _INDEX_BUFFER = 34962, 34963
_LARGEST = float(np.finfo(np.float32).max)
_HEADERS = 28  # bytes, of the file and its two chunks
_BATCH = 4096  # solids
_TO_GLTF = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])

_compact = json.JSONEncoder(separators=(",", ":"), check_circular=False).encode


def write(path: Path, solids: list[Solid], units: str | None) -> None:
    asset, scale = _Asset(), scale_between(units or "metre", "metre")
    copies = _repeated(solids)
    originals = copies.originals.tolist()
    distinct = [solid for place, solid in enumerate(solids) if originals[place] in (-1, place)]
    shapes = {}
    for surface in surfaces(distinct):
        points = surface.points[:, [0, 2, 1]] * (scale, scale, -scale)
        if not (np.abs(points) <= _LARGEST).all():
            raise FileError(f"cannot write {path}: a coordinate is too large for glTF's single precision")
        shapes[surface.solid] = surface._replace(points=points)
    meshes: dict[tuple[int, Color | None], int] = {}
    names, placements = unique_names(solids, words=False), _placements(copies, scale)
    for solid, name, original, placement in zip(solids, names, originals, placements, strict=True):
        if original >= 0 and (shape := shapes.get(solids[original])):
            if (key := (original, color_of(solid))) not in meshes:
                points = shape.points - scale * _TO_GLTF @ copies.centres[original]
                meshes[key] = asset.mesh(shape._replace(name=name, points=points, palette=[key[1]]))
            asset.node(name, meshes[key], placement)
        elif solid in shapes:
            origin = local_origin(shapes[solid].points)
            mesh = asset.mesh(shapes[solid]._replace(name=name, points=shapes[solid].points - origin))
            asset.node(name, mesh, f',"translation":{_compact(origin.tolist())}' if origin.any() else "")
    text = asset.document()
    text.append(b" " * (-sum(map(len, text)) % 4))
    text_length = sum(map(len, text))
    if _HEADERS + text_length + asset.length >= 2**32:
        raise FileError(f"cannot write {path}: a GLB file holds at most 4 GB")
    binary_header = struct.pack("<I4s", asset.length, b"BIN") if asset.length else b""
    length = 20 + text_length + len(binary_header) + asset.length
    with write_whole(path) as stream:
        stream.write(struct.pack("<4sIII4s", b"glTF", 2, length, text_length, b"JSON"))
        stream.writelines([*text, binary_header, *asset.blocks])


def _repeated(solids: list[Solid]) -> Copies:
    """Only solids of one colour have an original, and only if their shape is there often enough to be worth sharing."""
    copies = Copies(np.full(len(solids), -1), np.zeros((len(solids), 3, 3)), np.zeros((len(solids), 3)))
    plain = [place for place, solid in enumerate(solids) if _is_plain(solid)] if len(solids) >= _OFTEN else []
    if plain:
        with np.errstate(all="ignore"):
            originals, copies.axes[plain], copies.centres[plain] = copy_arrays([solids[place] for place in plain])
        often = (originals >= 0) & (np.bincount(originals + 1)[originals + 1] >= _OFTEN)
        copies.originals[plain] = np.where(often, np.take(plain, originals), -1)
    return copies


def _is_plain(solid: Solid) -> bool:
    return solid.instance is not None or not (
        has_more_faces(solid, _MOST_SHARED) or any(face.labels and color_of(face) for face in solid_faces(solid))
    )


def _placements(copies: Copies, scale: float) -> Iterator[str]:
    """For each solid that has an original, what takes that, moved to the origin, to it: the end of its node's JSON."""
    numerals, openings = Numerals(), dict[bytes, tuple[str, str]]()
    for start in range(0, len(copies.originals), _BATCH):
        rows = slice(start, start + _BATCH)
        originals, axes, centres = copies.originals[rows], copies.axes[rows], copies.centres[rows]
        with np.errstate(all="ignore"):  # the rows of other solids hold anything
            turns = (_TO_GLTF @ copies.axes[originals]) @ (_TO_GLTF @ axes).transpose(0, 2, 1)
            turns, moves = np.round(turns, 12) + 0.0, scale * centres @ _TO_GLTF.T + 0.0
        for turn, (x, y, z) in zip(map(np.ndarray.tobytes, turns), moves.tolist(), strict=True):
            if turn not in openings:
                openings[turn] = _around_move(np.frombuffer(turn).reshape(3, 3).tolist())
            before, after = openings[turn]
            yield f"{before}{numerals[x]},{numerals[y]},{numerals[z]}{after}"


def _around_move(columns: list[list[float]]) -> tuple[str, str]:
    if columns == [[1, 0, 0], [0, 1, 0], [0, 0, 1]]:
        return ',"translation":[', "]"
    return ',"matrix":[' + "".join([f"{x},{y},{z},0.0," for x, y, z in columns]), ",1.0]"


class _Asset:
    def __init__(self) -> None:
        self.blocks: list[bytes] = []
        self.length = 0
        self._lists: dict[str, list[Json]] = {}
        self._nodes = bytearray()  # as JSON, since objects for a building's parts take several times the memory
        self._node_count = 0
        self._materials: dict[tuple[str, Color], int] = {}

    def document(self) -> list[bytes | bytearray]:
        """Its text, in pieces. No list may be empty."""
        head = {"asset": {"version": "2.0", "generator": "Genesis"}}
        if not self._nodes:
            return [_compact(head).encode()]
        nodes = list(range(self._node_count))
        scene = {"scene": 0, "scenes": [{"nodes": nodes}], "buffers": [{"byteLength": self.length}]}
        return [_compact({**head, **scene, **self._lists})[:-1].encode(), b',"nodes":[', self._nodes, b"]}"]

    def mesh(self, surface: Surface) -> int:
        surface = surface._replace(points=surface.points + 0.0)
        if len(surface.palette) > _MOST_MATERIALS:
            primitives = [self._with_vertex_colors(surface)]
        else:
            primitives = [self._with_material(surface, paint) for paint in range(len(surface.palette))]
        return self._append("meshes", {"name": surface.name, "primitives": primitives})

    def node(self, name: str, mesh: int, placement: str) -> None:
        comma = "," if self._nodes else ""
        self._nodes += f'{comma}{{"name":{_compact(name)},"mesh":{mesh}{placement}}}'.encode()
        self._node_count += 1

    def _with_material(self, surface: Surface, paint: int) -> Json:
        used, triangles = compacted(surface.triangles[surface.paints == paint])
        color = surface.palette[paint]
        material = self._material(f"#{color_bytes(color).hex()}" if color else "plain", color or PLAIN)
        return self._primitive(surface.points[used], triangles, material)

    def _with_vertex_colors(self, surface: Surface) -> Json:
        """A vertex is repeated for each colour around it."""
        count = len(surface.palette)
        used, triangles = compacted(surface.triangles * count + surface.paints[:, None])
        palette = np.column_stack([_linear([color or PLAIN for color in surface.palette]), np.ones(count)])
        colors = np.round(palette * 65535).astype("<u2")[used % count]
        primitive = self._primitive(surface.points[used // count], triangles, self._material("painted", (1, 1, 1)))
        primitive["attributes"]["COLOR_0"] = self._accessor(colors, "VEC4", normalized=True)
        return primitive

    def _primitive(self, points: Floats, triangles: Indices, material: int) -> Json:
        positions = points.astype("<f4")
        bounds = {"min": positions.min(axis=0).tolist(), "max": positions.max(axis=0).tolist()}
        indices = triangles.ravel().astype("<u2" if len(points) <= 65535 else "<u4")  # the index 65535 is reserved
        return {
            "attributes": {"POSITION": self._accessor(positions, "VEC3", **bounds)},
            "indices": self._accessor(indices, "SCALAR"),
            "material": material,
        }

    def _material(self, name: str, color: Color) -> int:
        """Even what has no colour needs one, since the default material is a metal."""
        if (name, color) not in self._materials:
            factor = [round(part, 7) for part in _linear(color).tolist()]
            surface = {"baseColorFactor": [*factor, 1], "metallicFactor": 0, "roughnessFactor": 0.8}
            self._materials[name, color] = self._append("materials", {"name": name, "pbrMetallicRoughness": surface})
        return self._materials[name, color]

    def _accessor(self, values: NDArray[Any], shape: str, **more: Any) -> int:
        target = _INDEX_BUFFER if shape == "SCALAR" else _VERTEX_BUFFER
        view = {"buffer": 0, "byteOffset": self.length, "byteLength": values.nbytes, "target": target}
        self.blocks.append(values.tobytes() + bytes(-values.nbytes % 4))
        self.length += len(self.blocks[-1])
        layout = {"componentType": _COMPONENT_TYPES[values.dtype.str], "count": len(values), "type": shape}
        return self._append("accessors", {"bufferView": self._append("bufferViews", view), **layout, **more})

    def _append(self, key: str, item: Json) -> int:
        items = self._lists.setdefault(key, [])
        items.append(item)
        return len(items) - 1


def _linear(srgb: ArrayLike) -> Floats:
    values = np.asarray(srgb, np.float64)
    return np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)
