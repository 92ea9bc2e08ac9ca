from random import Random

import pytest

from brep.geometry.boxes import box_around, overlap_depth
from brep.query.box_tree import BoxTree


def some_box(random, spread):
    """On a grid, so that many boxes touch or have the same centre."""
    low = [random.randint(0, spread) for _ in range(3)]
    return tuple(low), tuple(at + random.choice([0, 1, 1, 2, 40]) for at in low)


@pytest.mark.parametrize("spread", [0, 3, 60])
def test_it_finds_what_looking_at_every_box_finds(spread):
    random = Random(spread)
    boxes = {key: some_box(random, spread) for key in range(100)}
    tree = BoxTree(dict(boxes))
    for step in range(100, 900):
        if random.random() < (0.8 if step < 400 else 0.1):
            boxes[step] = some_box(random, spread)
            tree.add(step, boxes[step])
        elif boxes:
            key = random.choice(list(boxes))
            tree.remove(key, boxes.pop(key))
        if step % 9 == 0:
            asked = some_box(random, spread)
            assert sorted(tree.meeting(asked)) == [key for key, box in boxes.items() if overlap_depth(box, asked) >= 0]
            assert tree.bounds() == (box_around(end for box in boxes.values() for end in box) if boxes else None)


def test_boxes_added_in_a_row_leave_it_shallow():
    def depth(tree):
        return 1 + max(map(depth, tree._division.halves)) if tree._division else 0

    tree = BoxTree({})
    for place in range(1000):
        tree.add(place, box := ((place, 0, 0), (place + 0.5, 1, 1)))
        assert list(tree.meeting(box)) == [place]
    assert depth(tree) < 15
