"""Guess what a file that could not be read really is, to say so in the message."""

import re

from brep.io.text import decode

_SIGNS = (
    (r"ply\s", ".ply", "PLY"),
    (r"[A-Z]{0,4}OFF\s", ".off", "OFF"),
    (r"solid\b[^\0]*\bfacet\b", ".stl", "STL"),
    (r"(?:.*\n)*?v\s+[-+.\d]+\s", ".obj", "OBJ"),
    (r"version https://git-lfs", "", "a Git LFS pointer"),
    (r"<(?:!DOCTYPE|!doctype|html|\?xml)", "", "a web page or XML"),
    (r"PK\x03\x04", "", "a zip archive"),
    (r"\x1f.\x08", "", "a gzip archive"),
    (r"glTF", "", "glTF"),
)


def mistaken_format(data: bytes, extension: str) -> str | None:
    """What to tell the user, if the content is plainly not what the extension says."""
    start = decode(data[:2048]).lstrip()
    for pattern, fitting, name in _SIGNS:
        if re.match(pattern, start):
            if fitting == extension.lower():
                return None
            advice = f"; rename it to end in {fitting}" if fitting else ""
            return f"the file looks like {name}, not {extension[1:].upper()}{advice}"
    return None
