"""A model in numbers."""

from collections import Counter
from dataclasses import asdict
from math import fsum
from typing import Any

from brep.counts import count
from brep.measures import solid_area, solid_volume
from brep.model import Model
from genesis.derivation.spaces import Spaces, shown
from genesis.logic.writer import write
from genesis.relations.values import to_term


def summarize(model: Model, spaces: Spaces = False) -> dict[str, Any]:
    """The counts of elements, the volume and area of what is shown, and the number of solids that carry each label."""
    labels: dict[str, Counter[str]] = {}
    for solid in model.solids:
        for label in solid.labels:
            attribute, value = (write(to_term(part), quoted=False) for part in (label.attribute, label.value))
            labels.setdefault(attribute, Counter())[value] += 1
    measured = shown(model, spaces)
    return {
        **asdict(count(model)),
        "volume": fsum(map(solid_volume, measured)),
        "area": fsum(map(solid_area, measured)),
        "labels": {attribute: dict(counts) for attribute, counts in labels.items()},
    }
