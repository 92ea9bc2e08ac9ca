"""Room lists in both formats, and what is said of faulty ones."""

import pytest

from brep.io import FileWarning
from genesis import GenesisError
from genesis.planning.checks import MOST_ROOMS
from genesis.planning.programme import Objective, Room
from genesis.planning.reading import MOST_BYTES, parse_programme, read_programme

TOML = """units = "ft"
door = 3
area_tolerance = "15%"

[[room]]
name = "Café"
area = 200
proportion = 1.5
at = [1, -2.5]
adjacent = { "Back Room" = "If Possible" }
orientation = "north-east"

[[room]]
name = "Back Room"
area = 80
area_tolerance = 0.05
use = "store"
interior = 0.5
adjacent = ["Café"]

[[objective]]
type = "alignment"
rooms = ["Café", "Back Room"]
walls = ["N", "south"]
offset = 2
weight = "desirable"
"""
APF = """#APF Version 0.0
Environment
AirOn 1
End Environment
Project A small shop
Subspace Café
Subspace Back Room
Node Point
Position World 0.0 0.0 0.0
End Node

Space Café
Node Point
Position Local 1.0 -2.5 0.0
Nailed
End Node
Area 200 15
Aspect 1.5
Adjacency IfPossible Back Room
Orientation Mandatory NE
Offset 2 Desirable 1 3 Back Room

# The back
Space Back Room
Area 80 0.05
Interior Custom 0.5
Adjacency Immediate Café
#End APF
Whatever follows is not read.
"""
TWO = '[[room]]\nname = "A"\narea = 9\n{}\n[[room]]\nname = "B"\narea = 9\n{}\n'
ALIGN = '[[objective]]\ntype = "alignment"\nrooms = ["A", "B"]\nwalls = ["{}", "{}"]\noffset = {}\n'


@pytest.mark.parametrize(("text", "name"), [(TOML, "rooms.toml"), (APF, "rooms.apf"), (APF, "rooms.txt")])
def test_both_formats_say_the_same(text, name):
    programme = parse_programme(text, name)
    front, back = programme.rooms
    assert (programme.units, programme.height) == ("foot", pytest.approx(2.7 / 0.3048, abs=1e-3))
    assert (front.name, front.area, front.proportion, front.nail) == ("Café", 200, 1.5, (1, -2.5))
    assert (front.area_tolerance, front.proportion_tolerance, back.area_tolerance) == (0.15, 0.2, 0.05)
    assert set(programme.objectives) == {
        Objective("adjacency", ("Café", "Back Room"), 1.0),  # stated from both ends
        Objective("orientation", ("Café",), bearing=45),
        Objective("interior", ("Back Room",), 0.5),
        Objective("alignment", ("Café", "Back Room"), 0.3, walls=("north", "south"), offset=2),
    }


@pytest.mark.parametrize(("text", "name"), [(TOML, "ROOMS.TOML"), (APF, "ROOMS.APF")])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_files_as_windows_saves_them(text, name, encoding, tmp_path):
    (tmp_path / name).write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert read_programme(tmp_path / name) == parse_programme(text, name)


def test_an_accent_is_the_same_however_it_is_typed():
    assert parse_programme(TOML.replace('["Café"', '["Cafe\u0301"')) == parse_programme(TOML)


def test_rooms_may_be_named_tables_or_inline():
    for text in ('[rooms."A b"]\narea = 9', 'room = [{ name = "A b", area = 9 }]'):
        assert parse_programme(text).rooms == (Room("A b", 9),)


def test_a_polygon_gives_the_area_the_start_and_the_numbers_of_walls():
    polygon = "Polygon 4\nX 0 0 0\nX 10 0 0\nX 10 8 0\nX 0 8 0\nNode Line\nDirection 0 -1 0\nEnd Node\n"
    programme = parse_programme(f"Space A\n{polygon}Alignment Mandatory 0 0 B\nExterior\nSpace B\nArea 50\n", "a.apf")
    assert (programme.rooms[0].area, programme.rooms[0].start) == (80, (5, 4))
    assert programme.objectives[0].walls == ("west", "east")
    assert programme.objectives[1] == Objective("exterior", ("A",), 0.6)


