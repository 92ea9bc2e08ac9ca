"""The index of labels, against a plain list."""

import random

import pytest
from sortedcontainers import SortedList

from brep.elements import Solid
from brep.labels import ANY
from brep.model import Model
from brep.serials import Serials


@pytest.mark.parametrize("seed", range(4))
def test_scans_are_in_order_however_seldom_they_are_asked_for(seed):
    chance, model = random.Random(seed), Model()
    solids, expected, marks = [Solid(model) for _ in range(30)], [], []
    for _ in range(3000):
        solid, value = label = chance.choice(solids), chance.randrange(3)
        if label in expected:
            model.labels.remove(solid, "a", value)
            expected.remove(label)
        else:
            model.labels.add(solid, "a", value)
            expected.append(label)
        if chance.random() < 0.01:
            marks.append((model.mark(), expected[:]))
        elif marks and chance.random() < 0.01:
            mark, expected = marks.pop()
            model.rollback(mark)
        if chance.random() < 0.008:
            asked = chance.choice([ANY, value])
            found = [(each.element, each.value) for each in model.labels.find("a", asked)]
            assert found == [each for each in expected if asked in (ANY, each[1])]
            assert [(solid, each.value) for each in solid.labels] == [each for each in expected if each[0] is solid]


@pytest.mark.parametrize("seed", range(4))
def test_serials_are_as_a_sorted_list(seed, monkeypatch):
    monkeypatch.setattr("brep.serials._RUN", 3)
    chance = random.Random(seed)
    expected = SortedList(chance.sample(range(80), 10 * seed))
    serials = Serials(expected)
    for step in range(3000):
        number, growing = chance.randrange(80), step // 300 % 2
        if number in expected and (not growing or chance.random() < 0.1):
            serials.remove(number), expected.remove(number)
        elif number not in expected and growing:
            serials.add(number), expected.add(number)
        assert (list(serials), serials.count) == (list(expected), len(expected))
        found, rest = serials.some_from(number, 2), list(expected.irange(number))
        assert found == rest[: len(found) or 1]
        if expected:
            assert serials[number % len(expected)] == expected[number % len(expected)]
