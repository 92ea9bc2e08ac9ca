"""The lengths that a model's 1 may stand for."""

MICRONS = {"micron": 1, "millimetre": 1_000, "centimetre": 10_000, "metre": 1_000_000, "inch": 25_400, "foot": 304_800}
"""The length of each unit, which is a whole number of microns."""

_SPELLINGS = {
    "micron": "microns micrometre micrometres micrometer micrometers um",
    "millimetre": "millimetres millimeter millimeters mm",
    "centimetre": "centimetres centimeter centimeters cm",
    "metre": "metres meter meters m",
    "inch": "inches in",
    "foot": "feet ft",
}
_UNITS = {spelling: unit for unit, others in _SPELLINGS.items() for spelling in (unit, *others.split())}


def unit_named(spelling: str) -> str | None:
    return _UNITS.get(spelling.lower())


def scale_between(source: str, target: str) -> float:
    """What a length in one unit is multiplied by to give it in another."""
    return MICRONS[source] / MICRONS[target]
