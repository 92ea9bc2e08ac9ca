"""Text as people save it, in whatever encoding and with whatever line ends."""

import codecs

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
    return _characters(data).replace("\r\n", "\n").replace("\r", "\n").removesuffix(_DOS_END_OF_FILE)


def _characters(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, "replace").lstrip("\ufeff")
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if max(even, odd) > len(sample) / 8 and min(even, odd) < max(even, odd) / 4:
        return data.decode("utf-16-le" if odd > even else "utf-16-be", "replace")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")
