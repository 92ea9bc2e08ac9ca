"""Keys that things share if only rounding tells them apart, so that what recurs on like storeys is worked out once."""

from collections.abc import Hashable, Sequence

import numpy as np
import shapely

from brep.arrays import Floats
from genesis.export.drawings.primitives import Geometry

FINE_STEP = 0.01
"""Of a view's grain."""


def in_steps(numbers: Floats, step: float) -> Floats:
    return np.rint(numbers / step + 0.371) + 0.0  # the odd addend keeps round numbers from the steps


def likeness(geometries: Sequence[Geometry], grain: float) -> Hashable:
    shapes = np.array(geometries, object)
    points = in_steps(shapely.get_coordinates(shapes), FINE_STEP * grain)
    counts = shapely.get_type_id(shapes), shapely.get_num_geometries(shapes), shapely.get_num_coordinates(shapes)
    return points.tobytes(), np.array(counts).tobytes()
