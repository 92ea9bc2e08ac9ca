"""Where solids lie against one another."""

from brep.elements import Face, Solid
from brep.measures import face_normal
from brep.tolerance import RELATIVE
from brep.vectors import add, dot, norm, subtract
from brep.walk import face_loops, loop_points, solid_faces


def faces_abut(a: Face, b: Face, tolerance: float) -> bool:
    """Whether two faces look at each other from one plane and share some area."""
    normal, other = face_normal(a), face_normal(b)
    if normal is None or other is None or norm(add(normal, other)) > RELATIVE:
        return False
    origin = loop_points(a.loop)[0]
    if abs(dot(subtract(loop_points(b.loop)[0], origin), normal)) > tolerance:
        return False

    from shapely import Polygon

    u, v = sorted(range(3), key=lambda axis: abs(normal[axis]))[:2]

    def outline(face: Face) -> Polygon:
        loops = [[(p[u] - origin[u], p[v] - origin[v]) for p in loop_points(loop)] for loop in face_loops(face)]
        return Polygon(loops[0], [hole for hole in loops[1:] if len(hole) > 2]).buffer(0)

    shared = outline(a).intersection(outline(b))
    return bool(shared.area > tolerance * shared.length)


def solids_abut(a: Solid, b: Solid, tolerance: float) -> bool:
    return any(faces_abut(mine, theirs, tolerance) for mine in solid_faces(a) for theirs in solid_faces(b))
