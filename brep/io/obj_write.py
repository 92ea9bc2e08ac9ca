"""Write Wavefront OBJ, with its colours in an MTL file beside it."""

import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path
from zlib import crc32

from brep.elements import Solid
from brep.io.appearance import Color, face_colors, unique_names
from brep.io.atomic import write_whole
from brep.io.indexed import indexed_solids
from brep.io.layout import Layout
from brep.io.numerals import Numerals

NOTHING = "# Genesis: no solids\n"
"""The whole of the file for a model without faces."""

_BATCH = 2048  # lines, or small solids
_FEW_POINTS = 256  # of a small solid
_LONGEST_NAME = 255

Materials = dict[Color | None, str]


def write(path: Path, solids: list[Solid], units: str | None) -> None:
    colors = list(map(face_colors, solids))
    materials = _materials(colors)
    library = path.with_name(_library_name(path.stem))
    lines = _lines(solids, colors, materials)
    with write_whole(path) as stream:
        batch = "".join(islice(lines, _BATCH))
        if not batch:
            stream.write(NOTHING.encode())
            return
        stream.write(f"# Genesis\nmtllib {library.name}\n".encode() if materials else b"# Genesis\n")
        while batch:
            stream.write(batch.encode())
            batch = "".join(islice(lines, _BATCH))
        if materials:
            stream.flush()  # if the disk is full, fail before the old MTL file is replaced
            with write_whole(library) as library_stream:
                library_stream.write(_library(materials).encode())


def _library_name(stem: str) -> str:
    """One word of ASCII, since readers split `mtllib` at spaces, end it at a `#`, and differ on its encoding.

    A name that had to change ends in a checksum, or `my house.obj` would overwrite the colours of `my_house.obj`.
    """
    words = re.findall(r"[\w.+-]+", stem, re.ASCII)
    if words == [stem]:
        return f"{stem}.mtl"
    checksum = crc32(stem.encode(errors="surrogatepass"))
    return "_".join([*words, f"{checksum:08x}.mtl"])[-_LONGEST_NAME:]


def _materials(of_faces: list[list[Color | None]]) -> Materials:
    """A name for each colour, and for having none, since a material lasts until the next is named."""
    colors = dict.fromkeys(chain.from_iterable(of_faces))
    if not any(colors):
        return {}
    return {color: f"color_{place}" if color else "plain" for place, color in enumerate(colors, 1)}


def _library(materials: Materials) -> str:
    return "\n".join(
        f"newmtl {name}\n" + ("Kd {} {} {}\n".format(*color) if color else "") + "illum 1\n"
        for color, name in materials.items()
    )


def _lines(solids: list[Solid], of_faces: list[list[Color | None]], materials: Materials) -> Iterator[str]:
    """One at a time, or all those of a small solid's points or polygons."""
    first, numerals, forms = 1, Numerals(), dict[Layout, str]()
    for name, colors, (points, layout) in zip(unique_names(solids), of_faces, indexed_solids(solids), strict=True):
        if not layout.sizes:
            continue
        yield f"o {name}\n"
        numbers = list(map(str, range(first, first + len(points))))
        words = tuple(map(numbers.__getitem__, layout.corners))
        first += len(points)
        if len(points) <= _FEW_POINTS and colors.count(colors[0]) == len(colors):
            if layout not in forms:
                forms[layout] = "".join([f"f{' %s' * size}\n" for size in layout.sizes])
            yield "v %s %s %s\n" * len(points) % tuple(map(numerals.__getitem__, chain.from_iterable(points)))
            yield (f"usemtl {materials[colors[0]]}\n" if materials else "") + forms[layout] % words
            continue
        yield from (f"v {x} {y} {z}\n" for x, y, z in points)
        material, start = None, 0
        for size, source in zip(layout.sizes, layout.sources, strict=True):
            if materials and material != (wanted := materials[colors[source]]):
                material = wanted
                yield f"usemtl {material}\n"
            yield f"f {' '.join(words[start : start + size])}\n"
            start += size
