import pytest

from genesis.explore.sweeps import read_sweeps, variants
from genesis.logic.errors import GenesisError


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("1..3", ["1", "2", "3"]),
        ("0.1..0.3:0.1", ["0.1", "0.2", "0.3"]),
        ("1..-2:2", ["1", "-1"]),
        ("a, 5..6 ,it's,b", ["a", "5", "6", "it's", "b"]),
        ("[1,2],f(3,4),'x, y'", ["[1,2]", "f(3,4)", "x, y"]),
    ],
)
def test_values(text, values):
    assert read_sweeps([f"n={text}"]) == {"n": values}


@pytest.mark.parametrize("texts", [["n"], ["n=1,,2"], ["n=1..2:0"], ["n=0..1e30"], ["n=1", "n=2"]])
def test_bad_sweeps_are_refused(texts):
    with pytest.raises(GenesisError):
        read_sweeps(texts)


def test_product_and_zip():
    sweeps = read_sweeps(["a=1,2", "b=x,y"])
    assert ["".join(each.settings.values()) for each in variants(sweeps, False, 0, 1)] == ["1x", "1y", "2x", "2y"]
    assert [(each.settings["b"], each.seed) for each in variants(sweeps, True, 5, 2)] == [
        ("x", 5),
        ("x", 6),
        ("y", 5),
        ("y", 6),
    ]
    with pytest.raises(GenesisError, match="a has 2, b has 2, c has 1"):
        variants(sweeps | {"c": ["0"]}, True, 0, 1)
