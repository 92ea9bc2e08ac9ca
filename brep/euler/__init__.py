"""The Euler operators (thesis sections 4.1 and 4.2) and `set_vertex`.

Each takes a valid model to a valid model, or raises a `ModelError` and changes nothing. None stands for
the missing edge-half of a lone vertex. New elements have no labels.
"""

from brep.euler.edges import ejoin, esplit, esqueeze, kev, mev, set_vertex
from brep.euler.faces import kefl, mefl
from brep.euler.gluing import glue, unglue
from brep.euler.holes import keml, kfmrh, mekl, mfkrh, move_loop
from brep.euler.nonmanifold import keg, ksv, kvmg, meg, msv, mvkg
from brep.euler.shells import ksflevs, kssflevs, merge_solids, msflv, mssflv

__all__ = [
    "ejoin",
    "esplit",
    "esqueeze",
    "glue",
    "kefl",
    "keg",
    "keml",
    "kev",
    "kfmrh",
    "ksflevs",
    "kssflevs",
    "ksv",
    "kvmg",
    "mefl",
    "meg",
    "mekl",
    "merge_solids",
    "mev",
    "mfkrh",
    "move_loop",
    "msflv",
    "mssflv",
    "msv",
    "mvkg",
    "set_vertex",
    "unglue",
]
