"""An audit of a supported part that uses nothing of the grammar but its solids and their `part` labels."""

from typing import NamedTuple

import igl
import manifold3d
import numpy as np
import trimesh
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from brep.arrays import flatten


class Audit(NamedTuple):
    supports: int
    farthest: float  # of any overhang point from where a support meets the part, in spans
    islands: int  # local lowest points that no support touches
    trespass: float  # the farthest that a support is in the part from its own ends, in tip diameters
    adrift: int  # supports that stand on nothing


def manifold_of(solid):
    mesh = flatten([solid])
    result = manifold3d.Manifold(manifold3d.Mesh64(mesh.points, mesh.triangles.astype(np.uint64)))
    assert result.volume() > 0
    return result


def mesh_of(manifold):
    mesh = manifold.to_mesh64()
    return trimesh.Trimesh(np.array(mesh.vert_properties), np.array(mesh.tri_verts), process=False)


def distances(points, mesh):
    return np.sqrt(igl.point_mesh_squared_distance(np.array(points), np.array(mesh.vertices), np.array(mesh.faces))[0])


def overhang_points(mesh, angle):
    faces = np.flatnonzero(
        (mesh.face_normals[:, 2] < -np.sin(np.radians(angle))) & (mesh.area_faces > 1e-12 * mesh.area)
    )
    if not len(faces):
        return np.empty((0, 3))
    overhang = mesh.submesh([faces], append=True)
    return np.vstack(
        [overhang.vertices, overhang.triangles_center, trimesh.sample.sample_surface(overhang, 20000, seed=1)[0]]
    )


def lowest_regions(mesh):
    """The points of each level set of vertices that has no lower neighbour, and air beneath."""
    points, (a, b), level = np.array(mesh.vertices), mesh.edges.T, 1e-6 * mesh.scale
    rise = points[b, 2] - points[a, 2]
    flat = abs(rise) <= level
    _, region = connected_components(coo_matrix((np.ones(flat.sum()), (a[flat], b[flat])), (len(points),) * 2))
    for lowest in np.setdiff1d(region, region[a[rise < -level]]):
        members = points[region == lowest]
        if igl.winding_number(points, np.array(mesh.faces), members - (0, 0, 3 * level)).max() < 0.5:
            yield members


def audit(solids, span, tip, angle=45):
    """`solids` has a list for each value of the `part` label."""
    part = manifold3d.Manifold.batch_boolean(
        [piece for solid in solids["model"] for piece in shells_of(solid)], manifold3d.OpType.Add
    )
    surface, supports = mesh_of(part), [manifold_of(solid) for solid in solids["support"]]
    contacts, trespass, adrift = [], 0.0, 0
    for place, support in enumerate(supports):
        points, inside = mesh_of(support).vertices, mesh_of(support ^ part).vertices
        top, bottom = (points[points[:, 2] == end(points[:, 2])].mean(axis=0) for end in (max, min))
        if len(inside):
            from_top, from_bottom = (np.linalg.norm(inside - end, axis=1) for end in (top, bottom))
            trespass = max(trespass, np.minimum(from_top, from_bottom).max() / tip)
            if from_top.min() < tip:
                contacts.append((support, top))
        grounded = abs(bottom[2]) < 1e-9 * span or (len(inside) and from_bottom.min() < tip)
        others = (other for other in supports[:place] if len(inside) == 0)
        adrift += not (grounded or any(not (support ^ other).is_empty() for other in others if near(other, bottom)))
    tops = np.array([top for _, top in contacts]).reshape(-1, 3)
    points = overhang_points(surface, angle)
    points = points[points[:, 2] > tip / 10]
    # A tip ends within the part, by up to its radius.
    farthest = (cKDTree(tops).query(points)[0].max() - tip / 2) / span if len(points) else 0.0
    held = trimesh.util.concatenate([mesh_of(support) for support, _ in contacts]) if contacts else None
    aloft = [region for region in lowest_regions(surface) if region[0, 2] > tip / 10]
    islands = sum(held is None or distances(region, held).min() > tip / 2 for region in aloft)
    return Audit(len(contacts), farthest, islands, trespass, adrift)


def near(manifold, point):
    box = np.array(manifold.bounding_box())
    return (box[:3] <= point).all() and (point <= box[3:]).all()


def shells_of(solid):
    """Shells may cross, and are then united; a solid with a cavity is taken whole."""
    whole = manifold_of(solid)
    shells = whole.decompose()
    return shells if all(shell.volume() > 0 for shell in shells) else [whole]