def test_a_space_of_no_size_is_warned_of():
    with pytest.warns(FileWarning, match="a.apf:1:1: room A has no area"):
        assert parse_programme("Space A", "a.apf").rooms[0].area == 100


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (TWO.format("", 'adjacent = ["Aa"]'), 8, "adjacency of B and Aa: no room is named Aa"),
        (TWO.format("", "").replace("9\n\n", "-9\n\n"), 3, "room A: area must be greater than 0, not -9"),
        (TWO.format("", "").replace("9", "nan"), 3, "room A: area must be a number"),
        (TWO.format("", "").replace("9", "9" * 400), 3, "room A: area must be a number"),
        (TWO.format("", "").replace("9", '"9,5"'), 3, 'area must be a number, not "9,5"'),
        (TWO.format("", "").replace("area = 9\n", ""), 1, "room A: area is missing"),
        (TWO.format("", "").replace('name = "B"\n', ""), 5, "room 2: name is missing"),
        (TWO.format("", "").replace('"B"', '"A"'), 5, "two rooms named A"),
        (TWO.format("", "").replace('"B"', '"\\u001b[2J"'), 6, "free of control characters"),
        (TWO.format("", "adjecent = 'A'"), 8, "room B: unknown key adjecent; did you mean adjacent?"),
        (TWO.format("", "at = [1]"), 8, "room B: at must be [x, y]"),
        (TWO.format("", "at = [1e12, 0]"), 5, "room B is nailed more than"),
        (TWO.format("", "area_tolerance = 10"), 8, "such as 0.1 for 10%"),
        (TWO.format("", "orientation = 'up'"), 8, "orientation must be one of N, NE"),
        (TWO.format("", "adjacent.A = 'very'"), 8, "each weight is a number or one of mandatory"),
        (TWO.format("adjacent = 'A'", ""), 4, "adjacency of A and A: it takes two different rooms"),
        (
            TWO.format("adjacent = 'B'", "separate = 'A'"),
            8,
            "separation of B and A contradicts the adjacency of A and B on line 4",
        ),
        (TWO.format("interior = true\nexterior = true", ""), 5, "exterior of A contradicts the interior of A"),
        (TWO.format("interior = true\norientation = 'N'", ""), 5, "orientation of A to N contradicts the interior"),
        (
            TWO.format("orientation = ['NE', 'S']", ""),
            4,
            "orientation of A to S contradicts the orientation of A to NE",
        ),
        (TWO.format("", ALIGN.format("N", "N", 0) + ALIGN.format("N", "N", 1)), 15, "contradicts the alignments"),
        (TWO.format("", ALIGN.format("N", "N", 0) + ALIGN.format("N", "S", 0)), 15, "contradicts the alignments"),
        (TWO.format("", ALIGN.format("N", "N", 0) + ALIGN.format("W", "W", 0)), 15, "contradicts the alignments"),
        (TWO.format("", "[[objective]]\ntype = 'view'"), 9, "objective 1: type must be one of adjacency"),
        ("units = 'cubit'\n" + TWO.format("", ""), 1, "units must be one of"),
        ("[room]\nname = 'A'", 1, "begin each room with the line [[room]]"),
        ("[[room]]\nname = A", 2, "this is not TOML"),
        ("#APF\nSpace A\nArea -5", 3, "room A: area must be greater than 0, not -5"),
        ("#APF\nSpace A\nArea 5\nAdjacency Mandatory Attic", 4, "no room is named Attic"),
        ("#APF\nSpace A\nArea 5\nAdjacency Urgent B", 4, "room A: the importance must be"),
        ("#APF\nSpace A\nArea 5\nAdjacency Mandatory", 4, "room A: the name is missing"),
        ("#APF\nSpace A\nArea 5\nArea 6", 4, "room A: its area is given twice"),
        ("#APF\nSpace A\nAera 5", 3, "unknown keyword aera; did you mean area?"),
        ("#APF\nSubspace A\nSpace B\nArea 5", 2, "no Space line defines A"),
        ("#APF\nSpace A\nSubspace B", 3, "only one level"),
        ("#APF\nSpace A\nNode Point\nArea 5", 3, "this Node has no End"),
        ("#APF\nSpace A\nArea 5\nNode Point\nNailed\nEnd Node", 2, "room A is nailed, but has no Position"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else None,
)
def test_a_fault_is_named_with_its_line(text, line, words):
    with pytest.raises(GenesisError) as caught:
        parse_programme(text, "rooms")
    assert words in caught.value.cause
    assert caught.value.site.line == line


def test_what_is_merely_hard_is_no_fault():
    text = TWO.format(
        "orientation = ['N', 'E']\nexterior = true", ALIGN.format("N", "N", 0) + ALIGN.format("S", "S", 0)
    )
    assert len(parse_programme(text).objectives) == 5


def test_limits(tmp_path):
    with pytest.raises(GenesisError, match=f"the limit is {MOST_ROOMS}"):
        parse_programme("".join(f"[room.r{k}]\narea = 9\n" for k in range(MOST_ROOMS + 1)))
    (tmp_path / "big.toml").write_bytes(b" " * (MOST_BYTES + 1))
    with pytest.raises(GenesisError, match="at most 4,000,000 bytes"):
        read_programme(tmp_path / "big.toml")
    with pytest.raises(GenesisError, match="has no rooms"):
        parse_programme("")
