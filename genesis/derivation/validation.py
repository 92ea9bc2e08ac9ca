"""What `--validate` checks after each step."""

from brep.elements import Element
from brep.errors import InvalidModelError
from brep.faces.consistency import face_faults
from brep.geometry.tolerance import model_tolerance
from brep.model import Model
from brep.walk import solid_faces, solid_of


def fault_since(model: Model, mark: int) -> str | None:
    """What is wrong with the topology, or with the geometry of a solid that has changed since the mark."""
    from brep.query.self_intersection import self_intersections
    from brep.validate import validate

    try:
        validate(model)
    except InvalidModelError as error:
        return str(error)
    changed = {solid_of(target) for target in model.journal[mark::3] if isinstance(target, Element) and target.model}
    tolerance = model_tolerance(model)
    for solid in sorted(changed, key=lambda solid: solid.id):
        for face in solid_faces(solid):
            for fault in face_faults(model, face, tolerance):
                return f"face {face} of {solid} is inconsistent ({fault})"
        for first, second, point in self_intersections(model, solid, tolerance):
            return f"faces {first} and {second} of {solid} cross at ({', '.join(f'{x:.6g}' for x in point)})"
    return None
