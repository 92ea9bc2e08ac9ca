"""Rays by the thousand, against where a triangle is known to be."""

import numpy as np
import pytest

from brep.query.ray_batches import RayCaster


@pytest.mark.parametrize("count", [0, 50, 40_001])
def test_each_ray_gets_its_own_answer_however_they_are_shared_out(count):
    places = np.random.default_rng(1).integers(0, 50, (count, 2)) / 50 + 0.005
    origins = np.column_stack([places, np.arange(count) % 3 + 0.5])
    down = np.tile([0, 0, -1], (count, 1))
    caster, under = RayCaster(np.array([[[0, 0, 0], [1, 0, 0], [0, 1, 0]]])), places.sum(axis=1) < 1
    assert (caster.first_hits(origins, down) == np.where(under, 0, -1)).all()
    assert (caster.are_clear(origins, down, 2) == ~(under & (origins[:, 2] < 2))).all()
