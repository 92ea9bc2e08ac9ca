"""The modeller's elements, measures and operations as relations: the only bridge from logic to geometry.

Importing a module adds its part to `RELATIONS`.
"""

from genesis.relations import (  # noqa: F401
    algebra,
    booleans,
    clearance,
    labels,
    measures,
    nonmanifold,
    operations,
    regions,
    repair,
    spatial,
    topology,
)
from genesis.relations.library import RELATIONS
from genesis.relations.world import World

__all__ = ["RELATIONS", "World"]
