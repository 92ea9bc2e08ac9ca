"""Text as people save it, in whatever encoding and with whatever line ends."""

import codecs
import re
from collections.abc import Iterable

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_SAMPLE_BYTES = 4096
_DOS_END_OF_FILE = "\x1a"


def decode(data: bytes) -> str:
    """The text of a file, without byte-order mark and with every line ended by `\\n` alone. Never fails.

    Without a mark it is UTF-16 if every other byte tends to be zero, else UTF-8 if it can be, else
    Windows-1252. Bytes that mean nothing in the encoding become U+FFFD.
    """
    text = data.decode(_encoding(data), "replace").lstrip("\ufeff")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.removesuffix(_DOS_END_OF_FILE)


def encoding_doubt(data: bytes, names: Iterable[str]) -> str | None:
    """A warning, if names from this file were read as Windows-1252 and may have been meant otherwise."""
    doubtful = next((name for name in names if not all(map(_is_plainly_western, name.split()))), None)
    if doubtful is None or _encoding(data) != "cp1252":
        return None
    return f"the text is not UTF-8, so Windows-1252 was assumed; if {doubtful!r} is wrong, save the file as UTF-8"


def _is_plainly_western(word: str) -> bool:
    """Latin letters, with only such accents as the other Latin code pages have in the same places."""
    return word.isascii() or bool(
        re.search("[a-zA-Z]", word) and re.fullmatch("[ -~ÁÂÄÇÉËÍÎÓÔÖÚÜßáâäçéëíîóôöúü]+", word)
    )


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        if not data.isascii():
            data.decode("utf-8")
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"
