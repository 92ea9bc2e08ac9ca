"""The Euler operators (thesis Table 7.2) and the constructors, as operations."""

from brep import euler
from brep.construct import shapes, transform
from brep.construct.assemble import assemble
from brep.construct.extrusion import extrusion
from brep.elements import Point, Solid
from brep.model import Model
from brep.walk import face_count
from genesis.logic.engine import Engine
from genesis.relations.library import RELATIONS

_CUT = "+V1:vertex, +Pred:edge_half_or_null, +V2:vertex, +Succ:edge_half_or_null, -NewEh:edge_half"
_SEED = "-NewSh:shell, -NewF:face, -NewL:loop, -NewV:vertex"
_FACE_BYTES = 2_000  # somewhat less than a face of a prism takes, with its share of the edges and vertices


def _with_room(engine: Engine, faces: int) -> Model:
    """The model, unless so many more faces would pass the limit on memory."""
    engine.reserve(faces * _FACE_BYTES)
    return engine.services["model"]


def _prism(engine: Engine, base: list[Point], height: float) -> Solid:
    return shapes.prism(_with_room(engine, len(base)), base, height)


def _pyramid(engine: Engine, base: list[Point], apex: Point) -> Solid:
    return shapes.pyramid(_with_room(engine, len(base) // 2), base, apex)


def _cylinder(engine: Engine, centre: Point, radius: float, height: float, sides: int) -> Solid:
    model = _with_room(engine, sides if sides <= shapes.MAX_SIDES else 0)  # too many sides is an error of its own
    return shapes.cylinder(model, centre, radius, height, sides)


def _copy_solid(engine: Engine, solid: Solid) -> Solid:
    return transform.copy_solid(_with_room(engine, face_count(solid) // 2), solid)


# fmt: off
_EULER = (
    (f"mssflv(-NewS:solid, {_SEED})", euler.mssflv,
     "Makes a solid of one face, whose loop is one vertex at the origin."),
    (f"msflv(+S:solid, {_SEED})", euler.msflv, "Gives S a new shell of one face, loop and vertex."),
    ("merge_solids(+S1:solid, +S2:solid)", euler.merge_solids, "Moves the shells of S2 to S1, and kills S2."),
    ("mev(+V:vertex, +Eh:edge_half_or_null, -NewV:vertex, -NewEh:edge_half)", euler.mev,
     "Makes a strut from V, where Eh ends, to NewV. NewEh follows Eh. NewV starts out where V is."),
    ("esplit(+Eh:edge_half, -NewEh:edge_half, -NewV:vertex)", euler.esplit,
     "Splits Eh's edge with NewV, at its middle. Eh keeps its start, and NewEh follows it."),
    (f"mefl({_CUT}, -NewL:loop, -NewF:face)", euler.mefl,
     "Cuts a face from V1, where Pred ends, to V2, where Succ starts. Pred, NewEh and Succ keep the old face."),
    (f"mekl({_CUT})", euler.mekl, "Joins two loops of a face with an edge from V1 to V2."),
    ("keml(+Eh:edge_half, -NewL:loop)", euler.keml,
     "Kills an edge with one loop on both sides. NewL is the part where Eh started."),
    ("kev(+Eh:edge_half)", euler.kev, "Kills a strut and its tip."),
    ("ejoin(+Eh:edge_half)", euler.ejoin, "Kills the vertex where Eh starts, joining its two edges."),
    ("esqueeze(+Eh:edge_half)", euler.esqueeze, "Kills Eh's edge and its start, whose edges go to its end."),
    ("kefl(+Eh:edge_half)", euler.kefl, "Kills Eh's edge and face. The face across the edge takes its place."),
    ("glue(+F1:face, +F2:face)", euler.glue, "Kills two matching faces and joins their boundaries."),
    ("unglue(+Cycle:list(edge_half), -NewF1:face, -NewF2:face)", euler.unglue,
     "Cuts the surface along a cycle of edges, and closes each side with a face."),
    ("kssflevs(+S:solid)", euler.kssflevs, "Kills a solid and all its elements."),
    ("ksflevs(+Sh:shell)", euler.ksflevs, "Kills a shell and all its elements."),
    ("kfmrh(+F:face, +Hole:face)", euler.kfmrh, "Kills the face Hole, whose loop becomes a hole in F."),
    ("mfkrh(+L:loop, -NewF:face)", euler.mfkrh, "Makes a face of the hole L."),
    ("move_loop(+L:loop, +F:face)", euler.move_loop, "Gives the hole L to another face, as may be needed after mefl."),
    ("set_vertex(+V:vertex, +Point:vector)", euler.set_vertex, "Moves V to Point."),
)
_SOLIDS = (
    ("box(+Corner:vector, +Opposite:vector, -S:solid)", shapes.box, "A box with its edges along the axes."),
    ("prism(+Base:list(vector), +Height:number, -S:solid)", _prism,
     "A right prism on a polygon. A level one rises, whichever way its points run."),
    ("pyramid(+Base:list(vector), +Apex:vector, -S:solid)", _pyramid, "A pyramid on a polygon."),
    ("cylinder(+BaseCenter:vector, +Radius:number, +Height:number, +Sides:integer, -S:solid)", _cylinder,
     "An upright cylinder with flat sides."),
    ("extrude_region(+Frame:matrix, +Region:list(list(list(number))), +From:number, +To:number, -S:solid)", extrusion,
     "A prism on an outline of [X, Y] and any holes, along Frame's Z axis. Frame may be tilted, sheared or mirrored."),
    ("platonic(+Name:atom, +Center:vector, +Edge:number, -S:solid)", shapes.platonic,
     "A tetrahedron, cube, octahedron, dodecahedron or icosahedron, with edges of this length."),
    ("copy_solid(+S:solid, -Copy:solid)", _copy_solid, "A copy of S, with its labels."),
    ("transform_solid(+S:solid, +M:matrix)", transform.transform_solid,
     "Moves every vertex of S by M. A mirrored solid still faces outward."),
)
# fmt: on

for _title, _table in (("Euler operators", _EULER), ("Making solids", _SOLIDS)):
    for _signature, _function, _doc in _table:
        RELATIONS.section(_title).operation(_signature, _doc)(_function)


@RELATIONS.section("Making solids").operation("polyhedron(+Points:list(vector), +Faces:list(list(count)), -S:solid)")
def polyhedron(model: Model, points: list[Point], faces: list[list[int]]) -> Solid:
    """A solid whose Faces list places in Points, counted from 0, counterclockwise from outside."""
    solid = assemble(model, points, faces)
    if solid.first is not solid.last:
        from brep.query.shell_nesting import nest_shells

        nest_shells(model, solid)
    return solid
