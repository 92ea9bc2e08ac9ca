"""Betti numbers by the textbook: ranks modulo 2 of the whole boundary matrices."""

from functools import reduce
from operator import xor

from brep.walk import edge_uses, face_halves, face_loops, loop_vertices, uses


def betti_numbers(model):
    def vertex_bit(vertex):
        return 1 << min(use.id for use in uses(vertex))

    def edge_bit(half):
        return 1 << min(side.id for use in edge_uses(half) for side in (use, use.mate))

    edges = {edge_bit(half): vertex_bit(half.vertex) ^ vertex_bit(half.mate.vertex) for half in model.halves}
    # A bridge to each hole makes its face a disc.
    bridges = [
        vertex_bit(loop_vertices(face.loop)[0]) ^ vertex_bit(loop_vertices(hole)[0])
        for face in model.faces
        for hole in list(face_loops(face))[1:]
    ]
    ends = [*edges.values(), *bridges]
    rims = [reduce(xor, map(edge_bit, face_halves(face)), 0) for face in model.faces]
    vertices = len(set(map(vertex_bit, model.vertices)))
    return vertices - _rank(ends), len(ends) - _rank(ends) - _rank(rims), len(rims) - _rank(rims)


def _rank(rows):
    pivots = {}
    for row in rows:
        while row.bit_length() in pivots:
            row ^= pivots[row.bit_length()]
        if row:
            pivots[row.bit_length()] = row
    return len(pivots)
